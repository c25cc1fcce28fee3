package symbolic

import (
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/pddl"
)

// meeting is a state that both searches have reached, at these costs.
type meeting struct {
	state             []int32
	forward, backward pddl.Cost
}

// plan returns the actions of a plan through a meeting.
func (s *search) plan(m *meeting) []int {
	path := s.trace(&s.frontiers[forward], m.state, m.forward)
	slices.Reverse(path)
	path = append(append(path, m.state), s.trace(&s.frontiers[backward], m.state, m.backward)...)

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

// trace returns the states by which a search has come to a state, from the last but one to the first.
// Each is in the earliest layer that can be, so free actions lead in no circle.
func (s *search) trace(f *frontier, state []int32, g pddl.Cost) (path [][]int32) {
	for g > 0 || !s.Has(f.origin, state) {
		only, potential := s.Only(state), f.heuristic.Sum(permute(state, s.variable))
		earliest, sources := len(f.settled), mdd.False
		for _, r := range f.relations {
			s.Spend(units(2 * earliest))
			for i, l := range f.settled[:earliest] {
				if l.g+r.cost != g || l.potential+r.change != potential {
					continue
				}
				if found := s.And(s.Image(only, s.Inverse(r.transitions)), l.states); found != mdd.False {
					earliest, sources = i, found
					break
				}
			}
		}
		state, g = s.First(sources), f.settled[earliest].g
		path = append(path, state)
	}
	return path
}
