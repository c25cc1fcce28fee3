package mdd

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// maxGrowth is how much larger the diagrams may get, in percent, before a variable is moved no further.
	maxGrowth = 15
	// The copy may have roomPerEdge edges for each of the sets', and leastRoom more.
	roomPerEdge, leastRoom = 3, 20_000
	// bytesPerEdge includes the buffers of a swap.
	bytesPerEdge = 60
)

type sifter struct {
	*Manager
	tiers []tier
	size  int
	room  int // the most edges of the copy, and the most paths of a swap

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
// That is 1, with no order, if there is no room. It begins no move after that much work.
// The manager keeps its own order.
func (m *Manager) Sift(sets []Node, budget work.Units) (order []int, kept float64) {
	s, began := &sifter{Manager: m, room: leastRoom}, m.spent
	for _, set := range sets {
		s.room += roomPerEdge * m.Size(set)
	}
	held := bytesOf(cap(m.arena), len(m.unique), len(m.cache))
	if granted := m.meter.Hold(held + bytesPerEdge*int64(s.room)); !granted {
		return nil, 1
	}
	defer m.meter.Hold(held)
	if fits := s.copy(sets); !fits {
		return nil, 1
	}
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

func (s *sifter) copy(nodes []Node) (fits bool) {
	edges := 0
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
			edges += len(t.edges) - from
			if edges > s.room {
				return false
			}
		}
		s.Spend(60 * work.Units(len(t.edges)))
		s.tiers, s.size, nodes = append(s.tiers, t), s.size+t.size, children
	}
	return true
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
	promising := func(upper int) bool { return 100*s.size <= (100+maxGrowth)*least && s.pathsFrom(upper) <= s.room }
	for at > 0 && promising(at-1) {
		step(at - 1)
	}
	for at < len(s.tiers)-1 && (at < start || promising(at)) {
		step(at + 1)
	}
	for at > best {
		step(at - 1)
	}
}
