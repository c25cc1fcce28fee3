package highs

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/ipplan/ipplan/internal/support/wheel"
)

// Library is a loaded HiGHS. It is a [mip.Solver].
type Library struct {
	c             capi
	path, version string
}

// Version returns the library's version, such as "1.15.1".
func (l *Library) Version() string { return l.version }

// Path returns the file that was loaded, or the name under which the system found it.
func (l *Library) Path() string { return l.path }

// A native library belongs to the whole process, and so does this state.
var (
	opening = make(chan struct{}, 1) // a lock that a context can give up on
	opened  *Library
)

// Open returns the process's HiGHS. The first call to succeed takes the library
// that IPPLAN_HIGHS names; without that, one in the cache, the system's, or one
// that it installs into the cache. It tells log, which may be nil, of an install.
//
// The error is the context's cause if that ended, and otherwise [ErrUnavailable].
func Open(ctx context.Context, log func(string)) (*Library, error) {
	select {
	case opening <- struct{}{}:
		defer func() { <-opening }()
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	if opened != nil {
		return opened, nil
	}
	lib, err := find(ctx, log)
	opened = lib
	return lib, err
}

func find(ctx context.Context, log func(string)) (*Library, error) {
	if path := os.Getenv("IPPLAN_HIGHS"); path != "" {
		return loadChosen(path)
	}
	var failure unavailable
	var absent []source
	for _, s := range sources() {
		dir, installed, _ := s.Dir() // without a cache folder, Install says so below
		if !installed {
			absent = append(absent, s)
		} else if lib := failure.tryCached(s, dir); lib != nil {
			return lib, nil
		}
	}
	for _, name := range systemNames() {
		if lib, err := load(name); err == nil {
			return lib, nil
		}
	}
	failure.note(fmt.Errorf("the system has no HiGHS 1.%d or later", oldestMinor))
	for _, s := range absent {
		dir, err := s.Install(ctx, log)
		if err == nil {
			if lib := failure.tryCached(s, dir); lib != nil {
				return lib, nil
			}
			continue
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		failure.note(fmt.Errorf("installing %s: %w", s, err))
		if errors.Is(err, wheel.ErrOffline) || errors.Is(err, wheel.ErrNoInstaller) {
			break
		}
	}
	return nil, &failure
}

// loadChosen loads the library that the user named. Another never takes its place.
func loadChosen(path string) (*Library, error) {
	if _, err := os.Stat(path); err == nil {
		if abs, err := filepath.Abs(path); err == nil {
			path = abs
		}
	}
	lib, err := load(path)
	if err != nil {
		return nil, &unavailable{causes: []error{fmt.Errorf("IPPLAN_HIGHS: %w", err)}, chosen: true}
	}
	return lib, nil
}

// tryCached loads the library of an installed wheel, or notes why it cannot.
func (u *unavailable) tryCached(s source, dir string) *Library {
	lib, err := load(s.file(dir))
	if err != nil {
		u.note(err)
		u.broken = append(u.broken, dir)
	}
	return lib
}
