package finite

import (
	"cmp"
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/graph"
)

// translate restates the goal and the actions, and reports whether the goal is possible.
func (t *Task) translate(ctx context.Context, reachable *graph.Graph, actions []int32) (possible bool) {
	excluded := bitset.New(t.Values())
	variables := make([]int32, len(t.Variables))
	for v := range variables {
		variables[v] = int32(v)
	}
	if t.Goal, t.DerivedGoal, possible = t.condition(t.Ground.Goal); !possible {
		return false
	}
	if t.Goal, possible = t.disambiguate(t.Goal, variables, excluded); !possible {
		return false
	}
	t.Operators = make([]Operator, 0, len(actions))
	for _, i := range actions {
		a := &t.Ground.Actions[i]
		work.Of(ctx).Spend(work.Units(400 + (len(a.Pre)+len(a.Effects))*(60+2*len(excluded))))
		op := t.effectsOf(reachable, a)
		op.Action, op.Cost = int(i), a.Cost
		if op.Pre, op.Derived, possible = t.condition(a.Pre); !possible {
			continue
		}
		// Only what an operator changes is settled. More conditions would tie it to variables that tell nothing new.
		variables = variables[:0]
		for _, e := range op.Effects {
			variables = append(variables, e.Var)
		}
		if op.Pre, possible = t.disambiguate(op.Pre, variables, excluded); !possible {
			continue
		}
		op.Effects = slices.DeleteFunc(op.Effects, func(e Assignment) bool { return slices.Contains(op.Pre, e) })
		if len(op.Effects)+len(op.Conditional) > 0 {
			t.Operators = append(t.Operators, op)
		}
	}
	return true
}

// condition restates a goal or a precondition, and reports whether the facts that never change allow it.
func (t *Task) condition(literals []grounding.Literal) (assignments []Assignment, derived []grounding.Literal, possible bool) {
	for _, l := range literals {
		a, exists := t.Of(l.Fact())
		switch {
		case t.Ground.Derived(l):
			derived = append(derived, l)
		case !exists && l.Positive() != t.Ground.Init[l.Fact()]:
			return nil, nil, false
		case !exists:
		case l.Positive():
			assignments = append(assignments, a)
		case len(t.Variables[a.Var].Facts) == 1: // for any other, the positive literals imply it
			assignments = append(assignments, Assignment{a.Var, 1})
		}
	}
	return assignments, derived, true
}

func (t *Task) effectsOf(reachable *graph.Graph, a *grounding.Action) (op Operator) {
	for _, l := range a.Effects {
		switch value, exists := t.Of(l.Fact()); {
		case !exists:
		case l.Positive():
			op.Effects = append(op.Effects, value)
		case t.empties(reachable, a, l):
			op.Effects = append(op.Effects, Assignment{value.Var, int32(len(t.Variables[value.Var].Facts))})
		}
	}
	op.Effects = sorted(op.Effects)
	for _, e := range a.Conditional {
		if value, exists := t.Of(e.Then.Fact()); exists {
			if !e.Then.Positive() {
				value.Value = 1
			}
			op.Conditional = append(op.Conditional, Effect{e.When, value})
		}
	}
	return op
}

func sorted(list []Assignment) []Assignment {
	slices.SortFunc(list, func(a, b Assignment) int { return cmp.Compare(a.Var, b.Var) })
	return slices.Compact(list)
}
