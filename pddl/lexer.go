package pddl

import (
	"fmt"
	"io"
	"slices"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The types of token that the grammar sees.
const (
	openType lexer.TokenType = iota + 1
	closeType
	leavesType
)

// leafDepth is the depth of the deepest list that a Leaves token holds.
const leafDepth = 2

// listLexer presents one text to participle.
//
// Nearly all of a large file is words and shallow lists, such as (road a b) and
// (= (toll a b) 3). A run of those is a single Leaves token, because participle
// keeps every token in memory and captures each by reflection.
type listLexer struct {
	poller
	scanner scanner
	runs    []leafRun // by the Offset of their tokens
	stack   []node    // the items of the lists that run has open
}

// Symbols implements [lexer.Definition].
func (*listLexer) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{"EOF": lexer.EOF, "Open": openType, "Close": closeType, "Leaves": leavesType}
}

// Lex implements [lexer.Definition].
func (l *listLexer) Lex(name string, r io.Reader) (lexer.Lexer, error) {
	text, err := io.ReadAll(r)
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", name, err)
	}
	return l.LexString(name, string(text))
}

// LexString implements [lexer.StringDefinition].
func (l *listLexer) LexString(_, text string) (lexer.Lexer, error) {
	l.scanner = *newScanner(text)
	return l, nil
}

// Next implements [lexer.Lexer].
func (l *listLexer) Next() (lexer.Token, error) {
	if run := l.run(leafDepth); len(run) > 0 {
		pos := run[0].at.lexerPosition()
		pos.Offset, l.runs = len(l.runs), append(l.runs, run)
		return lexer.Token{Type: leavesType, Pos: pos}, l.err
	}
	switch t := l.scanner.next(); t.kind {
	case openToken:
		return lexer.Token{Type: openType, Value: t.text, Pos: t.at.lexerPosition()}, l.err
	case closeToken:
		return lexer.Token{Type: closeType, Value: t.text, Pos: t.at.lexerPosition()}, l.err
	default:
		return lexer.EOFToken(t.at.lexerPosition()), l.err
	}
}

// run consumes words, and lists at most depth deep, for as long as it finds any.
func (l *listLexer) run(depth int) []node {
	base := len(l.stack)
	for !l.cancelled() {
		start := l.scanner
		t := l.scanner.next()
		if t.kind == wordToken {
			l.push(node{word: t.text, at: t.at})
			continue
		}
		if t.kind == openToken && depth > 0 {
			items := l.run(depth - 1)
			if after := l.scanner.next(); after.kind == closeToken {
				l.push(node{items: items, at: t.at})
				continue
			}
		}
		l.scanner = start
		break
	}
	run := append([]node(nil), l.stack[base:]...)
	l.stack = l.stack[:base]
	return run
}

// push doubles the stack when it is full, where append would add a quarter.
func (l *listLexer) push(n node) {
	if len(l.stack) == cap(l.stack) {
		l.stack = slices.Grow(l.stack, len(l.stack))
	}
	l.stack = append(l.stack, n)
}

// parseLeaves is the grammar's production for leaves.
func (l *listLexer) parseLeaves(tokens *lexer.PeekingLexer) (leaves, error) {
	if tokens.Peek().Type != leavesType || l.cancelled() {
		return nil, participle.NextMatch
	}
	return l.runs[tokens.Next().Pos.Offset], nil
}

func (p place) lexerPosition() lexer.Position {
	return lexer.Position{Line: int(p.line), Column: int(p.col)}
}

func placeOf(pos lexer.Position) place { return place{line: int32(pos.Line), col: int32(pos.Column)} }
