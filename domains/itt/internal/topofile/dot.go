package topofile

import (
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
	"github.com/ipplan/ipplan/internal/support/spelling"
)

var dotErrorPlace = regexp.MustCompile(`(?s)^(\d+):\d+: error: (.*)`)

const (
	// maxDOTEntries limits the mentions of nodes and the links that subgraphs stand for.
	maxDOTEntries = 1 << 22
	// maxDOTEdges limits the edge operators, since the parser recurses along a chain of them.
	maxDOTEdges = 1 << 21
)

// parseDOT reads a graph or digraph. Brokers are the nodes' identifiers, not their labels.
func parseDOT(text string) (*Graph, error) {
	if err := checkDOTLimits(text); err != nil {
		return nil, err
	}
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
	if len(w.Entries) > maxDOTEntries {
		return nil, table.Errorf(0, "the graph has more than %d nodes and edges", maxDOTEntries)
	}
	return &w.Graph, nil
}

// checkDOTLimits refuses a text that would take the parser's recursion too deep.
// It counts the brackets of subgraphs, and apart from them those of an HTML string.
func checkDOTLimits(text string) error {
	lines := lineCounter{text: text}
	subgraphs, html, edges := 0, 0, 0
	for at := 0; at < len(text); {
		token := text[at : at+1]
		if html == 0 {
			token = dotToken(text[at:])
		}
		switch {
		case token == "<":
			html++
		case token == ">" && html > 0:
			html--
		case html > 0:
		case token == "{":
			subgraphs++
		case token == "}":
			subgraphs--
		case strings.HasPrefix(text[at:], "--"), strings.HasPrefix(text[at:], "->"):
			edges++
		}
		if max(subgraphs, html) > MaxDepth {
			return tooDeep(lines.at(at), "brackets")
		}
		if edges > maxDOTEdges {
			return table.Errorf(lines.at(at), "the graph has more than the limit of %d edges", maxDOTEdges)
		}
		at += len(token)
	}
	return nil
}

// dotWalker collects entries. The syntax tree has no positions, so it follows
// along in the text, from one identifier to the next.
type dotWalker struct {
	Graph
	rest  string
	lines lineCounter
	// nodes has each mention of a node, so those of a subgraph are a stretch of it.
	nodes []Entry
}

func (w *dotWalker) statements(list []ast.Stmt) {
	for _, statement := range list {
		switch s := statement.(type) {
		case *ast.NodeStmt:
			w.checkLabel(w.vertex(s.Node)[0], s.Attrs)
			w.attributes(s.Attrs...)
		case *ast.EdgeStmt:
			from := w.vertex(s.From)
			for edge := s.To; edge != nil; edge = edge.To {
				to := w.vertex(edge.Vertex)
				w.link(from, to)
				from = to
			}
			w.attributes(s.Attrs...)
		case *ast.Subgraph:
			w.vertex(s)
		case *ast.AttrStmt:
			w.attributes(s.Attrs...)
		case *ast.Attr:
			w.attributes(s)
		}
	}
}

// checkLabel warns, once, where a program seems to have numbered the nodes and put their names elsewhere.
func (w *dotWalker) checkLabel(node Entry, attributes []*ast.Attr) {
	for _, a := range attributes {
		label := dotName(a.Val)
		if (a.Key == "label" || a.Key == "name") && label != node.A && len(w.Warnings) == 0 && serialID.MatchString(node.A) {
			w.warnf(node.Line, "the broker is called %q, not %q: in DOT, a node's identifier is its name", node.A, label)
		}
	}
}

// link joins each node of one side to each of the other. Two different nodes on
// both sides make a cycle, so then their links are all that it takes to refuse the graph.
func (w *dotWalker) link(from, to []Entry) {
	if len(from) == 0 || len(to) == 0 || len(w.Entries) > maxDOTEntries {
		return
	}
	fewFrom, fewTo := twoDifferent(from), twoDifferent(to)
	switch {
	case len(fewFrom) == 1:
		from = fewFrom
	case len(fewTo) == 1:
		to = fewTo
	default:
		from, to = fewFrom, fewTo
	}
	for _, a := range from {
		for _, b := range to {
			w.Entries = append(w.Entries, Entry{A: a.A, B: b.A, Line: b.Line})
		}
	}
}

// twoDifferent returns the first node and, if there is one, the next that has another name.
func twoDifferent(nodes []Entry) []Entry {
	first := spelling.Key(nodes[0].A)
	for _, node := range nodes[1:] {
		if spelling.Key(node.A) != first {
			return []Entry{nodes[0], node}
		}
	}
	return nodes[:1]
}

// vertex returns the nodes that a node or a subgraph names.
func (w *dotWalker) vertex(vertex ast.Vertex) []Entry {
	start := len(w.nodes)
	switch v := vertex.(type) {
	case *ast.Node:
		node := Entry{A: dotName(v.ID), Lone: true, Line: w.pass(v.ID)}
		w.Entries = append(w.Entries, node)
		w.nodes = append(w.nodes, node)
	case *ast.Subgraph:
		w.pass(v.ID)
		w.statements(v.Stmts)
	}
	return w.nodes[start:]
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
	through := func(from int, end string) string {
		_, after, _ := strings.Cut(text[from:], end)
		return text[:len(text)-len(after)]
	}
	n := 1
	switch {
	case text[0] == '#', strings.HasPrefix(text, "//"):
		return through(1, "\n")
	case strings.HasPrefix(text, "/*"):
		return through(2, "*/")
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
