package itt

import (
	"fmt"

	"github.com/ipplan/ipplan/domains/itt/internal/names"
	"github.com/ipplan/ipplan/domains/itt/internal/topofile"
	"github.com/ipplan/ipplan/internal/support/spelling"
	"github.com/ipplan/ipplan/internal/support/textfile"
	"github.com/ipplan/ipplan/pddl"
)

// NewTopology returns the tree that has the given links. Brokers are numbered as
// they first appear, and a link may be repeated in either direction. Names whose
// accents are composed in different ways are one broker, unless the links form a
// tree as they stand. The error matches [ErrInput], and names the brokers of a
// self-loop, a cycle or a second component.
func NewTopology(name string, links [][2]string) (*Topology, error) {
	entries := make([]topofile.Entry, len(links))
	for i, link := range links {
		entries[i] = topofile.Entry{A: link[0], B: link[1]}
	}
	return recordedTopology(name, entries)
}

// LoadTopology is like [ParseTopology] for a file.
func LoadTopology(path string) (*Topology, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	return ParseTopology(pddl.Source{Name: path, Text: text})
}

// ParseTopology reads an edge list or CSV, an adjacency list, JSON, DOT, GML or
// GraphML, and tells which by the content. Names whose accents are composed in
// different ways are one broker, spelt as it first appears. Its errors are like
// those of [NewTopology], with the line. Show the user the topology's Warnings.
func ParseTopology(src pddl.Source) (*Topology, error) {
	graph, err := topofile.Parse(src.Name, src.Text)
	if err != nil {
		return nil, inFile(src.Name, err)
	}
	t, err := topologyFromEntries(src.Name, graph.Entries, spelling.Key)
	if err != nil {
		return nil, inFile(src.Name, fmt.Errorf("%w%s", err, graph.Hint))
	}
	for _, warning := range graph.Warnings {
		t.Warnings = append(t.Warnings, inFile(src.Name, warning).Error())
	}
	return t, nil
}

// recordedTopology is for links that a program has kept. A running overlay, and
// a plan for it, may have two brokers whose names differ only in their spelling.
func recordedTopology(name string, entries []topofile.Entry) (*Topology, error) {
	t, err := topologyFromEntries(name, entries, func(broker string) string { return broker })
	if err != nil {
		t, err = topologyFromEntries(name, entries, spelling.Key)
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	return t, nil
}

// topologyFromEntries numbers the brokers of entries, and checks that they form
// a tree. Names that have the same identity are one broker.
func topologyFromEntries(name string, entries []topofile.Entry, identity func(string) string) (*Topology, error) {
	t := &Topology{Name: name, Brokers: make([]string, 0, len(entries)+1), Links: make([][2]int, 0, len(entries))}
	lines := sourceLines{make([]int, 0, len(entries)+1), make([]int, 0, len(entries))}
	ids := names.NewIndex(len(entries) + 1)
	id := func(broker string, line int) int {
		i, isNew := ids.Add(identity(broker))
		if isNew {
			t.Brokers, lines.brokers = append(t.Brokers, broker), append(lines.brokers, line)
		}
		return int(i)
	}
	for _, e := range entries {
		if a := id(e.A, e.Line); !e.Lone {
			t.Links, lines.links = append(t.Links, [2]int{a, id(e.B, e.Line)}), append(lines.links, e.Line)
		}
	}
	if t.checkTree(lines) == nil { // so no link is repeated
		return t, nil
	}
	t.Links, lines.links = withoutRepeats(t.Links, lines.links)
	if err := t.checkTree(lines); err != nil {
		return nil, err
	}
	return t, nil
}

// withoutRepeats keeps the first mention of each link, with its line.
func withoutRepeats(links [][2]int, lines []int) ([][2]int, []int) {
	seen, kept := make(map[[2]int]bool, len(links)), 0
	for i, link := range links {
		if key := [2]int{min(link[0], link[1]), max(link[0], link[1])}; !seen[key] {
			seen[key], links[kept], lines[kept] = true, link, lines[i]
			kept++
		}
	}
	return links[:kept], lines[:kept]
}
