package topofile

import (
	"github.com/ipplan/ipplan/domains/itt/internal/replay"
	"github.com/ipplan/ipplan/domains/itt/internal/table"
	"github.com/ipplan/ipplan/internal/support/partition"
	"github.com/ipplan/ipplan/internal/support/spelling"
)

// Entry is a link between A and B or, if Lone, the mention of broker A alone.
type Entry struct {
	A, B string
	Lone bool
	Line int // 0 if unknown
}

// Graph is what a file holds.
type Graph struct {
	Entries []Entry
	// Warnings tell of text that could be a name and was not read as one, or the reverse.
	Warnings []error
	// Hint, if any, belongs after a complaint that the graph is no tree.
	Hint string
}

func (g *Graph) addBroker(line int, name string) {
	g.Entries = append(g.Entries, Entry{A: name, Lone: true, Line: line})
}

func (g *Graph) addLink(line int, a, b string) {
	g.Entries = append(g.Entries, Entry{A: a, B: b, Line: line})
}

func (g *Graph) warnf(line int, format string, args ...any) {
	g.Warnings = append(g.Warnings, table.Errorf(line, format, args...))
}

// isTree reports whether entries form one tree, given that a link may be repeated.
// It serves to choose between two readings of a file.
func isTree(entries []Entry) bool {
	ids := map[string]int{}
	id := func(name string) int {
		key := spelling.Key(name)
		if _, known := ids[key]; !known {
			ids[key] = len(ids)
		}
		return ids[key]
	}
	links := map[replay.Link]bool{}
	for _, e := range entries {
		a := id(e.A)
		if !e.Lone {
			links[replay.NewLink(a, id(e.B))] = true
		}
	}
	parts := partition.New(len(ids))
	for link := range links {
		if joined := parts.Join(link[0], link[1]); !joined {
			return false
		}
	}
	return len(links) == len(ids)-1
}

// nameSet holds names, whichever way their accents are composed.
type nameSet map[string]bool

func (s nameSet) add(name string) { s[spelling.Key(name)] = true }

func (s nameSet) has(name string) bool { return s[spelling.Key(name)] }

// namesIn returns the names in some columns of rows.
func namesIn(rows []table.Row, columns ...int) nameSet {
	names := nameSet{}
	for _, row := range rows {
		for _, column := range columns {
			names.add(row.Cell(column))
		}
	}
	delete(names, "")
	return names
}
