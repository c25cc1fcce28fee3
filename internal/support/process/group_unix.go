//go:build unix

package process

import (
	"os"
	"os/exec"
	"runtime"
	"syscall"
)

// group is the id of a process group.
type group int

func start(cmd *exec.Cmd) (group, error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	return group(cmd.Process.Pid), nil
}

// kill ends what is left of the group, which may be nothing.
func (g group) kill() { _ = syscall.Kill(-int(g), syscall.SIGKILL) }

// recordedPeak returns the kernel's record of the largest process that was
// waited for. A child can inherit that record from us, so only a higher one counts.
func recordedPeak(state *os.ProcessState) int64 {
	var own syscall.Rusage
	if state == nil || syscall.Getrusage(syscall.RUSAGE_SELF, &own) != nil {
		return 0
	}
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok || usage.Maxrss <= own.Maxrss {
		return 0
	}
	peak := int64(usage.Maxrss) //nolint:unconvert // 32 bits on some systems
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak << 10
}
