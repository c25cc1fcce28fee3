// Package wheel installs pinned Python wheels into ipplan's cache folder.
//
// Wheels are how native tools reach a machine without a compiler or root. The
// install goes through pip or uv, so it follows the user's own index and proxy
// settings. It fills a temporary folder and renames it, under a file lock: a
// package's folder is either absent or whole, however many processes race.
package wheel

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// Why an install was not attempted.
var (
	ErrOffline     = errors.New("IPPLAN_OFFLINE forbids downloads")
	ErrNoInstaller = errors.New("neither pip nor uv was found")
)

// Package is one release of a Python package. Its dependencies are not installed.
type Package struct {
	Name, Version string
	// SHA256 has the digests of the only wheels that may be installed, by platform:
	// such as "linux/arm64" or "linux/arm64/musl", or else [AnyPlatform].
	SHA256 map[string]string
	// Python, such as "3.11", picks the wheels of that version whichever
	// interpreter is present. It suits a package whose Python code is never run.
	Python string
}

// AnyPlatform is the platform of a wheel that is pure Python.
const AnyPlatform = "any"

// String returns the package as pip names it.
func (p Package) String() string { return p.Name + "==" + p.Version }

// CacheDir returns the folder that holds the packages: IPPLAN_CACHE, or else
// "ipplan" in the user's cache folder.
func CacheDir() (string, error) {
	if dir := os.Getenv("IPPLAN_CACHE"); dir != "" {
		return filepath.Abs(dir)
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no cache folder (%w); set IPPLAN_CACHE to one", err)
	}
	return filepath.Join(dir, "ipplan"), nil
}

// Dir returns the folder that the package has once it is installed, and whether it is.
func (p Package) Dir() (dir string, installed bool, err error) {
	cache, err := CacheDir()
	if err != nil {
		return "", false, err
	}
	dir = filepath.Join(cache, strings.Join([]string{p.Name, p.Version, runtime.GOOS, runtime.GOARCH}, "-"))
	return dir, exists(dir), nil
}

// Install returns the package's folder, and first fills it if it is absent.
// It tells log, which may be nil, what it does.
func (p Package) Install(ctx context.Context, log func(string)) (string, error) {
	dir, installed, err := p.Dir()
	if err != nil || installed {
		return dir, err
	}
	if offline() {
		return "", ErrOffline
	}
	if log == nil {
		log = func(string) {}
	}
	if err := os.MkdirAll(filepath.Dir(dir), 0o755); err != nil {
		return "", fmt.Errorf("%w; set IPPLAN_CACHE to a folder that can be written", err)
	}
	lock := flock.New(dir + ".lock")
	defer func() { _ = lock.Close() }()
	locked, err := lock.TryLock()
	if err == nil && !locked {
		log(fmt.Sprintf("waiting for another process to install %s", p))
		_, err = lock.TryLockContext(ctx, 50*time.Millisecond)
	}
	if err != nil {
		return "", fmt.Errorf("locking the cache: %w", err)
	}
	if !exists(dir) {
		if err := p.fill(ctx, dir, log); err != nil {
			return "", err
		}
	}
	return dir, nil
}

// fill installs the package at dir with the first installer that succeeds.
// The caller holds the lock.
func (p Package) fill(ctx context.Context, dir string, log func(string)) error {
	removeLeftovers(dir)
	work, err := os.MkdirTemp(filepath.Dir(dir), filepath.Base(dir)+workSuffix)
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(work) }()

	requirements := filepath.Join(work, "requirements.txt")
	digests := slices.Sorted(maps.Values(p.SHA256)) // all, since Python may be emulated
	line := strings.Join(append([]string{p.String()}, digests...), " --hash=sha256:")
	if err := os.WriteFile(requirements, []byte(line+"\n"), 0o644); err != nil {
		return err
	}
	var failures []error
	for tool := range installers(ctx) {
		log(fmt.Sprintf("installing %s with %s into %s (once)", p, tool.name, dir))
		target := filepath.Join(work, tool.name)
		err := tool.install(ctx, requirements, target, p.Python)
		if err == nil {
			return os.Rename(target, dir)
		}
		failures = append(failures, err)
	}
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case failures == nil:
		return ErrNoInstaller
	}
	return errors.Join(p.checkPlatform(), errors.Join(failures...))
}

// checkPlatform returns an error if no wheel is pinned for this system.
func (p Package) checkPlatform() error {
	platform := runtime.GOOS + "/" + runtime.GOARCH
	if p.SHA256[platform] != "" || p.SHA256[AnyPlatform] != "" {
		return nil
	}
	return fmt.Errorf("no wheel is pinned for %s, only for %s", platform, strings.Join(slices.Sorted(maps.Keys(p.SHA256)), ", "))
}

const workSuffix = ".partial-"

// removeLeftovers removes the work folders of installs that were killed.
func removeLeftovers(dir string) {
	entries, _ := os.ReadDir(filepath.Dir(dir))
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), filepath.Base(dir)+workSuffix) {
			_ = os.RemoveAll(filepath.Join(filepath.Dir(dir), e.Name()))
		}
	}
}

func offline() bool {
	switch strings.ToLower(os.Getenv("IPPLAN_OFFLINE")) {
	case "", "0", "false", "no":
		return false
	}
	return true
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
