package finite

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// role says what a fact can become.
type role int

const (
	constant role = iota // or derived
	member               // a value of a variable, beside other facts
	single               // a variable of its own, since a condition or an effect could not be said otherwise
)

// chooseVariables covers the facts that change with mutex groups, always taking the one with most facts left.
func (t *Task) chooseVariables(ctx context.Context, reachable *graph.Graph, actions []int32) {
	g, roles := t.Ground, rolesOf(ctx, reachable, actions)
	t.of = slices.Repeat([]Assignment{{Var: -1}}, len(g.Facts))
	add := func(facts []grounding.Fact) {
		for value, f := range facts {
			t.of[f] = Assignment{int32(len(t.Variables)), int32(value)}
		}
		t.Variables = append(t.Variables, Variable{Facts: facts})
	}
	var largest queue.Heap[[]grounding.Fact]
	for _, group := range g.Groups {
		largest.Push(queue.Key{Value: -int64(len(group))}, group)
	}
	for largest.Len() > 0 {
		_, group := largest.Pop()
		left := slices.DeleteFunc(slices.Clone(group), func(f grounding.Fact) bool { return roles[f] != member || t.of[f].Var >= 0 })
		switch {
		case len(left) < 2:
		case len(left) == len(group):
			add(left)
		default:
			largest.Push(queue.Key{Value: -int64(len(left))}, left)
		}
	}
	for f, role := range roles {
		if role != constant && t.of[f].Var < 0 {
			add([]grounding.Fact{grounding.Fact(f)})
		}
	}
	t.addNones(reachable, actions)
}

func rolesOf(ctx context.Context, reachable *graph.Graph, actions []int32) []role {
	g := reachable.Task
	changes, alone := make([]bool, len(g.Facts)), make([]bool, len(g.Facts))
	for _, l := range g.Goal {
		alone[l.Fact()] = alone[l.Fact()] || !l.Positive()
	}
	for _, i := range actions {
		a := &g.Actions[i]
		work.Of(ctx).Spend(work.Units(50 + 10*(len(a.Pre)+len(a.Effects)+len(a.Conditional))))
		ground.EachEffect(a, func(l grounding.Literal) {
			changes[l.Fact()] = changes[l.Fact()] || l.Positive() != g.Init[l.Fact()]
		})
		for _, e := range a.Conditional {
			alone[e.Then.Fact()] = true
		}
		for _, l := range a.Pre {
			alone[l.Fact()] = alone[l.Fact()] || !l.Positive() && !excludes(reachable, a.Pre, l.Fact())
		}
		for _, l := range a.Effects {
			alone[l.Fact()] = alone[l.Fact()] || !l.Positive() && !ground.Has(a.Pre, l.Not()) && !excludes(reachable, a.Pre, l.Fact())
		}
	}
	roles := make([]role, len(g.Facts))
	for f := range roles {
		if changes[f] && alone[f] {
			roles[f] = single
		} else if changes[f] {
			roles[f] = member
		}
	}
	return roles
}

// excludes reports whether a fact is false wherever the positive literals of a precondition hold.
func excludes(reachable *graph.Graph, pre []grounding.Literal, f grounding.Fact) bool {
	return slices.ContainsFunc(pre, func(l grounding.Literal) bool { return l.Positive() && reachable.Mutex(l, f.True()) })
}

// addNones finds the variables that can be without any of their facts, and the initial values.
func (t *Task) addNones(reachable *graph.Graph, actions []int32) {
	for _, i := range actions {
		a := &t.Ground.Actions[i]
		for _, l := range a.Effects {
			if value, exists := t.Of(l.Fact()); exists && t.empties(reachable, a, l) {
				t.Variables[value.Var].None = true
			}
		}
	}
	t.first = []int32{0}
	for i := range t.Variables {
		v := &t.Variables[i]
		value := slices.IndexFunc(v.Facts, func(f grounding.Fact) bool { return t.Ground.Init[f] })
		if value < 0 {
			value = len(v.Facts)
		}
		v.None = v.None || value == len(v.Facts) || len(v.Facts) == 1
		t.Init, t.first = append(t.Init, int32(value)), append(t.first, t.first[i]+int32(v.Size()))
	}
}

// empties reports whether an effect deletes a fact that may hold, with no other of its variable in its place.
func (t *Task) empties(reachable *graph.Graph, a *grounding.Action, l grounding.Literal) bool {
	replaces := func(other grounding.Literal) bool {
		return other.Positive() && t.of[other.Fact()].Var == t.of[l.Fact()].Var
	}
	return !l.Positive() && !slices.ContainsFunc(a.Effects, replaces) && (ground.Has(a.Pre, l.Not()) || !excludes(reachable, a.Pre, l.Fact()))
}
