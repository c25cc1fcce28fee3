package planner

import (
	"context"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// start checks the caller's plan, and reports whether it is valid. Where no
// hook can change its cost or its validity, it is the best plan from now on.
func (b *board) start(ctx context.Context, plan *pddl.Plan) bool {
	cost, err := b.lifted.Validate(ctx, plan)
	if err != nil {
		b.end(err)
		return false
	}
	if hooks := b.options.Grounding; hooks.Cost == nil && len(hooks.Side.Limits) == 0 && !b.options.First {
		// As a sequence its steps are sure to be steps in the sense that the bounds are proven for.
		sequence := &pddl.Plan{}
		for _, call := range slices.Concat(plan.Steps...) {
			sequence.Steps = append(sequence.Steps, []pddl.Call{call})
		}
		b.post(&incumbent{plan: sequence, cost: cost}, FromStart)
	}
	return true
}

// grounded takes note of the ground task, and carries the caller's plan over to it.
func (b *board) grounded(ctx context.Context, t *ground.Task) {
	b.update(func() {
		b.task = t
		b.result.Model.GroundActions = len(t.Actions)
		b.report(Progress{Message: fmt.Sprintf("grounded: %d actions", len(t.Actions))})
	})
	if t.Start().HoldsAll(t.Goal) {
		b.offer(ctx, [][]int{}, FromSearch)
		return
	}
	b.refute(0)
	if b.options.Start == nil {
		return
	}
	steps := t.Steps(b.options.Start)
	var sequence [][]int
	for _, a := range slices.Concat(steps...) {
		sequence = append(sequence, []int{a})
	}
	if t.Check(sequence) != nil {
		b.warn("the starting plan breaks a side constraint or uses pruned actions, so it cannot be worked on")
		return
	}
	better := t.Schedule(t.Shorten(ctx, slices.Concat(steps...)))
	if t.Check(steps) == nil && b.beats(len(steps), t.Cost(steps), &incumbent{plan: t.Plan(better), cost: t.Cost(better)}) {
		better = steps
	}
	b.update(func() {
		if best := b.known.best; best != nil && best.steps == nil && len(sequence) == best.length() {
			b.known.best = &incumbent{best.plan, sequence, best.cost}
		}
	})
	b.offer(ctx, better, FromStart)
}
