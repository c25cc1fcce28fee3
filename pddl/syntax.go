package pddl

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// document is the grammar of a file.
type document struct {
	Elements []*element `parser:"@@*"`
}

// element is the grammar of what a file or a list holds.
type element struct {
	Leaves leaves `parser:"  @@"`
	List   *list  `parser:"| @@"`
}

// list is the grammar of a bracketed list.
type list struct {
	Pos      lexer.Position
	Elements []*element `parser:"Open @@* Close"`
}

// leaves is a run of words and of lists at most leafDepth deep, such as
// (road a b) and (= (toll a b) 3). Nearly all of a large file is such runs, so
// they have a custom production, which needs no reflection for each word.
type leaves interface{ nodes() []node }

type leafRun []node

func (r leafRun) nodes() []node { return r }

const leafDepth = 2

// parseLists returns the top-level nodes of a file.
func parseLists(ctx context.Context, f *file) ([]node, error) {
	if err := checkBrackets(ctx, f); err != nil {
		return nil, err
	}
	production := leafParser{poller: poller{ctx: ctx}}
	parser, err := participle.Build[document](
		participle.Lexer(lexerDefinition{ctx}),
		participle.ParseTypeWith(production.parse))
	if err != nil {
		return nil, fmt.Errorf("building the PDDL grammar: %w", err)
	}
	doc, err := parser.ParseString(f.name, f.text)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if err != nil {
		// Balanced brackets always parse, unless a list has too many elements.
		var at place
		if parseErr, ok := errors.AsType[participle.Error](err); ok {
			at = placeOf(parseErr.Position())
		}
		return nil, f.errorf(at, "a list holds more than the limit of %d nested parts", participle.MaxIterations)
	}
	return nodesOf(doc.Elements), nil
}

// nodesOf turns what the grammar captured into nodes.
func nodesOf(elements []*element) []node {
	if len(elements) == 1 && elements[0].List == nil {
		return elements[0].Leaves.nodes()
	}
	var nodes []node
	for _, e := range elements {
		if e.List != nil {
			nodes = append(nodes, node{items: nodesOf(e.List.Elements), at: placeOf(e.List.Pos)})
		} else {
			nodes = append(nodes, e.Leaves.nodes()...)
		}
	}
	return nodes
}

// leafParser is the production for leaves.
type leafParser struct {
	poller
	stack []node // the items of the lists that are open
}

func (p *leafParser) parse(lex *lexer.PeekingLexer) (leaves, error) {
	run := p.run(lex, leafDepth)
	if len(run) == 0 || p.err != nil {
		return nil, participle.NextMatch
	}
	return leafRun(run), nil
}

// run consumes words, and lists at most depth deep, for as long as it finds any.
func (p *leafParser) run(lex *lexer.PeekingLexer, depth int) []node {
	base := len(p.stack)
	for !p.cancelled() {
		start := lex.MakeCheckpoint()
		t := lex.Next()
		if t.Type == lexer.TokenType(wordToken) {
			p.stack = append(p.stack, node{word: t.Value, at: placeOf(t.Pos)})
			continue
		}
		if t.Type == lexer.TokenType(openToken) && depth > 0 {
			if items := p.run(lex, depth-1); lex.Next().Type == lexer.TokenType(closeToken) {
				p.stack = append(p.stack, node{items: items, at: placeOf(t.Pos)})
				continue
			}
		}
		lex.LoadCheckpoint(start)
		break
	}
	run := append([]node(nil), p.stack[base:]...)
	p.stack = p.stack[:base]
	return run
}

// lexerDefinition presents the scanner to participle.
type lexerDefinition struct {
	ctx context.Context
}

func (lexerDefinition) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF":   lexer.EOF,
		"Open":  lexer.TokenType(openToken),
		"Close": lexer.TokenType(closeToken),
		"Word":  lexer.TokenType(wordToken),
	}
}

func (d lexerDefinition) Lex(name string, r io.Reader) (lexer.Lexer, error) {
	text, err := io.ReadAll(r)
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", name, err)
	}
	return d.LexString(name, string(text))
}

func (d lexerDefinition) LexString(_, text string) (lexer.Lexer, error) {
	return &tokenStream{poller: poller{ctx: d.ctx}, scanner: newScanner(text)}, nil
}

type tokenStream struct {
	poller
	scanner *scanner
}

func (s *tokenStream) Next() (lexer.Token, error) {
	if s.cancelled() {
		return lexer.Token{}, s.err
	}
	t := s.scanner.next()
	pos := lexer.Position{Line: int(t.at.line), Column: int(t.at.col)}
	if t.kind == endToken {
		return lexer.EOFToken(pos), nil
	}
	return lexer.Token{Type: lexer.TokenType(t.kind), Value: t.text, Pos: pos}, nil
}

func placeOf(pos lexer.Position) place { return place{line: int32(pos.Line), col: int32(pos.Column)} }
