package pddl

import (
	"strings"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	openToken
	closeToken
	wordToken
	commentToken
)

type token struct {
	kind tokenKind
	text string // in lower case if it is a word; without the semicolon if a comment
	at   place
}

// scanner splits decoded text into tokens. Any text has a tokenisation: a word
// is whatever stands between spaces, brackets and comments, except that a
// question mark always starts a new one.
type scanner struct {
	rest     string
	at       place
	comments bool // whether to return comments or to skip them
}

func newScanner(text string) *scanner {
	return &scanner{rest: text, at: place{line: 1, col: 1}}
}

func (s *scanner) next() token {
	for s.rest != "" {
		at := s.at
		switch s.rest[0] {
		case '\n':
			s.rest, s.at = s.rest[1:], place{line: at.line + 1, col: 1}
		case ' ', '\t':
			s.rest = s.rest[1:]
			s.at.col++
		case '(':
			return token{openToken, s.take(1), at}
		case ')':
			return token{closeToken, s.take(1), at}
		case ';':
			line, _, _ := strings.Cut(s.rest, "\n")
			s.take(len(line))
			if s.comments {
				return token{commentToken, line[1:], at}
			}
		default:
			n := 1
			for n < len(s.rest) && !endsWord(s.rest[n]) {
				n++
			}
			return token{wordToken, strings.ToLower(s.take(n)), at}
		}
	}
	return token{kind: endToken, at: s.at}
}

// take consumes n bytes of the current line.
func (s *scanner) take(n int) string {
	text := s.rest[:n]
	s.rest = s.rest[n:]
	s.at.col += int32(utf8.RuneCountInString(text))
	return text
}

func endsWord(c byte) bool { return c <= ' ' || c == '(' || c == ')' || c == ';' || c == '?' }
