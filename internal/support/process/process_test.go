//go:build unix

package process

import (
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

// TestMain doubles as a program that holds 64 MiB.
func TestMain(m *testing.M) {
	if os.Getenv("PROCESS_TEST_HOLD") == "" {
		m.Run()
		return
	}
	held := make([]byte, 64<<20)
	for i := range held {
		held[i] = 1
	}
	time.Sleep(time.Minute)
	os.Exit(int(held[0]))
}

func TestMemoryCoversTheGroup(t *testing.T) {
	const limit = 150 << 20 // more than any one of them has
	o, err := Command{
		Args: []string{"sh", "-c", `"$0" & "$0" & "$0" & wait`, os.Args[0]}, Env: []string{"PROCESS_TEST_HOLD=1"}, Memory: limit,
	}.Run(t.Context())
	if err != nil || o.End != OutOfMemory || o.Peak <= limit {
		t.Fatalf("got %+v, %v", o, err)
	}
}

func TestNoChildOutlivesTheRun(t *testing.T) {
	fifo := filepath.Join(t.TempDir(), "fifo")
	if err := syscall.Mkfifo(fifo, 0o600); err != nil {
		t.Fatal(err)
	}
	// The pipe ends only when the child that holds it does; otherwise the child writes to it.
	left := make(chan []byte)
	go func() {
		f, _ := os.Open(fifo)
		defer func() { _ = f.Close() }()
		text, _ := io.ReadAll(f)
		left <- text
	}()
	o, err := Command{Args: []string{"sh", "-c", `exec 3>"$0"; (sleep 60; echo alive >&3) & exit 7`, fifo}}.Run(t.Context())
	if err != nil || o.End != Exited || o.Code != 7 {
		t.Fatalf("got %+v, %v", o, err)
	}
	if text := <-left; len(text) > 0 {
		t.Errorf("the child is %s", text)
	}
}
