// Package memory measures the process's memory and ends work that nears a limit.
//
// Native code aborts the process when an allocation fails, and the kernel kills
// it without notice, so a limit has to be met from below, by watching.
package memory

import (
	"context"
	"errors"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// ErrLimit is the cause of a context that [Watch] has cancelled.
var ErrLimit = errors.New("the memory limit was reached")

const pollInterval = 20 * time.Millisecond

// Watch returns a context that is cancelled with the cause [ErrLimit] once
// [Used] passes 95% of limit, in bytes. A limit of 0 is no limit.
// Calling stop ends the watch and cancels the context.
func Watch(ctx context.Context, limit int64) (watched context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	if limit > 0 {
		threshold := limit - limit/20
		if exceeds(threshold) {
			cancel(ErrLimit)
		} else {
			go poll(ctx, threshold, cancel)
		}
	}
	return ctx, func() { cancel(nil) }
}

func poll(ctx context.Context, threshold int64, cancel context.CancelCauseFunc) {
	tick := time.NewTicker(pollInterval)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
			if exceeds(threshold) {
				cancel(ErrLimit)
			}
		}
	}
}

// exceeds reports whether the process is over the threshold even without its
// garbage. It collects only if that could help: collecting takes time, in which
// the process grows on.
func exceeds(threshold int64) bool {
	used := Used()
	if used < threshold {
		return false
	}
	held, live := goMemory()
	if used-(held-live) >= threshold {
		return true
	}
	debug.FreeOSMemory()
	return Used() >= threshold
}

// Used returns the resident size of the process in bytes. Where the operating
// system does not tell, it returns what the Go runtime holds.
func Used() int64 {
	if n := resident(); n > 0 {
		return n
	}
	held, _ := goMemory()
	return held
}

// Outside returns how much of the process's resident size is not the Go runtime's: the program itself, and native code.
func Outside() int64 {
	held, _ := goMemory()
	return max(Used()-held, 0)
}

// InUse is like [Used] without the garbage, as of the last collection.
func InUse() int64 {
	_, live := goMemory()
	return Outside() + live
}

// Available returns the most memory that the process could have, in bytes: the
// machine's, or its control group's limit if that is lower. It is 0 if unknown.
func Available() int64 { return capacity() }

// goMemory returns what the Go runtime holds, and how much of the heap was live
// at the last collection.
func goMemory() (held, live int64) {
	s := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/gc/heap/live:bytes"},
	}
	metrics.Read(s)
	return int64(s[0].Value.Uint64() - s[1].Value.Uint64()), int64(s[2].Value.Uint64())
}
