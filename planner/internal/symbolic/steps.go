package symbolic

import (
	"github.com/ipplan/ipplan/internal/solver/mdd"
)

// Each step may be cut short in any operation on diagrams, so it changes its frontier only after the last. The steps
// keep this true: every state that one search has reached has been looked for in the other's settled layers.

// begin opens the initial state. The forward search can then go on alone.
func (s *search) begin() {
	s.derive()
	s.goal = s.goalStates()
	f := &s.frontiers[forward]
	f.free, f.relations = s.relations(forward, s.Potentials)
	f.open, f.started = []bucket{seeded(s.Only(permute(s.task.Init, s.place)), 0)}, true
}

// beginBackward opens those goal states that break no invariant. There are tasks where they never fit.
func (s *search) beginBackward() {
	f, states := &s.frontiers[backward], s.goal
	for _, invariant := range s.invariants() {
		states = s.And(states, invariant)
	}
	var open []bucket
	for _, part := range s.SplitSet(states, permute(s.Potentials.Weights, s.place)) {
		if part.Weight <= 0 {
			open = append(open, seeded(part.Node, -part.Weight))
		}
	}
	f.free, f.relations = s.relations(backward, s.Potentials)
	f.open, f.started = open, true
}

// settle makes a layer of a bucket: all that free transitions lead to, less the earlier layers.
func (s *search) settle(f *frontier, index int) {
	l := f.open[index].layer
	l.seeds = s.Minus(l.seeds, f.closed)
	l.states = l.seeds
	if f.free != mdd.False {
		l.states = s.Minus(s.Closure(l.seeds, f.free), f.closed)
	}
	if f.direction == forward {
		s.meetGoal(l)
	}
	s.meetSettled(f, l)
	for _, other := range s.opposite(f).open {
		if other.stage == unsettled {
			s.meet(f, l, other.layer)
		}
	}
	f.closed = s.Or(f.closed, l.states)

	if l.states != mdd.False {
		f.settled = append(f.settled, l)
	}
	f.open[index].layer = l
	f.promote(index)
}

// expand applies the next relation to a bucket. The others wait until
// they are due, as in partial expansion (Felner et al., AAAI 2012).
func (s *search) expand(f *frontier, index int, opposite horizon) {
	b := f.open[index]
	r := f.relations[b.stage]
	g := b.g + r.length
	s.uncountable = s.uncountable || g > longest/2
	// A successor that the other search has expanded would have shown a meeting in this bucket.
	if g+opposite.expanded < s.limit() {
		successors := s.Image(b.states, r.transitions)
		s.meetSettled(f, seeded(successors, g).layer)
		f.add(s.Manager, successors, g)
	} else {
		f.dropped = min(f.dropped, g)
	}
	f.promote(index)
}

// meetGoal looks for the goal state of the highest potential in a forward layer.
func (s *search) meetGoal(l layer) {
	if !s.Meets(l.states, s.goal) {
		return
	}
	parts := s.SplitSet(s.And(l.states, s.goal), permute(s.Potentials.Weights, s.place))
	for _, part := range parts {
		if part.Weight <= 0 {
			s.meet(&s.frontiers[forward], l, seeded(part.Node, -part.Weight).layer)
		}
	}
}

// meetSettled looks for a layer's states in the layers that the other search has settled.
func (s *search) meetSettled(f *frontier, l layer) {
	if other := s.opposite(f); s.Meets(l.states, other.closed) {
		for _, settled := range other.settled {
			s.meet(f, l, settled)
		}
	}
}

// meet notes a plan, if a layer of each search have a state in common and that beats the best.
func (s *search) meet(f *frontier, own, other layer) {
	if own.g+other.g >= s.limit() || !s.Meets(own.states, other.states) {
		return
	}
	if f.direction == backward {
		own, other = other, own
	}
	s.meeting = &meeting{s.First(s.And(own.states, other.states)), own, other}
	s.below = s.costOf(own.g + other.g)
}
