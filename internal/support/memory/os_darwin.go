package memory

import "golang.org/x/sys/unix"

// resident leaves the answer to the Go runtime: the system calls that need no
// Mach port give only the peak.
func resident() int64 { return 0 }

func capacity() int64 {
	n, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return 0
	}
	return int64(n)
}
