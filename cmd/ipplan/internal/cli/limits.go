package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/internal/support/memory"
)

// Limits are the time and memory that a command may use; 0 is no limit.
type Limits struct {
	Time   Duration
	Memory Size
}

// Register adds --time-limit and --memory-limit to a command.
func (l *Limits) Register(cmd *cobra.Command) {
	l.Time = Duration(time.Minute)
	cmd.Flags().Var(&l.Time, "time-limit", "wall clock for the whole run; a bare number is seconds, 0 is no limit")
	cmd.Flags().Var(&l.Memory, "memory-limit", "such as 2G; a bare number is MiB, 0 is no limit (default 80% of the machine's)")
	l.Memory = Size(memory.Available() / 5 * 4) // set last, to keep this machine's figure out of the help
}

// Begin starts the clock, and has Go's collector work harder near the memory limit.
func (l *Limits) Begin(ctx context.Context) (context.Context, context.CancelFunc) {
	if l.Memory > 0 {
		own := max(int64(l.Memory)-memory.Outside(), int64(l.Memory)/4)
		debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), own-own/8))
	}
	if l.Time == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(l.Time))
}

// Within runs one stage of a command, such as "reading the task", under a
// context from [Limits.Begin] and the memory limit. It returns at a limit even
// if the work does not, as when it is blocked on a pipe.
func Within[T any](ctx context.Context, l *Limits, stage string, work func(context.Context) (T, error)) (T, error) {
	ctx, stop := memory.Watch(ctx, int64(l.Memory))
	defer stop()
	value, err := await(ctx, 0, work)
	if err == nil || ctx.Err() == nil {
		return value, err
	}
	switch {
	case errors.Is(context.Cause(ctx), memory.ErrLimit):
		err = &limitError{"the memory limit of " + l.Memory.String() + " was reached while " + stage, memory.ErrLimit}
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		err = &limitError{"the time limit of " + l.Time.String() + " was reached while " + stage, ctx.Err()}
	default:
		err = &limitError{"interrupted while " + stage, ctx.Err()}
	}
	return value, err
}

// limitError replaces the wording of its cause.
type limitError struct {
	message string
	cause   error
}

func (e *limitError) Error() string { return e.message }
func (e *limitError) Unwrap() error { return e.cause }

var errAbandoned = errors.New("the work did not stop in time")

// await runs work, and abandons it if it goes on for longer than grace after ctx ends.
func await[T any](ctx context.Context, grace time.Duration, work func(context.Context) (T, error)) (T, error) {
	var value, zero T
	done := make(chan error, 1)
	go func() {
		done <- Recover(func() (err error) {
			value, err = work(ctx)
			return err
		})
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return value, err
	case <-time.After(grace):
		return zero, errAbandoned
	}
}

// Recover runs f, and turns a panic into an error that carries the stack.
func Recover(f func() error) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("internal error: %v\nThis is a fault in ipplan; please report it with the input files.\n\n%s", p, debug.Stack())
		}
	}()
	return f()
}
