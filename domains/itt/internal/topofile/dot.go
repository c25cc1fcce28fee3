package topofile

import (
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
)

var dotErrorPlace = regexp.MustCompile(`(?s)^(\d+):\d+: error: (.*)`)

// maxDOTEntries stops "{a b c} -- {d e f}" from growing by the square.
const maxDOTEntries = 1 << 22

// parseDOT reads a graph or digraph. Brokers are the nodes' identifiers, not their labels.
func parseDOT(text string) ([]Entry, error) {
	file, err := dot.ParseString(text + "\n")
	if err != nil {
		if m := dotErrorPlace.FindStringSubmatch(err.Error()); m != nil {
			line, _ := strconv.Atoi(m[1])
			return nil, table.Errorf(line, "invalid DOT: %s", strings.ReplaceAll(m[2], "graphx", "graph")) // the grammar's name for the keyword
		}
		return nil, table.Errorf(0, "invalid DOT: %v", err)
	}
	if len(file.Graphs) != 1 {
		return nil, table.Errorf(0, "the file holds %d graphs; give one", len(file.Graphs))
	}
	w := dotWalker{rest: text, lines: lineCounter{text: text}}
	w.pass(file.Graphs[0].ID)
	w.statements(file.Graphs[0].Stmts)
	if len(w.entries) > maxDOTEntries {
		return nil, table.Errorf(0, "the graph has more than %d nodes and edges", maxDOTEntries)
	}
	return w.entries, nil
}

// dotWalker collects entries. The syntax tree has no positions, so it follows
// along in the text, from one identifier to the next.
type dotWalker struct {
	rest    string
	lines   lineCounter
	entries []Entry
}

// statements returns the nodes that they name.
func (w *dotWalker) statements(list []ast.Stmt) (nodes []Entry) {
	for _, statement := range list {
		switch s := statement.(type) {
		case *ast.NodeStmt:
			nodes = append(nodes, w.vertex(s.Node)...)
			w.attributes(s.Attrs...)
		case *ast.EdgeStmt:
			from := w.vertex(s.From)
			nodes = append(nodes, from...)
			for edge := s.To; edge != nil; edge = edge.To {
				to := w.vertex(edge.Vertex)
				w.link(from, to)
				nodes, from = append(nodes, to...), to
			}
			w.attributes(s.Attrs...)
		case *ast.Subgraph:
			nodes = append(nodes, w.vertex(s)...)
		case *ast.AttrStmt:
			w.attributes(s.Attrs...)
		case *ast.Attr:
			w.attributes(s)
		}
	}
	return nodes
}

func (w *dotWalker) link(from, to []Entry) {
	for _, a := range from {
		for _, b := range to {
			if len(w.entries) > maxDOTEntries {
				return
			}
			w.entries = append(w.entries, Entry{A: a.A, B: b.A, Line: b.Line})
		}
	}
}

func (w *dotWalker) vertex(vertex ast.Vertex) []Entry {
	switch v := vertex.(type) {
	case *ast.Node:
		node := Entry{A: dotName(v.ID), Lone: true, Line: w.pass(v.ID)}
		w.entries = append(w.entries, node)
		return []Entry{node}
	case *ast.Subgraph:
		w.pass(v.ID)
		return w.statements(v.Stmts)
	}
	return nil
}

func (w *dotWalker) attributes(list ...*ast.Attr) {
	for _, a := range list {
		w.pass(a.Key)
		w.pass(a.Val)
	}
}

// pass moves beyond the next token that is id, and returns its line.
func (w *dotWalker) pass(id string) int {
	for id != "" && w.rest != "" {
		token := dotToken(w.rest)
		if id[0] == '<' && strings.HasPrefix(w.rest, id) {
			token = id
		}
		w.rest = w.rest[len(token):]
		if token == strings.TrimPrefix(id, "-") || token[0] == '"' && id[0] == '"' {
			break
		}
	}
	return w.lines.at(len(w.lines.text) - len(w.rest))
}

// dotToken returns the comment, string, word or single byte that text starts with.
func dotToken(text string) string {
	through := func(end string) string {
		_, after, _ := strings.Cut(text[1:], end)
		return text[:len(text)-len(after)]
	}
	n := 1
	switch {
	case text[0] == '#', strings.HasPrefix(text, "//"):
		return through("\n")
	case strings.HasPrefix(text, "/*"):
		return through("*/")
	case text[0] == '"':
		for ; n < len(text) && text[n] != '"'; n++ {
			if text[n] == '\\' {
				n++
			}
		}
		return text[:min(n+1, len(text))]
	}
	for isWordByte(text[0]) && n < len(text) && isWordByte(text[n]) {
		n++
	}
	return text[:n]
}

func isWordByte(c byte) bool {
	return c >= 0x80 || c == '_' || c == '.' || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
}

var dotUnescaper = strings.NewReplacer(`\"`, `"`, `\\`, `\`)

func dotName(id string) string {
	if len(id) >= 2 && id[0] == '"' {
		return dotUnescaper.Replace(id[1 : len(id)-1])
	}
	return id
}
