package pddl

import (
	"errors"
	"fmt"
	"strings"
)

// ErrUnsupported matches, under [errors.Is], an [*Error] about a part of PDDL
// that ipplan does not read, such as durative actions.
var ErrUnsupported = errors.New("unsupported PDDL feature")

// Position is a place in a file. Lines and columns count from 1.
type Position struct {
	File      string
	Line, Col int
}

// String returns "file:line:col", without the parts that are not known.
func (p Position) String() string {
	switch {
	case p.Line == 0:
		return p.File
	case p.File == "":
		return fmt.Sprintf("%d:%d", p.Line, p.Col)
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Col)
}

// Diagnostic is an error or a warning about a place in a file.
type Diagnostic struct {
	Pos     Position
	Message string

	excerpt string // the source line and a caret, if known
}

// String returns one line: "file:line:col: message".
func (d Diagnostic) String() string {
	if place := d.Pos.String(); place != "" {
		return place + ": " + d.Message
	}
	return d.Message
}

// Error is input that cannot be used: a file that is unreadable, wrong, beyond
// a limit or, if the error matches [ErrUnsupported], not classical PDDL.
type Error struct {
	Diagnostics []Diagnostic // at least one, in the order of the files

	cause error
}

// Error shows each diagnostic with its source line and a caret under the place.
func (e *Error) Error() string {
	var lines []string
	for _, d := range e.Diagnostics {
		lines = append(lines, d.String())
		if d.excerpt != "" {
			lines = append(lines, d.excerpt)
		}
	}
	return strings.Join(lines, "\n")
}

// Unwrap returns [ErrUnsupported], the reason why a file could not be read, or nil.
func (e *Error) Unwrap() error { return e.cause }

// fileError returns the error for a file that is unusable as a whole.
func fileError(name string, cause error) *Error {
	return &Error{Diagnostics: []Diagnostic{{Pos: Position{File: name}, Message: cause.Error()}}, cause: cause}
}
