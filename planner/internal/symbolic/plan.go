package symbolic

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// meeting is a state that both searches have reached, in these layers.
type meeting struct {
	state             []int32
	forward, backward layer
}

// plan returns the actions of a plan through a meeting.
func (s *search) plan(m *meeting) []int {
	path := s.trace(&s.frontiers[forward], m.state, m.forward)
	slices.Reverse(path)
	path = append(path, s.trace(&s.frontiers[backward], m.state, m.backward)[1:]...)

	t := s.task
	plan, state, next := []int{}, t.Ground.Start(), t.Ground.Start()
	values := make([]int32, len(t.Variables))
	for i := 1; i < len(path); i++ {
		s.Spend(units(10 * len(t.Operators)))
		wanted := permute(path[i], s.variable)
		var cheapest *finite.Operator
		for j := range t.Operators {
			op := &t.Operators[j]
			if cheapest != nil && op.Cost >= cheapest.Cost || !state.HoldsAll(t.Ground.Actions[op.Action].Pre) {
				continue
			}
			t.Ground.Apply(state, op.Action, next)
			t.Read(next, values)
			if slices.Equal(values, wanted) && holds(op.Pre, permute(path[i-1], s.variable)) {
				cheapest = op
			}
		}
		t.Ground.Apply(state, cheapest.Action, next)
		plan, state, next = append(plan, cheapest.Action), next, state
	}
	return plan
}

func holds(condition []finite.Assignment, values []int32) bool {
	return !slices.ContainsFunc(condition, func(a finite.Assignment) bool { return values[a.Var] != a.Value })
}

// trace returns the states by which a search has come to one of a layer, from that back to the first.
func (s *search) trace(f *frontier, state []int32, l layer) (path [][]int32) {
	for {
		path = append(path, s.traceFree(f, state, l)...)
		seed := path[len(path)-1]
		if s.isOrigin(f, seed, l.g) {
			return path
		}
		state, l = s.source(f, seed, l.g)
	}
}

func (s *search) isOrigin(f *frontier, state []int32, g length) bool {
	if f.direction == forward {
		return g == 0
	}
	return s.Has(s.goal, state) && g == -s.Potentials.Sum(permute(state, s.variable))
}

// traceFree returns a shortest way back from a state of a layer to one of its seeds.
func (s *search) traceFree(f *frontier, state []int32, l layer) [][]int32 {
	rings := []mdd.Node{s.Only(state)}
	for ring, unseen := rings[0], l.states; !s.Meets(ring, l.seeds); rings = append(rings, ring) {
		unseen = s.Minus(unseen, ring)
		ring = s.And(s.Image(ring, s.Inverse(f.free)), unseen)
	}
	path, next := make([][]int32, len(rings)), l.seeds
	for i, ring := range slices.Backward(rings) {
		path[i] = s.First(s.And(ring, next))
		next = s.Image(s.Only(path[i]), f.free)
	}
	return path
}

// source returns a state of an earlier layer, from which a relation has led to a seed.
func (s *search) source(f *frontier, seed []int32, g length) ([]int32, layer) {
	for _, r := range f.relations {
		i, exists := slices.BinarySearchFunc(f.settled, g-r.length, func(l layer, g length) int { return cmp.Compare(l.g, g) })
		if !exists {
			continue
		}
		if found := s.And(s.Image(s.Only(seed), s.Inverse(r.transitions)), f.settled[i].states); found != mdd.False {
			return s.First(found), f.settled[i]
		}
	}
	panic("symbolic: a seed has no source")
}
