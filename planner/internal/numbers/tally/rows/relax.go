package rows

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
)

// relax returns a classical task that has every plan of a numeric one.
//
// A fact is loose if it is a comparison, or a conditional effect sets it. There it means that it may have been true at some time:
// each action that may make it true adds it, and none deletes it. Conditions lose their derived facts and negated loose ones.
// Each action also adds one new fact, which a further action can always delete, so that none is dropped for doing nothing.
func relax(ctx context.Context, table *change.Table) *finite.Task {
	from, start := table.Task.Logic, table.Task.Start()
	acted, loose := grounding.Fact(len(from.Facts)), looseFacts(table.Task)
	// Nobody reads the names of its facts, so one serves for all.
	lifted := *from.Lifted
	lifted.Predicates = []pddl.Predicate{{Name: "relaxed"}}
	to := &grounding.Task{Lifted: &lifted, Facts: make([]grounding.Atom, acted+1), Init: make([]bool, acted+1)}
	for f := range acted {
		to.Init[f] = start.Holds(f.True())
	}
	needed := make([]bool, acted)
	condition := func(literals []grounding.Literal) (kept []grounding.Literal) {
		for _, l := range literals {
			if !from.Derived(l) && (!loose[l.Fact()] || l.Positive() && !start.Holds(l)) {
				kept, needed[l.Fact()] = append(kept, l), true
			}
		}
		return kept
	}
	to.Goal = condition(from.Goal)
	for _, a := range from.Actions {
		to.Actions = append(to.Actions, grounding.Action{Operator: a.Operator, Args: a.Args, Pre: condition(a.Pre)})
	}
	for i := range to.Actions {
		a := &to.Actions[i]
		add := func(l grounding.Literal) {
			if !loose[l.Fact()] || l.Positive() && needed[l.Fact()] && !ground.Has(a.Pre, l) {
				a.Effects = append(a.Effects, l)
			}
		}
		ground.EachEffect(&from.Actions[i], add)
		table.EachRise(i, func(c *numeric.Comparison, _ float64) { add(c.Fact.True()) })
		slices.Sort(a.Effects)
		a.Effects = append(slices.Compact(a.Effects), acted.True())
		work.Of(ctx).Spend(work.Units(1000 + 200*len(a.Effects)))
	}
	for _, group := range from.Groups {
		if group = slices.DeleteFunc(slices.Clone(group), func(f grounding.Fact) bool { return loose[f] }); len(group) > 1 {
			to.Groups = append(to.Groups, group)
		}
	}
	to.Actions = append(to.Actions, grounding.Action{Effects: []grounding.Literal{acted.Is(false)}})
	reachable := graph.New(ctx, ground.Index(to))
	relaxed := finite.New(ctx, reachable, reachable)
	relaxed.Operators = slices.DeleteFunc(relaxed.Operators, func(op finite.Operator) bool { return op.Action == len(from.Actions) })
	return relaxed
}

func looseFacts(task *numeric.Task) []bool {
	loose := make([]bool, len(task.Logic.Facts))
	for i := range task.Comparisons {
		loose[task.Comparisons[i].Fact] = true
	}
	for i := range task.Actions {
		for _, e := range task.Actions[i].Conditional {
			loose[e.Then.Fact()] = true
		}
	}
	return loose
}
