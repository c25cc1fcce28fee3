//go:build unix && !linux

package process

import (
	"fmt"
	"os/exec"
	"strings"
)

// memory returns the sum of the members' resident sizes.
func (g group) memory() int64 {
	table, _ := exec.Command("ps", "-A", "-o", "pgid=", "-o", "rss=").Output()
	var sum int64
	for line := range strings.Lines(string(table)) {
		var id, kibibytes int64
		if _, err := fmt.Sscan(line, &id, &kibibytes); err == nil && id == int64(g) {
			sum += kibibytes << 10
		}
	}
	return sum
}
