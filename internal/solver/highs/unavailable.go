package highs

import (
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/ipplan/ipplan/internal/support/wheel"
)

// ErrUnavailable says that HiGHS was neither found nor installed. The error
// that wraps it tells what was tried, and which commands would help.
var ErrUnavailable = errors.New("the HiGHS solver is not available")

// unavailable collects what went wrong in the search for the library.
type unavailable struct {
	causes []error
	broken []string // cache folders whose library does not load
	chosen bool     // IPPLAN_HIGHS was set
}

func (u *unavailable) note(err error) { u.causes = append(u.causes, err) }

func (u *unavailable) Unwrap() []error { return append([]error{ErrUnavailable}, u.causes...) }

func (u *unavailable) Error() string {
	var b strings.Builder
	b.WriteString(ErrUnavailable.Error() + ":\n")
	for _, cause := range u.causes {
		b.WriteString("  - " + strings.ReplaceAll(cause.Error(), "\n", "\n    ") + "\n")
	}
	sh := localShell()
	b.WriteString("To have ipplan install it, with the package index in reach:\n")
	for _, command := range u.remedy(sh) {
		b.WriteString("    " + command + "\n")
	}
	b.WriteString("Or install it yourself, and name the library:\n")
	fmt.Fprintf(&b, "    %s -m pip install --no-deps --target highs %s\n", sh.python, highsbox)
	fmt.Fprintf(&b, "    "+sh.set, "IPPLAN_HIGHS", highsbox.file("$PWD/highs"))
	return b.String()
}

// remedy returns the commands after which the install would work.
func (u *unavailable) remedy(sh shell) []string {
	var commands []string
	if u.chosen {
		commands = append(commands, fmt.Sprintf(sh.unset, "IPPLAN_HIGHS"))
	}
	if errors.Is(u, wheel.ErrOffline) {
		commands = append(commands, fmt.Sprintf(sh.unset, "IPPLAN_OFFLINE"))
	}
	if errors.Is(u, wheel.ErrNoInstaller) {
		commands = append(commands, wheel.PipHint())
	}
	if len(u.broken) > 0 && sh.runtimeLibraries != "" {
		commands = append(commands, sh.runtimeLibraries)
	}
	for _, dir := range u.broken {
		commands = append(commands, fmt.Sprintf(sh.remove, "'"+strings.ReplaceAll(dir, "'", sh.quote)+"'"))
	}
	return append(commands, "ipplan setup")
}

// shell holds the spelling of commands on one kind of system.
type shell struct {
	python, set, unset, remove string
	quote                      string // a single quote inside single quotes
	runtimeLibraries           string // installs what the wheels link against
}

func localShell() shell {
	if runtime.GOOS == "windows" {
		return shell{
			python: "py", set: `$env:%s = "%s"`, unset: "Remove-Item Env:%s", remove: "Remove-Item -Recurse %s", quote: "''",
			runtimeLibraries: "winget install Microsoft.VCRedist.2015+.x64",
		}
	}
	sh := shell{python: "python3", set: `export %s="%s"`, unset: "unset %s", remove: "rm -r %s", quote: `'\''`}
	if runtime.GOOS == "linux" {
		sh.runtimeLibraries = "sudo apt-get install libstdc++6 zlib1g    # if one of them is missing above"
	}
	return sh
}
