package memory

import (
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func resident() int64 {
	return number(os.DirFS("/proc"), "self/statm", 1) * int64(os.Getpagesize())
}

func capacity() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return cgroupLimit(os.DirFS("/"))
	}
	return lower(int64(info.Totalram)*int64(info.Unit), cgroupLimit(os.DirFS("/")))
}

// cgroupLimit returns the lowest limit on the process's control group and its
// ancestors, in either version of the hierarchy, or 0.
func cgroupLimit(root fs.FS) int64 {
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	var limit int64
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3) // id:controllers:path
		if len(fields) < 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		file := "memory.max"
		if fields[1] == "memory" {
			file = "memory.limit_in_bytes"
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			limit = lower(limit, number(root, path.Join("sys/fs/cgroup", fields[1], group, file), 0))
			if group == "/" {
				break
			}
		}
	}
	return limit
}

// number returns a field of a file, or 0 if that is not a number.
func number(root fs.FS, name string, field int) int64 {
	text, _ := fs.ReadFile(root, name)
	fields := strings.Fields(string(text))
	if field >= len(fields) {
		return 0
	}
	n, _ := strconv.ParseInt(fields[field], 10, 64)
	return n
}

// lower returns the lower of two limits, where 0 is no limit.
func lower(a, b int64) int64 {
	if a == 0 || b == 0 {
		return a + b
	}
	return min(a, b)
}
