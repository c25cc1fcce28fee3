package symbolic

import (
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// Each step may be cut short in any operation on diagrams, so it changes its frontier only after the last.
// The steps keep this true: every state that one search has reached has been looked for in the other's settled layers.

// begin settles the goal states, and opens the initial state. The forward search can then go on alone.
func (s *search) begin() {
	s.derive()
	f, b := &s.frontiers[forward], &s.frontiers[backward]
	f.relations = s.relations(forward, f.heuristic)
	f.origin, b.origin = s.Only(permute(s.task.Init, s.place)), s.goal()
	b.settled, b.closed = []layer{{states: b.origin}}, []layer{{states: b.origin}}
	first := layer{states: f.origin, potential: f.heuristic.Sum(s.task.Init)}
	s.meetSettled(f, first)
	f.open, f.started = []bucket{{first, unsettled}}, true
}

// beginBackward opens those goal states that break no invariant. There are tasks where that never fits.
func (s *search) beginBackward() {
	f := &s.frontiers[backward]
	states := f.origin
	for _, invariant := range s.invariants() {
		states = s.And(states, invariant)
	}
	f.relations = s.relations(backward, f.heuristic)
	f.put(bucket{layer{states: states}, 0})
	f.started = true
}

// settle takes the states of earlier layers out of a bucket, and makes a layer of the rest.
func (s *search) settle(f *frontier, index int) {
	l := f.open[index].layer
	closed := f.closedWith(l.potential)
	l.states = s.Minus(l.states, closed.states)
	union := s.Or(closed.states, l.states)
	s.meetSettled(f, l)
	for _, other := range s.opposite(f).open {
		if other.stage == unsettled {
			s.meet(f, l, other.layer)
		}
	}
	next := f.merged(s.Manager, bucket{l, 0})

	f.open = slices.Delete(f.open, index, index+1)
	f.put(next)
	if l.states != mdd.False {
		closed.states, closed.g = union, min(closed.g, l.g)
		f.settled = append(f.settled, l)
	}
}

// expand applies the next relation to a bucket. The others wait until their successors'
// g+h is due, as in partial expansion (Felner et al., AAAI 2012).
func (s *search) expand(f *frontier, index int, opposite horizon) {
	b := f.open[index]
	r := f.relations[b.stage]
	successors := bucket{layer{mdd.False, b.g + r.cost, b.potential + r.change}, unsettled}
	// A successor that the other search has expanded would have shown a meeting in this bucket.
	if successors.g+opposite.expanded < s.below {
		successors.states = s.Image(b.states, r.transitions)
		s.meetSettled(f, successors.layer)
		successors = f.merged(s.Manager, successors)
	}
	s.uncountable = s.uncountable || successors.g > ground.Uncountable/4
	rest := f.merged(s.Manager, bucket{b.layer, b.stage + 1})

	f.open = slices.Delete(f.open, index, index+1)
	f.put(successors)
	f.put(rest)
}

// meetSettled looks for a layer's states in the layers that the other search has settled.
func (s *search) meetSettled(f *frontier, l layer) {
	other := s.opposite(f)
	for _, closed := range other.closed {
		if closed.g >= s.below-l.g || !s.Meets(l.states, closed.states) {
			continue
		}
		for _, settled := range other.settled {
			if settled.potential == closed.potential {
				s.meet(f, l, settled)
			}
		}
	}
}

// meet makes a plan, if a layer of each search have a state in common and that beats the best.
func (s *search) meet(f *frontier, own, other layer) {
	cost := own.g + other.g
	if cost >= s.below || !s.Meets(own.states, other.states) {
		return
	}
	if f.direction == backward {
		own, other = other, own
	}
	s.meeting = &meeting{s.First(s.And(own.states, other.states)), own.g, other.g}
	s.below = cost
}
