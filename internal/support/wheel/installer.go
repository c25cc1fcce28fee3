package wheel

import (
	"context"
	"fmt"
	"iter"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"
)

// installer is a program that installs wheels.
type installer struct {
	name    string
	command []string // up to the arguments that pip and uv share
}

// pipCommands are the ways to start pip, in the order tried.
var pipCommands = [][]string{{"python3", "-c", runPip}, {"python", "-c", runPip}, {"py", "-c", runPip}, {"pip3"}, {"pip"}}

// installers yields the first pip that starts, and then uv, as far as they exist.
func installers(ctx context.Context) iter.Seq[installer] {
	return func(yield func(installer) bool) {
		for _, pip := range pipCommands {
			if err := command(ctx, slices.Concat(pip, []string{"--version"})).Run(); err != nil {
				continue
			}
			flags := []string{"install", "--no-user", "--no-compile", "--disable-pip-version-check"}
			if !yield(installer{"pip", slices.Concat(pip, flags)}) {
				return
			}
			break
		}
		if _, err := exec.LookPath("uv"); err == nil && ctx.Err() == nil {
			yield(installer{"uv", []string{"uv", "pip", "install", "--link-mode", "copy"}})
		}
	}
}

// install unpacks the wheels of a requirements file into target. It builds
// nothing, so no code of the package runs.
func (tool installer) install(ctx context.Context, requirements, target, python string) error {
	args := slices.Concat(tool.command, []string{
		"--quiet", "--no-deps", "--only-binary", ":all:", "--require-hashes", "--target", target, "-r", requirements,
	})
	if python != "" {
		args = append(args, "--python-version", python)
	}
	if output, err := command(ctx, args).CombinedOutput(); err != nil {
		return fmt.Errorf("%s failed (%w)%s", tool.name, err, lastLines(string(output), 5))
	}
	return nil
}

func command(ctx context.Context, args []string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	// The target is a folder of its own, so it needs no virtual environment.
	cmd.Env = slices.Concat(os.Environ(), guardedEnv(), []string{"PIP_NO_INPUT=1", "PIP_REQUIRE_VIRTUALENV=0"})
	cmd.WaitDelay = 200 * time.Millisecond
	return cmd
}

// lastLines returns the end of a program's output, each line on a new line and indented.
func lastLines(output string, n int) string {
	lines := strings.FieldsFunc(output, func(r rune) bool { return r == '\n' || r == '\r' })
	var b strings.Builder
	for _, line := range lines[max(0, len(lines)-n):] {
		b.WriteString("\n  " + strings.TrimSpace(line))
	}
	return b.String()
}

// PipHint returns a shell command that gets pip on this kind of system.
func PipHint() string {
	switch runtime.GOOS {
	case "darwin":
		return "brew install python"
	case "windows":
		return "winget install Python.Python.3.12"
	}
	return "sudo apt-get install python3-pip    # Fedora: sudo dnf install python3-pip"
}
