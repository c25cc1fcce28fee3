package symbolic

import (
	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/potentials"
)

const (
	// maxPerimeter is the most nodes and edges of a perimeter, and perimeterBytes about what each takes while it is copied.
	maxPerimeter   = 1 << 20
	perimeterBytes = 40
)

// Perimeter is the backward search's layers as an admissible heuristic (Dillenburg and Nelson, AIJ 1994). A state
// in one of them has its true distance, and any other is farther than all. It is safe for concurrent use.
type Perimeter struct {
	potentials *potentials.Function
	place      []int
	// layers has the union of all, and then one for each of the lengths.
	layers  *mdd.Frozen
	lengths []length
	radius  length
}

// Estimate returns a bound on the cost from a state that the initial one leads to. Scratch has room for its values.
func (p *Perimeter) Estimate(values, scratch []int32) pddl.Cost {
	for v, at := range p.place {
		scratch[at] = values[v]
	}
	rest := p.radius
	if p.layers.Has(0, scratch) {
		for i, l := range p.lengths {
			if p.layers.Has(1+i, scratch) {
				rest = min(l, p.radius)
				break
			}
		}
	}
	return p.potentials.Cost(p.potentials.Sum(values) + rest)
}

// publish tells of a wider perimeter, if the backward search has doubled its work since the last.
func (s *search) publish() {
	b := &s.frontiers[backward]
	radius := min(b.horizon().settled, b.dropped, longest)
	if s.OnPerimeter == nil || radius <= s.radius || b.spent < 2*s.published {
		return
	}
	p, sets := &Perimeter{potentials: s.Potentials, place: s.place, radius: radius}, []mdd.Node{b.closed}
	for _, l := range b.settled {
		sets, p.lengths = append(sets, l.states), append(p.lengths, l.g)
	}
	s.published = b.spent
	if p.layers = s.Freeze(sets, int(min(maxPerimeter, s.Room()/16/perimeterBytes))); p.layers != nil {
		s.radius = radius
		s.OnPerimeter(p)
	}
}
