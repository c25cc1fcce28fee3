package process

import (
	"os"
	"strconv"
	"strings"
	"syscall"
)

// memory returns the sum of the members' resident sizes, or the highest size
// that one of them has had, if that is more.
func (g group) memory() int64 {
	entries, _ := os.ReadDir("/proc")
	var sum, highest int64
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		if id, err := syscall.Getpgid(pid); err != nil || id != int(g) {
			continue
		}
		status, _ := os.ReadFile("/proc/" + entry.Name() + "/status") // it may have exited
		sum += size(string(status), "VmRSS")
		highest = max(highest, size(string(status), "VmHWM"))
	}
	return max(sum, highest)
}

// size reads a line such as "VmRSS:  1024 kB", in bytes.
func size(status, key string) int64 {
	_, rest, _ := strings.Cut(status, "\n"+key+":")
	number, _, _ := strings.Cut(rest, "kB")
	n, _ := strconv.ParseInt(strings.TrimSpace(number), 10, 64)
	return n << 10
}
