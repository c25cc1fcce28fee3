package tasktest

import (
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// Start returns the initial state, with a bit for each atom.
func (o *Oracle) Start() uint64 { return uint64(o.start) }

// IsGoal reports whether a state meets the goal.
func (o *Oracle) IsGoal(s uint64) bool { return o.isGoal(state(s)) }

// Successors lists the other states that one action leads to, in ascending order.
func (o *Oracle) Successors(s uint64) []uint64 {
	var next []uint64
	for _, m := range o.moves(state(s)) {
		next = append(next, uint64(m.apply(state(s))))
	}
	slices.Sort(next)
	return slices.Compact(next)
}

// After returns the state that an action leads to, and whether it applies.
func (o *Oracle) After(s uint64, operator int, args []pddl.Object) (_ uint64, applies bool) {
	at := slices.IndexFunc(o.actions, func(a action) bool {
		return a.operator == &o.task.Operators[operator] && slices.Equal(a.slots[:len(args)], args)
	})
	if at < 0 {
		return s, false
	}
	m, applies := o.try(&o.actions[at], state(s))
	return uint64(m.apply(state(s))), applies
}
