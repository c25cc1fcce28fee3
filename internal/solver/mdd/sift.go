package mdd

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

// maxGrowth is how much larger the diagrams may get, in percent, before a variable is moved no further.
const maxGrowth = 15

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

type sifter struct {
	*Manager
	tiers []tier
	size  int

	upper, lower tier // to be filled by the next swap
	paths        []path
	table        []Node
}

// path leads through two tiers.
type path struct {
	second uint32
	edge
}

// Sift looks for an order in which some sets are smaller, by moving each variable to its best place (Rudell, ICCAD 1993).
// It returns the variables in that order, and the part of their size that the sets would keep.
// It begins no move after that much work. The manager keeps its own order.
func (m *Manager) Sift(sets []Node, budget work.Units) (order []int, kept float64) {
	s, began := &sifter{Manager: m}, m.spent
	s.copy(sets)
	original := s.size
	for before := 2 * s.size; 10*s.size < 9*before; {
		before = s.size
		largest := slices.Clone(s.tiers)
		slices.SortStableFunc(largest, func(a, b tier) int { return cmp.Compare(b.size, a.size) })
		for i := 0; i < len(largest) && m.spent-began < budget; i++ {
			s.sift(slices.IndexFunc(s.tiers, func(t tier) bool { return t.variable == largest[i].variable }))
		}
	}
	order = make([]int, len(s.tiers))
	for at, t := range s.tiers {
		order[at] = t.variable
	}
	return order, float64(s.size+1) / float64(original+1)
}

func (s *sifter) copy(nodes []Node) {
	for v := range len(s.sizes) / 2 {
		t, numbers := tier{variable: v}, map[Node]Node{}
		var children []Node
		for _, n := range nodes {
			from := len(t.edges)
			for _, e := range s.edgesAt(n, uint32(2*v)) {
				if _, known := numbers[e.child]; !known {
					numbers[e.child], children = Node(len(children)), append(children, e.child)
				}
				t.edges = append(t.edges, edge{e.label, numbers[e.child]})
			}
			t.end(from, s.sizes[2*v])
		}
		s.Spend(60 * work.Units(len(t.edges)))
		s.tiers, s.size, nodes = append(s.tiers, t), s.size+t.size, children
	}
}

// sift moves the variable at a place up and then down, and leaves it where the size was least.
func (s *sifter) sift(at int) {
	start, best, least := at, at, s.size
	step := func(to int) {
		s.swap(min(at, to))
		at = to
		if s.size < least {
			best, least = at, s.size
		}
	}
	promising := func() bool { return 100*s.size <= (100+maxGrowth)*least }
	for at > 0 && promising() {
		step(at - 1)
	}
	for at < len(s.tiers)-1 && (at < start || promising()) {
		step(at + 1)
	}
	for at > best {
		step(at - 1)
	}
}

// swap exchanges the variables of a tier and the next. The nodes of the first keep their numbers.
func (s *sifter) swap(at int) {
	first, second := s.tiers[at], s.tiers[at+1]
	s.upper = tier{variable: second.variable, ends: s.upper.ends[:0], edges: s.upper.edges[:0]}
	s.lower = tier{variable: first.variable, ends: s.lower.ends[:0], edges: s.lower.edges[:0]}
	paths := 0
	for _, e := range first.edges {
		paths += len(second.node(e.child))
	}
	s.Spend(200 + 30*work.Units(paths))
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
