package mdd

import (
	"math/bits"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

// tier has the nodes of one variable in a copy of some sets where no path skips a variable.
// Edges lead to the numbers of nodes in the next tier.
type tier struct {
	variable int
	ends     []int32 // of each node's edges
	edges    []edge
	size     int // less the nodes that decide nothing
}

func (t *tier) node(i Node) []edge {
	if i == 0 {
		return t.edges[:t.ends[0]]
	}
	return t.edges[t.ends[i-1]:t.ends[i]]
}

// end makes a node of the last edges, from an index on.
func (t *tier) end(from, values int) Node {
	t.ends = append(t.ends, int32(len(t.edges)))
	if edges := t.edges[from:]; !decidesNothing(edges, values) {
		t.size += 2 + len(edges)
	}
	return Node(len(t.ends) - 1)
}

// pathsFrom counts the paths through a tier and the next.
func (s *sifter) pathsFrom(at int) (paths int) {
	for _, e := range s.tiers[at].edges {
		paths += len(s.tiers[at+1].node(e.child))
	}
	return paths
}

// swap exchanges the variables of a tier and the next. The nodes of the first keep their numbers.
func (s *sifter) swap(at int) {
	first, second := s.tiers[at], s.tiers[at+1]
	s.upper = tier{variable: second.variable, ends: s.upper.ends[:0], edges: s.upper.edges[:0]}
	s.lower = tier{variable: first.variable, ends: s.lower.ends[:0], edges: s.lower.edges[:0]}
	paths := s.pathsFrom(at)
	s.Spend(200 + 36*work.Units(paths))
	s.table = append(s.table[:0], make([]Node, 2<<bits.Len(uint(paths)))...)
	for n := range Node(len(first.ends)) {
		s.paths = s.paths[:0]
		for _, e := range first.node(n) {
			for _, next := range second.node(e.child) {
				s.paths = append(s.paths, path{next.label, edge{e.label, next.child}})
			}
		}
		slices.SortStableFunc(s.paths, func(a, b path) int { return int(a.second) - int(b.second) })
		from := len(s.upper.edges)
		for i := 0; i < len(s.paths); {
			value, start := s.paths[i].second, len(s.lower.edges)
			for ; i < len(s.paths) && s.paths[i].second == value; i++ {
				s.lower.edges = append(s.lower.edges, s.paths[i].edge)
			}
			s.upper.edges = append(s.upper.edges, edge{value, s.share(start)})
		}
		s.upper.end(from, s.sizes[2*second.variable])
	}
	s.size += s.upper.size + s.lower.size - first.size - second.size
	s.tiers[at], s.tiers[at+1], s.upper, s.lower = s.upper, s.lower, first, second
}

// share makes a node of the last edges of the lower tier, unless it has one like that. The table has numbers plus one.
func (s *sifter) share(from int) Node {
	edges, mask := s.lower.edges[from:], uint32(len(s.table)-1)
	at := hashOf(0, edges) & mask
	for ; s.table[at] != 0; at = (at + 1) & mask {
		if n := s.table[at] - 1; slices.Equal(s.lower.node(n), edges) {
			s.lower.edges = s.lower.edges[:from]
			return n
		}
	}
	n := s.lower.end(from, s.sizes[2*s.lower.variable])
	s.table[at] = n + 1
	return n
}
