package highs

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/wheel"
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

func TestVersions(t *testing.T) {
	if supported(1, 14) || !supported(1, 15) || !supported(1, 16) || supported(2, 0) {
		t.Error("only 1.15 and later releases of 1.x fit")
	}
}
