package pddl

import (
	"iter"
	"unicode/utf8"
)

const tabWidth = 8

// laidToken is a token and how it lies on the page.
type laidToken struct {
	token
	head          string // the word after an opening bracket
	empty         bool   // whether it opens "()"
	closerFollows bool   // whether the next token on its line is a closing bracket
	column        int32  // with tabs expanded
	indent        int32  // the column of the first token on its line
	previousLine  int32  // the line of the token before it
}

func (t *laidToken) startsLine() bool { return t.at.line > t.previousLine }

// laidTokens yields the tokens of a text, the end token included.
func laidTokens(text string) iter.Seq[laidToken] {
	return func(yield func(laidToken) bool) {
		s := newScanner(text)
		columns := ruler{rest: text, at: s.at}
		var previous laidToken
		for next := s.next(); ; {
			t := laidToken{token: next, indent: previous.indent, previousLine: previous.at.line}
			next = s.next()
			t.column = columns.advanceTo(t.at)
			if t.startsLine() {
				t.indent = t.column
			}
			if t.kind == openToken && next.kind == wordToken {
				t.head = next.text
			}
			t.empty = t.kind == openToken && next.kind == closeToken
			t.closerFollows = next.kind == closeToken && next.at.line == t.at.line
			if !yield(t) || t.kind == endToken {
				return
			}
			previous = t
		}
	}
}

// ruler finds the columns that an editor shows.
type ruler struct {
	rest   string
	at     place
	column int32
}

// advanceTo moves forward to a place and returns its column, counted from 0.
func (r *ruler) advanceTo(at place) int32 {
	for r.at != at && r.rest != "" {
		c, size := utf8.DecodeRuneInString(r.rest)
		r.rest = r.rest[size:]
		r.at.col++
		switch c {
		case '\n':
			r.at, r.column = place{line: r.at.line + 1, col: 1}, 0
		case '\t':
			r.column += tabWidth - r.column%tabWidth
		default:
			r.column++
		}
	}
	return r.column
}

// openList is what a reading knows of a list that it has not closed yet. The
// outermost one stands for the file. Readings share their outer lists.
type openList struct {
	outer *openList
	path  uint64 // a hash of the places of this list and those around it
	at    place
	head  string
	shape shape

	items     int    // so far, the head included
	lastWord  string // the latest item, if that is a word
	misshapen bool   // whether an item has not fitted

	column, indent int32 // of the opening bracket, and of its line
	itemColumn     int32 // of the latest item that began a line, or else of the first argument
	wrapped        bool  // whether an item has begun a line
	itemLine       int32 // where the latest item began
}

// inner returns the list that a bracket opens in l.
func (l *openList) inner(t *laidToken) openList {
	const prime = 1099511628211
	outer := *l
	return openList{
		outer: &outer,
		path:  ((l.path+l.progress())*prime+uint64(t.at.line))*prime + uint64(t.at.col),
		at:    t.at, head: t.head, shape: shapeOf(t.head),
		column: t.column, indent: t.indent,
	}
}

// note records an item.
func (l *openList) note(t *laidToken) {
	l.misshapen = l.misshapen || !l.admits(t)
	if t.startsLine() || l.items == 1 {
		l.itemColumn = t.column
	}
	l.wrapped = l.wrapped || t.startsLine()
	l.items++
	l.itemLine = t.at.line
	l.lastWord = ""
	if t.kind == wordToken {
		l.lastWord = t.text
	}
}

// progress counts the items as far as their number matters to the list's shape.
func (l *openList) progress() uint64 {
	if l.shape.numeric {
		return uint64(min(l.items, 4))
	}
	return uint64(min(l.items, l.shape.arguments+2))
}

// continuesLike reports whether the rest of the file fits two lists equally well, by and large.
func (l *openList) continuesLike(other *openList) bool {
	return l.path == other.path && l.progress() == other.progress()
}
