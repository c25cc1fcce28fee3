package itt

import (
	"errors"
	"fmt"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
)

// ErrInput matches, under [errors.Is], every error about a topology, a cost
// file, a plan file or rules that cannot be used.
var ErrInput = errors.New("bad input")

// inputError matches [ErrInput] without repeating its words.
type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{ErrInput, e.error} }

// inputErrorf is [fmt.Errorf] for an error that matches [ErrInput].
func inputErrorf(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// inFile makes err an input error that starts with its file and, if it has one, its line.
func inFile(name string, err error) error {
	line := 0
	if lined, ok := errors.AsType[*table.Error](err); ok {
		line = lined.Line
	}
	switch {
	case line > 0 && name == "":
		return inputErrorf("line %d: %w", line, err)
	case line > 0:
		return inputErrorf("%s:%d: %w", name, line, err)
	case name != "":
		return inputErrorf("%s: %w", name, err)
	}
	return inputError{err}
}
