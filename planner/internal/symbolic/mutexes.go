package symbolic

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// guards keeps an operator from leading a search to a state with a mutex, given that the state it
// comes from has none. This is e-deletion (Torralba and Alcázar, SoCS 2013). No variable of the precondition is tested.
func (e *encoding) guards(op *finite.Operator, d direction) (tests []test) {
	post := slices.Clone(op.Effects)
	for _, a := range op.Pre {
		if !changes(op, a.Var) {
			post = append(post, a)
		}
	}
	e.task.Excluded(e.before, op.Pre)
	e.task.Excluded(e.after, post)
	e.Spend(units(200 + (len(op.Pre)+len(post))*(20+len(e.before))))
	for _, effect := range op.Effects {
		if finite.ValueIn(op.Pre, effect.Var) < 0 {
			tests = append(tests, e.allowed(effect.Var, e.before))
		}
	}
	fresh, known := e.before, e.after
	if d == forward {
		fresh, known = e.after, e.before
	}
	fresh.AndNot(known)
	last := int32(-1)
	for i := range fresh.All() {
		if v := e.assignments[i].Var; v != last {
			last = v
			if finite.ValueIn(op.Pre, v) < 0 && !changes(op, v) {
				tests = append(tests, e.allowed(v, fresh))
			}
		}
	}
	return tests
}

func changes(op *finite.Operator, v int32) bool {
	return finite.ValueIn(op.Effects, v) >= 0 || slices.ContainsFunc(op.Conditional, func(e finite.Effect) bool { return e.Then.Var == v })
}

// allowed tests a variable for the values that are not excluded.
func (e *encoding) allowed(v int32, excluded bitset.Set) test {
	size := e.task.Variables[v].Size()
	t := test{place: e.place[v], values: make([]int32, 0, size)}
	for value := range int32(size) {
		if !excluded.Has(e.task.Index(finite.Assignment{Var: v, Value: value})) {
			t.values = append(t.values, value)
		}
	}
	e.Spend(units(40 + 3*size))
	return t
}

// withoutMutexes returns the states in which the value at a place is mutex with none at a later place.
func (e *encoding) withoutMutexes(at int) mdd.Node {
	v, all := e.variable[at], mdd.False
	for value := range int32(e.task.Variables[v].Size()) {
		tests := []test{{place: at, values: []int32{value}}}
		apart, last := e.task.Apart(finite.Assignment{Var: v, Value: value}), int32(-1)
		for i := range apart.All() {
			if w := e.assignments[i].Var; w != last && e.place[w] > at {
				last, tests = w, append(tests, e.allowed(w, apart))
			}
		}
		all = e.Or(all, e.all(tests))
	}
	return all
}

// neverEmpty returns the mutex groups of which some fact holds in every reachable state:
// one does at first, and an action that deletes one adds another.
func (e *encoding) neverEmpty() (groups [][]grounding.Fact) {
	g := e.task.Ground
	groupsOf := make([][]int, len(g.Facts))
	for i, group := range g.Groups {
		for _, f := range group {
			groupsOf[f] = append(groupsOf[f], i)
		}
	}
	emptied, filledBy := make([]bool, len(g.Groups)), make([]*grounding.Action, len(g.Groups))
	for i := range e.task.Operators {
		a := &g.Actions[e.task.Operators[i].Action]
		e.Spend(units(30 * (len(a.Effects) + len(a.Conditional))))
		for _, l := range a.Effects {
			for _, group := range groupsOf[l.Fact()] {
				if l.Positive() {
					filledBy[group] = a
				}
			}
		}
		ground.EachEffect(a, func(l grounding.Literal) {
			for _, group := range groupsOf[l.Fact()] {
				emptied[group] = emptied[group] || !l.Positive() && filledBy[group] != a
			}
		})
	}
	for i, group := range g.Groups {
		if !emptied[i] && slices.ContainsFunc(group, func(f grounding.Fact) bool { return g.Init[f] }) {
			groups = append(groups, group)
		}
	}
	return groups
}

// someOf returns the states in which one of some facts holds.
func (e *encoding) someOf(facts []grounding.Fact) mdd.Node {
	some := mdd.False
	for _, f := range facts {
		some = e.Or(some, e.literals([]grounding.Literal{f.True()}))
	}
	return some
}

// invariants returns sets that each hold every state of every plan.
func (e *encoding) invariants() (sets []mdd.Node) {
	for at := len(e.place) - 1; at >= 0; at-- {
		sets = append(sets, e.withoutMutexes(at))
	}
	for _, group := range e.neverEmpty() {
		sets = append(sets, e.someOf(group))
	}
	return slices.DeleteFunc(sets, func(n mdd.Node) bool { return n == mdd.True })
}
