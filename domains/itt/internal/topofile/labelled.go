package topofile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/domains/itt/internal/table"
	"github.com/ipplan/ipplan/internal/support/spelling"
	"github.com/ipplan/ipplan/internal/support/textfile"
)

// serialID is an identifier that a program has made up: "7", "n7", or yEd's "n0::n7" within a group.
var serialID = regexp.MustCompile(`^(?:\d+|n\d+(?:::n\d+)*)$`)

// labelledGraph is a graph as editors save it: links name nodes by their ids, and a node may have a label too.
type labelledGraph struct {
	nodes []labelledNode
	links []Entry
}

type labelledNode struct {
	id, label string
	line      int
	group     bool // it is a box around other nodes
}

// tidyLabel treats a label like the text of an edge list, and puts it on one line.
func tidyLabel(label string) string {
	text, err := textfile.Decode([]byte(label))
	if err != nil {
		text = label
	}
	lines := strings.Split(strings.TrimSpace(text), "\n")
	for i := range lines {
		lines[i] = strings.TrimSpace(lines[i])
	}
	return strings.Join(lines, " ")
}

// hasSerialIDs reports whether the ids are mere numbers, so that the labels are the names.
func (l *labelledGraph) hasSerialIDs() bool {
	return !slices.ContainsFunc(l.nodes, func(n labelledNode) bool { return !serialID.MatchString(n.id) })
}

// graph names the brokers by their labels, or else by their ids.
func (l *labelledGraph) graph(byLabel bool) (*Graph, error) {
	g := &Graph{}
	nodes := l.withoutGroups(g)
	byLabel = byLabel && slices.ContainsFunc(nodes, func(n labelledNode) bool { return n.label != "" })
	names := make(map[string]string, len(nodes)) // by the key of the id
	idLines, nameLines := map[string]int{}, map[string]int{}
	warned := false
	for _, n := range nodes {
		name := n.id
		if byLabel {
			name = cmp.Or(n.label, n.id)
		}
		switch {
		case n.id == "":
			return nil, table.Errorf(n.line, "the node has no id")
		case idLines[n.id] > 0:
			return nil, table.Errorf(n.line, "the id %q is also that of the node on line %d", n.id, idLines[n.id])
		case nameLines[name] > 0:
			return nil, table.Errorf(n.line, "the label %q is also that of the node on line %d; give each broker a name of its own", name, nameLines[name])
		case !warned && byLabel && n.label == "":
			g.warnf(n.line, "a node without a label is called by its id, such as %q", n.id)
			warned = true
		case !warned && n.label != "" && spelling.Key(n.label) != spelling.Key(name):
			g.warnf(n.line, "the brokers are called by their ids, such as %q, and labels such as %q are ignored", n.id, n.label)
			warned = true
		}
		idLines[n.id], nameLines[name] = n.line, n.line
		names[spelling.Key(n.id)] = name
		g.addBroker(n.line, name)
	}
	for _, link := range l.links {
		var ends [2]string
		for i, id := range [2]string{link.A, link.B} {
			if id == "" {
				return nil, table.Errorf(link.Line, "an edge needs a source and a target")
			}
			ends[i] = names[spelling.Key(id)]
			if ends[i] == "" {
				return nil, table.Errorf(link.Line, "the edge names the id %q, which no node has", id)
			}
		}
		g.addLink(link.Line, ends[0], ends[1])
	}
	return g, nil
}

// withoutGroups returns the nodes but for the groups that have no link, and warns of the first of those.
func (l *labelledGraph) withoutGroups(g *Graph) (nodes []labelledNode) {
	linked := map[string]bool{}
	for _, link := range l.links {
		linked[link.A], linked[link.B] = true, true
	}
	for _, n := range l.nodes {
		switch {
		case !n.group || linked[n.id]:
			nodes = append(nodes, n)
		case len(g.Warnings) == 0:
			g.warnf(n.line, "a group of nodes, such as %q, is not read as a broker", cmp.Or(n.label, n.id))
		}
	}
	return nodes
}
