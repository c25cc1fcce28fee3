// Package cli holds what the commands of ipplan share: flags, limits, the
// progress display, the printing of results, and exit codes. It writes only to
// the writers that it is given.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// Exit is an exit code. As an error, it says that the command has already
// printed its outcome, and that only the code is left to report.
type Exit int

// The exit codes. From 11 to 36 they are Fast Downward's.
const (
	ExitOK          Exit = 0
	ExitInvalidPlan Exit = 1
	ExitUnsolvable  Exit = 11
	ExitExhausted   Exit = 12
	ExitOutOfMemory Exit = 22
	ExitOutOfTime   Exit = 23
	ExitBadInput    Exit = 31
	ExitInternal    Exit = 32
	ExitUnsupported Exit = 34
	ExitUsage       Exit = 36
	ExitAborted     Exit = 40
	ExitUnavailable Exit = 41
)

func (e Exit) Error() string { return fmt.Sprintf("exit code %d", int(e)) }

// Err returns the code as a command's error: nil for success.
func (e Exit) Err() error {
	if e == ExitOK {
		return nil
	}
	return e
}

// WithExit gives an error the exit code that it should end the process with.
func WithExit(code Exit, err error) error { return &codedError{err, code} }

type codedError struct {
	error
	code Exit
}

func (e *codedError) Unwrap() error { return e.error }

// Usagef returns an error about the command line.
func Usagef(format string, args ...any) error {
	return WithExit(ExitUsage, fmt.Errorf(format, args...))
}

// ExitFor returns the exit code for a command's error.
func ExitFor(err error) Exit {
	if code, ok := errors.AsType[Exit](err); ok {
		return code
	}
	if coded, ok := errors.AsType[*codedError](err); ok {
		return coded.code
	}
	switch {
	case err == nil:
		return ExitOK
	case errors.Is(err, memory.ErrLimit), errors.Is(err, grounding.ErrTooLarge), errors.Is(err, optiplan.ErrTooLarge):
		return ExitOutOfMemory
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		return ExitOutOfTime
	case errors.Is(err, pddl.ErrUnsupported):
		return ExitUnsupported
	case is[*pddl.Error](err), is[*pddl.PlanError](err), errors.Is(err, itt.ErrInput):
		return ExitBadInput
	case errors.Is(err, planner.ErrOptions):
		return ExitUsage
	}
	return ExitInternal
}

// ExitForResult returns the exit code for a planner's answer.
func ExitForResult(r *planner.Result) Exit {
	switch {
	case r.Plan != nil:
		return ExitOK
	case r.Status == planner.Unsolvable:
		return ExitUnsolvable
	case r.Stop == planner.Exhausted:
		return ExitExhausted
	case r.Stop == planner.OutOfMemory:
		return ExitOutOfMemory
	case r.Stop == planner.OutOfTime, r.Stop == planner.Interrupted:
		return ExitOutOfTime
	}
	return ExitInternal
}

// Fail prints a command's error, also as JSON if asked, and returns its exit code.
func Fail(stdout, stderr io.Writer, asJSON bool, err error) Exit {
	code := ExitFor(err)
	if err == nil || is[Exit](err) {
		return code
	}
	if is[*pddl.Error](err) { // begins with its place, for editors to read
		fmt.Fprintln(stderr, err)
	} else {
		fmt.Fprintln(stderr, "ipplan:", err)
	}
	if asJSON {
		report := NewReport(&planner.Result{Status: planner.Unknown, Stop: stopFor(err), Reason: err.Error()})
		report.ExitCode = code
		_ = WriteJSON(stdout, report) // the failure has been told, and the code stands
	}
	return code
}

// stopError is the stop of a run that an error ended.
const stopError planner.Stop = "error"

func stopFor(err error) planner.Stop {
	switch {
	case ExitFor(err) == ExitOutOfMemory:
		return planner.OutOfMemory
	case errors.Is(err, context.DeadlineExceeded):
		return planner.OutOfTime
	case errors.Is(err, context.Canceled):
		return planner.Interrupted
	}
	return stopError
}

func is[E error](err error) bool {
	var target E
	return errors.As(err, &target)
}
