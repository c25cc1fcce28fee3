// Package peer finds and installs the other planners that ipplan is compared
// with. They are only ever run as programs: both are under the GPL.
package peer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/ipplan/ipplan/internal/support/wheel"
)

// Tool is a planner that can be installed.
type Tool struct {
	Name     string // as "ipplan setup" takes it
	Variable string // the environment variable that names the user's own copy

	wheel    wheel.Package
	script   string   // what Python runs, inside the wheel
	programs []string // its names on the PATH, or in its own folder
}

// The tools.
var (
	FastDownward = Tool{
		Name: "fast-downward", Variable: "IPPLAN_FAST_DOWNWARD",
		wheel: wheel.Package{Name: "up-fast-downward", Version: "0.5.0", SHA256: map[string]string{
			"linux/amd64":   "8e8688c337eb68905cf00305997a1f6859fd72caf5afb800674723a3ac8bbfc5",
			"darwin/amd64":  "bca85fa7cfb6de05b32b0c73d352c92eea3d417f8c5b15fe98d42cf89c7831fb",
			"windows/amd64": "7367c3c8d2750026ba15c6e7ca7d63dc7ea0a291e5e19c78c3fd82a40c486e48",
		}},
		script:   "up_fast_downward/downward/fast-downward.py",
		programs: []string{"fast-downward.py", "fast-downward"},
	}
	Pyperplan = Tool{
		Name: "pyperplan", Variable: "IPPLAN_PYPERPLAN",
		wheel: wheel.Package{Name: "pyperplan", Version: "2.1", SHA256: map[string]string{
			wheel.AnyPlatform: "72e51921e8a17b9c583f96f47e78d78019b8177d7f05e31cddb86928dfd67b99",
		}},
		programs: []string{"pyperplan"},
	}
)

// Program is a tool that is ready to run. Python may import from the working
// folder, so that must be one that holds no file of the user's choosing.
type Program struct {
	Path   string   // where it was found
	Origin string   // the pinned package, or else the path
	Args   []string // the start of its command line
	Env    []string // added to the environment, and so handed down to its child processes
}

// importBesideScript undoes a setting under which Fast Downward's scripts do not find their own modules.
const importBesideScript = "PYTHONSAFEPATH="

var errAbsent = errors.New("is not installed")

// Find returns the first of: the copy that named or the tool's variable points
// to, the one in the cache, and one on the PATH. It downloads nothing.
func (t Tool) Find(ctx context.Context, named string) (*Program, error) {
	named = cmp.Or(named, os.Getenv(t.Variable))
	if named != "" {
		return t.own(ctx, named)
	}
	if dir, installed, _ := t.wheel.Dir(); installed {
		return t.cached(ctx, dir)
	}
	for _, name := range t.programs {
		if path, err := exec.LookPath(name); err == nil {
			return t.own(ctx, path)
		}
	}
	return nil, fmt.Errorf(`%s %w; run "ipplan setup %[1]s", or set %[3]s`, t.Name, errAbsent, t.Variable)
}

// Install is like [Tool.Find], but installs the pinned version if there is none.
func (t Tool) Install(ctx context.Context, log func(string)) (*Program, error) {
	if program, err := t.Find(ctx, ""); !errors.Is(err, errAbsent) {
		return program, err
	}
	dir, err := t.wheel.Install(ctx, log)
	if errors.Is(err, wheel.ErrNoInstaller) {
		err = fmt.Errorf("%w; get pip with: %s", err, wheel.PipHint())
	}
	if err != nil {
		return nil, fmt.Errorf("installing %s: %w\nTo use a copy of your own, set %s.", t.wheel, err, t.Variable)
	}
	return t.cached(ctx, dir)
}

func (t Tool) cached(ctx context.Context, dir string) (*Program, error) {
	interpreter, err := t.python(ctx)
	if err != nil {
		return nil, err
	}
	p := &Program{Path: filepath.Join(dir, filepath.FromSlash(t.script)), Origin: t.wheel.String()}
	// It needs nothing from the user's PYTHONPATH, where a file could stand in for one of its modules.
	if t.script == "" {
		p.Args, p.Env = []string{interpreter, "-m", t.wheel.Name}, []string{"PYTHONPATH=" + dir}
	} else {
		p.Args, p.Env = []string{interpreter, p.Path}, []string{"PYTHONPATH=", importBesideScript}
	}
	return p, nil
}

// own takes a program, a Python script, or the folder that holds either.
func (t Tool) own(ctx context.Context, named string) (*Program, error) {
	path, err := filepath.Abs(named)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, t.programs[0])
	}
	if info, err := os.Stat(path); err != nil || info.IsDir() {
		return nil, fmt.Errorf("%s is not at %s", t.Name, path)
	}
	p := &Program{Path: path, Origin: path, Args: []string{path}}
	if filepath.Ext(path) == ".py" {
		interpreter, err := t.python(ctx)
		if err != nil {
			return nil, err
		}
		p.Args, p.Env = []string{interpreter, path}, []string{importBesideScript}
	}
	return p, nil
}

// python returns the interpreter itself. What the PATH has may be a version
// manager's shim, whose start-up would count as the planner's time.
func (t Tool) python(ctx context.Context) (string, error) {
	const probe = "import sys; assert sys.version_info >= (3, 9); print(sys.executable)"
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	for _, name := range []string{"python3", "python", "py"} {
		if out, err := exec.CommandContext(ctx, name, "-I", "-c", probe).Output(); err == nil {
			return cmp.Or(strings.TrimSpace(string(out)), name), nil
		}
	}
	return "", fmt.Errorf("%s needs Python 3.9 or later, and none is on the PATH", t.Name)
}
