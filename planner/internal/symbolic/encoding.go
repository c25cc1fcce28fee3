package symbolic

import (
	"cmp"
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// encoding states a task in decision diagrams, under one order of its variables.
type encoding struct {
	*mdd.Manager
	task     *finite.Task
	place    []int   // of each of the task's variables
	variable []int32 // at each place

	// derived has, for each derived fact, the states in which it holds (Speck et al., ICAPS 2019).
	derived []mdd.Node
	// assignments has one for each index of a value.
	assignments   []finite.Assignment
	before, after bitset.Set // scratch
}

func newEncoding(ctx context.Context, t *finite.Task, place []int) *encoding {
	e := &encoding{task: t, place: place, variable: make([]int32, len(place)), before: bitset.New(t.Values()), after: bitset.New(t.Values())}
	sizes := make([]int, len(place))
	for v, at := range place {
		e.variable[at], sizes[at] = int32(v), t.Variables[v].Size()
		for value := range sizes[at] {
			e.assignments = append(e.assignments, finite.Assignment{Var: int32(v), Value: int32(value)})
		}
	}
	e.Manager = mdd.New(ctx, sizes)
	return e
}

// permute returns a list in which each item is at the index that to gives for it.
func permute[T any, I int | int32](list []T, to []I) []T {
	permuted := make([]T, len(list))
	for i, item := range list {
		permuted[to[i]] = item
	}
	return permuted
}

// derive finds the least fixed point of each component of the rules.
func (e *encoding) derive() {
	e.derived = make([]mdd.Node, len(e.task.Ground.Facts))
	for _, component := range e.task.Ground.Components {
		for again := true; again; {
			again = false
			for _, rule := range component.Rules {
				grown := e.Or(e.derived[rule.Head], e.literals(rule.Body))
				again = again || component.Recursive && grown != e.derived[rule.Head]
				e.derived[rule.Head] = grown
			}
		}
	}
}

// literals returns the states in which all of some literals hold.
func (e *encoding) literals(literals []grounding.Literal) mdd.Node {
	all := mdd.True
	for _, l := range literals {
		holds := mdd.False
		switch a, exists := e.task.Of(l.Fact()); {
		case exists:
			holds = e.Test(e.place[a.Var], []int32{a.Value}, mdd.True)
		case e.task.Ground.Derived(l):
			holds = e.derived[l.Fact()]
		case e.task.Ground.Init[l.Fact()]:
			holds = mdd.True
		}
		if l.Positive() {
			all = e.And(all, holds)
		} else {
			all = e.Minus(all, holds)
		}
	}
	return all
}

// test limits a variable, or its next value, to some values.
type test struct {
	place  int
	next   bool
	values []int32
}

func (e *encoding) appendTests(tests []test, assignments []finite.Assignment, next bool) []test {
	for _, a := range assignments {
		tests = append(tests, test{e.place[a.Var], next, []int32{a.Value}})
	}
	return tests
}

// all returns the conjunction of tests. One of a next value must be listed after that of the present one.
func (e *encoding) all(tests []test) mdd.Node {
	slices.SortStableFunc(tests, func(a, b test) int { return cmp.Compare(a.place, b.place) })
	e.Spend(units(40 * len(tests)))
	n := mdd.True
	for _, t := range slices.Backward(tests) {
		if t.next {
			n = e.TestNext(t.place, t.values, n)
		} else {
			n = e.Test(t.place, t.values, n)
		}
	}
	return n
}

// goalStates returns the states that meet the goal.
func (e *encoding) goalStates() mdd.Node {
	return e.And(e.all(e.appendTests(nil, e.task.Goal, false)), e.literals(e.task.DerivedGoal))
}

// transitions returns the relation of an operator, in the direction of time, for a search in some direction.
func (e *encoding) transitions(op *finite.Operator, d direction) mdd.Node {
	tests := e.appendTests(e.appendTests(e.guards(op, d), op.Pre, false), op.Effects, true)
	condition := e.And(e.all(tests), e.literals(op.Derived))
	var changed []int
	for _, effect := range op.Effects {
		changed = append(changed, e.place[effect.Var])
	}
	for _, effect := range op.Conditional {
		if at := e.place[effect.Then.Var]; !slices.Contains(changed, at) {
			changed = append(changed, at)
			condition = e.And(condition, e.outcome(op, effect.Then.Var))
		}
	}
	slices.Sort(changed)
	return e.Relation(condition, changed)
}

// outcome ties the next value of a variable of one fact to the conditional effects on it.
func (e *encoding) outcome(op *finite.Operator, v int32) mdd.Node {
	var fires [2]mdd.Node
	e.Spend(units(2 * len(op.Conditional)))
	for _, effect := range op.Conditional {
		if effect.Then.Var == v {
			fires[effect.Then.Value] = e.Or(fires[effect.Then.Value], e.literals(effect.When))
		}
	}
	at, yes, no := e.place[v], []int32{0}, []int32{1}
	holds := e.Or(fires[0], e.Minus(e.Test(at, yes, mdd.True), fires[1]))
	return e.Or(e.And(e.TestNext(at, yes, mdd.True), holds), e.Minus(e.TestNext(at, no, mdd.True), holds))
}
