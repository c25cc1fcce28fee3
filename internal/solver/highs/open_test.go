package highs

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/support/wheel"
)

func TestChosenLibrary(t *testing.T) {
	path := library(t).Path()
	t.Setenv("IPPLAN_HIGHS", path)
	if lib, err := find(t.Context(), nil); err != nil || lib.Path() != path {
		t.Errorf("got %v, %v", lib, err)
	}
	t.Setenv("IPPLAN_HIGHS", filepath.Join(t.TempDir(), "absent"))
	if _, err := find(t.Context(), nil); !errors.Is(err, ErrUnavailable) || !strings.Contains(err.Error(), "absent") {
		t.Errorf("another library stood in for the chosen one: %v", err)
	}
}

func TestRemedies(t *testing.T) {
	var damaged unavailable
	dir := t.TempDir()
	file := highsbox.file(dir)
	if err := errors.Join(os.MkdirAll(filepath.Dir(file), 0o755), os.WriteFile(file, []byte("junk"), 0o644)); err != nil {
		t.Fatal(err)
	}
	if damaged.tryCached(highsbox, dir) != nil {
		t.Fatal("loaded junk")
	}
	for want, u := range map[string]*unavailable{
		"IPPLAN_OFFLINE": {causes: []error{wheel.ErrOffline}},
		"IPPLAN_HIGHS":   {chosen: true},
		wheel.PipHint():  {causes: []error{wheel.ErrNoInstaller}},
		dir:              &damaged,
	} {
		if got := strings.Join(u.remedy(localShell()), "\n"); !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, got)
		}
	}
}

func TestEverySupportedPlatformHasAPin(t *testing.T) {
	unix := []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64"}
	digest, seen := regexp.MustCompile(`^[0-9a-f]{64}$`), map[string]bool{}
	for s, others := range map[*source][]string{&highspy: {"linux/amd64/musl", "linux/arm64/musl"}, &highsbox: {"windows/amd64"}} {
		for _, platform := range slices.Concat(unix, others) {
			system, _, _ := strings.Cut(platform, "/")
			pin := s.SHA256[platform]
			if !digest.MatchString(pin) || seen[pin] || s.files[system] == "" {
				t.Errorf("%s on %s: the pin is %q, and the library %q", s.Name, platform, pin, s.files[system])
			}
			seen[pin] = true
		}
	}
}

func TestVersions(t *testing.T) {
	if supported(1, 14) || !supported(1, 15) || !supported(1, 16) || supported(2, 0) {
		t.Error("only 1.15 and later releases of 1.x fit")
	}
}
