package wheel

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// localPackage builds a wheel, and points pip and uv at its folder and at no index.
func localPackage(t *testing.T) Package {
	t.Helper()
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for name, text := range map[string]string{
		"sample/payload":                "whole",
		"sample-1.0.dist-info/METADATA": "Metadata-Version: 2.1\nName: sample\nVersion: 1.0\nRequires-Dist: absent\n",
		"sample-1.0.dist-info/WHEEL":    "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
		"sample-1.0.dist-info/RECORD":   "",
	} {
		f, _ := w.Create(name) // writing to memory cannot fail
		fmt.Fprint(f, text)
	}
	links := t.TempDir()
	config := filepath.Join(links, "uv.toml")
	err := errors.Join(w.Close(),
		os.WriteFile(filepath.Join(links, "sample-1.0-py3-none-any.whl"), archive.Bytes(), 0o644),
		os.WriteFile(config, []byte("no-index = true\n"), 0o644))
	if err != nil {
		t.Fatal(err)
	}
	for name, value := range map[string]string{
		"IPPLAN_CACHE": t.TempDir(), "IPPLAN_OFFLINE": "",
		"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": links, "UV_CONFIG_FILE": config, "UV_FIND_LINKS": links,
	} {
		t.Setenv(name, value)
	}
	return Package{Name: "sample", Version: "1.0", SHA256: map[string]string{AnyPlatform: fmt.Sprintf("%x", sha256.Sum256(archive.Bytes()))}}
}

func TestRacingInstallsHappenOnce(t *testing.T) {
	p := localPackage(t)
	dir, _, _ := p.Dir()
	leftover := dir + workSuffix + "killed"
	if err := os.Mkdir(leftover, 0o755); err != nil {
		t.Fatal(err)
	}
	var installs atomic.Int32
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			dir, err := p.Install(t.Context(), func(message string) {
				if strings.HasPrefix(message, "installing") {
					installs.Add(1)
				}
			})
			if got, _ := os.ReadFile(filepath.Join(dir, "sample", "payload")); err != nil || string(got) != "whole" {
				t.Errorf("got %q, %v", got, err)
			}
		})
	}
	wg.Wait()
	if installs.Load() != 1 || exists(leftover) {
		t.Errorf("%d installs; leftover kept: %v", installs.Load(), exists(leftover))
	}
	t.Setenv("IPPLAN_OFFLINE", "1")
	if _, err := p.Install(t.Context(), nil); err != nil {
		t.Errorf("offline, once installed: %v", err)
	}
}

func TestWrongHashInstallsNothing(t *testing.T) {
	p := localPackage(t)
	p.SHA256[AnyPlatform] = strings.Repeat("0", 64)
	_, err := p.Install(t.Context(), nil)
	if _, installed, _ := p.Dir(); installed || err == nil || !strings.Contains(err.Error(), p.SHA256[AnyPlatform]) {
		t.Errorf("installed: %v; error: %v", installed, err)
	}
}

func TestAPlatformWithoutAPinInstallsNothing(t *testing.T) {
	p := localPackage(t)
	for _, pins := range []map[string]string{nil, {"plan9/mips": strings.Repeat("0", 64)}} {
		p.SHA256 = pins
		_, err := p.Install(t.Context(), nil)
		if _, installed, _ := p.Dir(); installed || err == nil || !strings.HasPrefix(err.Error(), "no wheel is pinned for "+runtime.GOOS) {
			t.Errorf("installed: %v; error: %v", installed, err)
		}
	}
}

func TestTheWorkingFolderCannotStandInForPip(t *testing.T) {
	p := localPackage(t)
	links, here := os.Getenv("PIP_FIND_LINKS"), t.TempDir()
	t.Chdir(here)
	for _, module := range []string{"pip", "runpy", "optparse", "linecache", "sitecustomize"} {
		if err := os.WriteFile(module+".py", []byte("open('imported', 'a').write('"+module+" ')\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.CopyFS("wheels", os.DirFS(links)); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PIP_FIND_LINKS", "wheels") // a relative setting still works
	t.Setenv("PYTHONPATH", strings.Join([]string{"", ".", here}, string(filepath.ListSeparator)))
	if _, err := p.Install(t.Context(), nil); err != nil {
		t.Error(err)
	}
	// A Python before 3.11 ignores this variable, so the guard must hold without it.
	old := command(t.Context(), append(pipCommands[0], "--version"))
	old.Env = append(old.Env, "PYTHONSAFEPATH=")
	if err := os.Remove("linecache.py"); err != nil { // which only a later one imports first
		t.Fatal(err)
	}
	_ = old.Run() // it fails where there is only uv
	if modules, err := os.ReadFile("imported"); err == nil {
		t.Errorf("imported from the working folder: %s", modules)
	}
}

func TestRefusals(t *testing.T) {
	p := localPackage(t)
	t.Setenv("PATH", t.TempDir())
	if _, err := p.Install(t.Context(), nil); !errors.Is(err, ErrNoInstaller) {
		t.Errorf("without an installer: %v", err)
	}
	t.Setenv("IPPLAN_OFFLINE", "1")
	if _, err := p.Install(t.Context(), nil); !errors.Is(err, ErrOffline) {
		t.Errorf("offline: %v", err)
	}
}
