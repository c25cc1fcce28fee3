package atomicfile

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestReplacesAndLeavesNothingBehind(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "plan")
	must(t, Write(path, []byte("a long first version")))
	must(t, Write(path, []byte("second")))
	must(t, Check(path))
	must(t, Check(filepath.Join(dir, "other")))
	got, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(got) != "second" || len(entries) != 1 {
		t.Errorf("got %q among %v", got, entries)
	}
}

func TestErrorsNameThePath(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{dir, filepath.Join(dir, "absent", "plan")} {
		for _, err := range []error{Check(path), Write(path, nil)} {
			if err == nil || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".tmp") {
				t.Errorf("%s: got %v", path, err)
			}
		}
	}
}

func TestKeepsLinksAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links need privileges on Windows")
	}
	dir := t.TempDir()
	file, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	must(t, os.WriteFile(file, nil, 0o600))
	must(t, os.Symlink(file, link))
	must(t, Write(link, []byte("new")))
	info, err := os.Stat(file)
	must(t, err)
	if info.Size() != 3 || info.Mode().Perm() != 0o600 {
		t.Errorf("the file has size %d and mode %v", info.Size(), info.Mode())
	}
}
