// Package process runs a program and all that it starts under limits on time
// and memory, and leaves none of it running.
//
// The unit is a process group, or on Windows a job object. Memory is sampled
// and not capped: a cap on address space is per process, and would punish a
// runtime for memory that it only reserves.
package process

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"time"
)

// Command is a program to run. A limit of 0 is no limit.
type Command struct {
	Args   []string // the program and its arguments; no shell reads them
	Env    []string // added to this process's environment
	Dir    string
	Stdin  []byte
	Time   time.Duration
	Memory int64 // bytes, summed over the group
}

// End says what ended a run.
type End int

// The ends of a run.
const (
	Exited End = iota // by itself, which includes a crash
	OutOfTime
	OutOfMemory
)

// Outcome is what came of a run.
type Outcome struct {
	End     End
	Code    int    // the exit code, or -1 after a signal
	State   string // such as "exit status 3" or "signal: segmentation fault"
	Start   time.Time
	Elapsed time.Duration
	Peak    int64 // bytes; 0 if unknown
	// Stdout and Stderr hold the last megabytes of each.
	Stdout, Stderr []byte
}

// Samples begin often, to catch short runs, and then thin out.
const (
	firstSample = 2 * time.Millisecond
	lastSample  = 100 * time.Millisecond
)

// Run runs the command. It fails only if the program cannot start or ctx ends.
func (c Command) Run(ctx context.Context) (*Outcome, error) {
	var stdout, stderr tail
	cmd := exec.Command(c.Args[0], c.Args[1:]...)
	cmd.Dir, cmd.Env = c.Dir, append(os.Environ(), c.Env...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if c.Stdin != nil {
		cmd.Stdin = bytes.NewReader(c.Stdin)
	}
	cmd.WaitDelay = 100 * time.Millisecond // a child left behind may hold the pipes

	o := &Outcome{Start: time.Now()}
	g, err := start(cmd)
	if err != nil {
		return nil, err
	}
	done := make(chan struct{})
	go func() {
		_ = cmd.Wait() // ProcessState tells all
		o.Elapsed = time.Since(o.Start)
		close(done)
	}()
	o.End, o.Peak = c.watch(ctx, g, done)
	g.kill()
	<-done
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	o.Code, o.State = cmd.ProcessState.ExitCode(), cmd.ProcessState.String()
	o.Peak = max(o.Peak, recordedPeak(cmd.ProcessState))
	o.Stdout, o.Stderr = stdout.data, stderr.data
	return o, nil
}

// watch returns when the leader exits, a limit is reached or ctx ends.
func (c Command) watch(ctx context.Context, g group, done <-chan struct{}) (end End, peak int64) {
	var deadline <-chan time.Time
	if c.Time > 0 {
		deadline = time.After(c.Time)
	}
	for wait := firstSample; ; wait = min(wait+wait/2, lastSample) {
		select {
		case <-done:
			return Exited, peak
		case <-ctx.Done():
			return Exited, peak
		case <-deadline:
			return OutOfTime, peak
		case <-time.After(wait):
			peak = max(peak, g.memory())
			if c.Memory > 0 && peak > c.Memory {
				return OutOfMemory, peak
			}
		}
	}
}

// tail is a writer that keeps at least the last Kept bytes, and at most twice that.
type tail struct{ data []byte }

// Kept is how many bytes of each output are sure to be kept.
const Kept = 4 << 20

func (t *tail) Write(p []byte) (int, error) {
	t.data = append(t.data, p...)
	if len(t.data) > 2*Kept {
		t.data = t.data[:copy(t.data, t.data[len(t.data)-Kept:])]
	}
	return len(p), nil
}
