package pddl

import (
	"context"
	"slices"
	"strings"
)

// maxDepth limits the nesting of brackets, and with it every recursion on formulas.
const maxDepth = 1000

// checkBrackets makes sure that brackets balance and do not nest too deeply.
func checkBrackets(ctx context.Context, f *file) error {
	p := poller{ctx: ctx}
	depth := 0
	for s := newScanner(f.text); !p.cancelled(); {
		t := s.next()
		switch t.kind {
		case openToken:
			if depth++; depth > maxDepth {
				return f.errorf(t.at, "brackets nest deeper than the limit of %d", maxDepth)
			}
		case closeToken:
			if depth--; depth < 0 {
				return blameBracket(&p, f, false)
			}
		case endToken:
			if depth > 0 {
				return blameBracket(&p, f, true)
			}
			return nil
		default:
		}
	}
	return p.err
}

// bracket is an opening bracket and what has been seen of its list.
type bracket struct {
	at    place
	head  string
	items int
}

func (b bracket) describe() string { return quote("(" + b.head) }

// bracketSleuth looks for the place where brackets went out of balance.
//
// Landmarks narrow the search. A definition starts at depth 0, a section at
// depth 1 and a part of an action at depth 2, so the fault lies between the last
// landmark at its proper depth and the first that is not. In that stretch, a
// list whose shape is impossible is the best suspect, then one that indentation
// shows to have ended, and last the bracket that counting alone would blame.
type bracketSleuth struct {
	file *file
	open []bracket

	// Suspects since the last landmark. Each is the zero value until found.
	misshapen, outdented bracket // not closed
	bare                 token   // a word that lacks its opening bracket
	early                place   // closes a list before its items end
	closers              [3]place

	indent     map[int32]int32 // the first column of lines with an open bracket
	lastCloser place           // the previous token, if that was a closing bracket
	lastClosed bracket
}

// blameBracket returns the error for a file with unbalanced brackets.
func blameBracket(p *poller, f *file, unclosed bool) error {
	b := bracketSleuth{file: f, indent: map[int32]int32{}}
	s := newScanner(f.text)
	var previous token
	for t, next := s.next(), s.next(); !p.cancelled(); previous, t, next = t, next, s.next() {
		if want, ok := landmark(previous, t, next); ok {
			switch {
			case len(b.open) > want && unclosed:
				return b.missing(t, next)
			case len(b.open) < want && b.closers[len(b.open)] != (place{}):
				return b.surplus(b.closers[len(b.open)])
			}
			b.misshapen, b.outdented, b.bare, b.early = bracket{}, bracket{}, token{}, place{}
		}
		switch {
		case t.kind == endToken:
			return f.errorf(t.at, "the brackets do not balance")
		case t.kind == closeToken && len(b.open) == 0:
			return b.surplus(t.at)
		}
		b.see(t, t.at.line > previous.at.line)
	}
	return p.err
}

// landmark returns the depth at which t must stand, if it is a landmark.
func landmark(previous, t, next token) (depth int, ok bool) {
	switch {
	case t.kind == endToken, t.kind == openToken && next.text == "define":
		return 0, true
	case t.kind == openToken && strings.HasPrefix(next.text, ":"):
		return 1, true
	case t.kind == wordToken && previous.kind != openToken:
		return 2, slices.Contains(actionParts(), t.text)
	}
	return 0, false
}

// see takes in one token.
func (b *bracketSleuth) see(t token, startsLine bool) {
	if startsLine {
		b.indent[t.at.line] = t.at.col
	}
	if t.kind == closeToken {
		last := len(b.open) - 1
		b.lastCloser, b.lastClosed, b.open = t.at, b.open[last], b.open[:last]
		if last < len(b.closers) {
			b.closers[last] = t.at
		}
		return
	}
	if len(b.open) > 0 {
		b.seeItem(&b.open[len(b.open)-1], t, startsLine)
	}
	if t.kind == openToken {
		b.open = append(b.open, bracket{at: t.at})
	}
	b.lastCloser = place{}
}

// seeItem takes in the first token of an item of parent.
func (b *bracketSleuth) seeItem(parent *bracket, t token, startsLine bool) {
	if parent.items++; parent.items == 1 && t.kind == wordToken {
		parent.head = t.text
		if len(b.open) == 2 && b.open[0].items > 2 && t.text[0] != ':' {
			b.suspectEarly(b.closers[1]) // a list that is no section stands among the sections
		}
		return
	}
	if t.kind == openToken && (parent.head == ":action" || parent.head == ":goal") {
		b.suspectEarly(b.lastCloser) // two lists in a row, where one belongs
	}
	lists, words := shapeOf(parent.head)
	if b.misshapen.items == 0 && t.kind == openToken && parent.items-1 > lists {
		b.misshapen = *parent
	}
	if b.bare.text == "" && t.kind == wordToken && !words && t.text[0] != ':' {
		b.bare = t
	}
	if !startsLine || len(b.open) == 1 {
		return
	}
	if b.outdented.items == 0 && len(b.open) > 2 && t.at.col <= b.indent[parent.at.line] {
		b.outdented = *parent
	}
	if b.lastClosed.head == "and" && t.at.col > b.lastClosed.at.col && t.kind == openToken {
		b.suspectEarly(b.lastCloser)
	}
}

// suspectEarly keeps the first closing bracket that seems to come too early.
func (b *bracketSleuth) suspectEarly(at place) {
	if b.early == (place{}) {
		b.early = at
	}
}

// shapeOf says up to which argument a list with this head may hold lists, and
// whether it may hold words.
func shapeOf(head string) (lists int, words bool) {
	const unbounded = 1 << 30
	switch head {
	case "and", "or", "define", ":init", ":predicates":
		return unbounded, false
	case "not", ":goal":
		return 1, false
	case "imply", "when", "forall", "exists":
		return 2, false
	case "=", "increase":
		return 2, true
	}
	if head == "" || strings.ContainsAny(head[:1], ":?") {
		return unbounded, true
	}
	return 0, true // an atom
}

// missing returns the error for a list that is still open at a landmark.
func (b *bracketSleuth) missing(t, next token) error {
	suspect := b.open[len(b.open)-1]
	if b.misshapen.items > 0 {
		suspect = b.misshapen
	} else if b.outdented.items > 0 {
		suspect = b.outdented
	}
	const message = `unclosed bracket: a ")" for this %s is missing`
	switch t.kind {
	case endToken:
		return b.file.errorf(suspect.at, message+" before the end of the file", suspect.describe())
	case openToken:
		t.text += next.text
	default:
	}
	return b.file.errorf(suspect.at, message+" before %s on line %d", suspect.describe(), quote(t.text), t.at.line)
}

// surplus returns the error for a closing bracket too many, which counting puts at a place.
func (b *bracketSleuth) surplus(at place) error {
	if b.bare.text != "" {
		return b.file.errorf(b.bare.at, `unbalanced brackets: a "(" seems to be missing before %s`, quote(b.bare.text))
	}
	if b.early != (place{}) {
		at = b.early
	}
	return b.file.errorf(at, `unbalanced brackets: there is one ")" too many, here or shortly before`)
}
