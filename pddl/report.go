package pddl

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/internal/support/suggest"
)

const (
	maxErrors         = 20 // in one run
	maxWarningsOfKind = 3
)

// reporter collects errors and warnings.
type reporter struct {
	poller
	file *file // the file being checked

	errors, warnings []Diagnostic
	unsupported      bool
	said             map[string]bool // the messages so far
	warned           map[string]int  // how often each format was used
}

// stopped reports whether there is no point in going on.
func (r *reporter) stopped() bool { return r.cancelled() || len(r.errors) >= maxErrors }

// errorf reports an error at n, unless the same words have been said already.
func (r *reporter) errorf(n *node, format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	if first := r.firstTimeOnLine(n, message); first && len(r.errors) < maxErrors {
		r.errors = append(r.errors, r.file.diagnostic(n.at, message))
	}
}

// firstTimeOnLine records a message for n's line, and reports whether it is new there.
func (r *reporter) firstTimeOnLine(n *node, message string) bool {
	return r.firstTime(fmt.Sprint(r.file.name, n.at.line, message))
}

// firstTime records a key, and reports whether it is new.
func (r *reporter) firstTime(key string) bool {
	if r.said[key] {
		return false
	}
	r.said[key] = true
	return true
}

// expected reports that n is not what belongs in its place.
func (r *reporter) expected(n *node, what string) {
	hint := ""
	if n.isKeyword() || len(n.items) > 0 && n.items[0].isKeyword() {
		hint = `; is a ")" missing before it?`
	}
	r.errorf(n, "expected %s, found %s%s", what, n.describe(), hint)
}

// unknown reports the first use of a name that is not among those declared.
func (r *reporter) unknown(n *node, kind string, declared func() []string) {
	if len(r.errors) >= maxErrors {
		return
	}
	if first := r.firstTime("unknown " + kind + " " + n.word); first {
		r.errorf(n, "unknown %s %s%s", kind, quote(n.word), suggest.Hint(n.word, declared()))
	}
}

// unsupportedf reports the first use of a feature that ipplan lacks.
func (r *reporter) unsupportedf(n *node, format string, args ...any) {
	r.unsupported = true
	message := fmt.Sprintf(format, args...)
	if first := r.firstTime(message); first {
		r.errorf(n, "%s", message)
	}
}

// warnf reports a warning at n, unless there are enough of its kind already.
func (r *reporter) warnf(n *node, format string, args ...any) {
	r.warned[format]++
	switch {
	case r.warned[format] <= maxWarningsOfKind:
		r.warn(n, fmt.Sprintf(format, args...))
	case r.warned[format] == maxWarningsOfKind+1:
		r.warn(n, fmt.Sprintf(format, args...)+" (further warnings of this kind are left out)")
	}
}

func (r *reporter) warn(n *node, message string) {
	r.warnings = append(r.warnings, r.file.diagnostic(n.at, message))
}

// failure returns the error that the run ends with, if any.
func (r *reporter) failure(firstFile string) error {
	if r.err != nil {
		return r.err
	}
	if len(r.errors) == 0 {
		return nil
	}
	err := &Error{Diagnostics: inFileOrder(r.errors, firstFile)}
	if len(r.errors) >= maxErrors {
		err.Diagnostics = append(err.Diagnostics, Diagnostic{Message: fmt.Sprintf("stopped after %d errors", maxErrors)})
	}
	if r.unsupported {
		err.cause = ErrUnsupported
	}
	return err
}

// inFileOrder sorts diagnostics by their place, those of one file first.
func inFileOrder(diagnostics []Diagnostic, firstFile string) []Diagnostic {
	rank := func(d Diagnostic) int {
		if d.Pos.File == firstFile {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(diagnostics, func(a, b Diagnostic) int {
		return cmp.Or(rank(a)-rank(b), a.Pos.Line-b.Pos.Line, a.Pos.Col-b.Pos.Col)
	})
	return diagnostics
}
