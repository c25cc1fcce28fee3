package memory

import (
	"testing"
	"testing/fstest"
)

func TestCgroupLimit(t *testing.T) {
	for want, files := range map[int64]map[string]string{
		0: {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"},
		500: {
			"proc/self/cgroup":                  "0::/user/job\n",
			"sys/fs/cgroup/user/job/memory.max": "900\n",
			"sys/fs/cgroup/user/memory.max":     "500\n",
		},
		700: {"proc/self/cgroup": "5:cpu:/\n4:memory:/host/path\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "700\n"},
	} {
		root := fstest.MapFS{}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root); got != want {
			t.Errorf("%v: got %d, want %d", files, got, want)
		}
	}
}
