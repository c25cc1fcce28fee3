// Package sequence orders a whole count of operators into a plan, or says why it cannot: with a generalized
// landmark (Davies, Pearce, Stuckey and Lipovetzky, ICAPS 2015; Kaizer, Pereira and Ritt, ICAPS 2020).
//
// A failure is explained in as small a projection of the task as shows it. There many operators are
// alike, and the landmark speaks of their sum, so that it rules out far more than the one count.
package sequence

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// Outcome has a plan, or a failure, or neither if the search had too few states to tell.
type Outcome struct {
	// Plan has actions of the ground task, each at most as often as counted. It is not nil if it is empty.
	Plan    []int
	Failure *Failure
}

// Failure says why a count is no plan.
type Failure struct {
	// AnyOf are rows that the count breaks, and of which every plan meets one.
	AnyOf []*linear.Row
	// Refute is set if the count's operators fail however often they are used. It
	// returns a small part of a condition that they cannot make true, or nil.
	Refute func(condition []finite.Assignment) []finite.Assignment
}

// Order looks for a plan within a count, in searches of at most that many states.
func Order(ctx context.Context, task *finite.Task, count linear.Point, states int) Outcome {
	// Without the variables that conditional effects set, the task has all its plans, and maybe more.
	kept := slices.Repeat([]bool{true}, len(task.Variables))
	for o := range task.Operators {
		for _, e := range task.Operators[o].Conditional {
			kept[e.Then.Var] = false
		}
	}
	p := project(task, kept, count)
	steps, result := p.search(ctx, states)
	switch result {
	case undecided:
		return Outcome{}
	case unsolvable:
		return Outcome{Failure: explain(ctx, task, kept, count)}
	}
	if plan := p.actions(steps, count); isPlan(task, plan) {
		return Outcome{Plan: plan}
	}
	if len(task.Ground.Rules) > 0 {
		work.Of(ctx).Spend(work.Units(40 * (len(task.Operators) + len(task.Ground.Rules))))
		p = project(commit(task, count), kept, count)
		steps, _ = p.search(ctx, states)
		if plan := p.actions(steps, count); isPlan(task, plan) {
			return Outcome{Plan: plan}
		}
	}
	return orderGround(ctx, task, count, states)
}

func times(count linear.Point, operator int32) int32 {
	return int32(min(math.Round(count.Values[operator]), math.MaxInt32/2))
}

// actions takes for each step an operator of its class that is not used up.
func (p *projection) actions(steps []int32, count linear.Point) []int {
	plan, used := []int{}, map[int32]int32{}
	for _, step := range steps {
		operators := p.classes[step].operators
		o := operators[slices.IndexFunc(operators, func(o int32) bool { return used[o] < times(count, o) })]
		used[o]++
		plan = append(plan, p.task.Operators[o].Action)
	}
	return plan
}

func isPlan(task *finite.Task, plan []int) bool {
	g := task.Ground
	state := g.Start()
	for _, a := range plan {
		if !state.HoldsAll(g.Actions[a].Pre) || !g.Fits(state, a) {
			return false
		}
		state = g.After(state, []int{a})
	}
	return state.HoldsAll(g.Goal)
}

// landmark collects the rows of a failure.
type landmark struct {
	unused []int32
	rows   []*linear.Row
}

// add offers that some operators are used more often, together, than a budget allows.
func (l *landmark) add(operators []int32, budget int32) {
	if budget == 0 {
		l.unused = append(l.unused, operators...)
	} else {
		l.rows = append(l.rows, linear.AtLeast(slices.Sorted(slices.Values(operators)), int64(budget)+1))
	}
}

func (l *landmark) failure() *Failure {
	if len(l.unused) == 0 {
		return &Failure{AnyOf: l.rows}
	}
	slices.Sort(l.unused)
	return &Failure{AnyOf: append(l.rows, linear.AtLeast(l.unused, 1))}
}
