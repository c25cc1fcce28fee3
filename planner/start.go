package planner

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/pddl"
)

// checkStart replays the caller's plan. That of a numeric task is posted only once the scale of costs is known.
func (r *run) checkStart(ctx context.Context) error {
	if r.lifted.Numeric == nil {
		return r.postStart(ctx)
	}
	_, err := r.lifted.ValidateExactly(ctx, r.options.Start)
	return err
}

// postStart replays the caller's plan. Where no hook can change its cost or
// its validity, it is the best plan from now on.
func (r *run) postStart(ctx context.Context) error {
	cost, err := r.lifted.Validate(ctx, r.options.Start)
	if err != nil {
		return err
	}
	if hooks := r.options.Grounding; hooks.Cost == nil && len(hooks.Side.Limits) == 0 && !r.options.First {
		// As a sequence its steps are sure to be steps in the sense that the bounds are proven for.
		sequence := &pddl.Plan{Steps: oneByOne(slices.Concat(r.options.Start.Steps...))}
		n := len(sequence.Steps)
		r.board.Offer(board.User(), &board.Plan{Steps: n, Actions: n, Cost: cost, Text: sequence, Given: true, Data: &groundPlan{}})
	}
	return nil
}

// adoptStart carries the caller's plan over to the ground task.
func (r *run) adoptStart(ctx context.Context) {
	t := r.task
	steps := t.Steps(r.options.Start)
	sequence := slices.Concat(steps...)
	if t.Check(oneByOne(sequence)) != nil {
		r.board.Warn("the starting plan breaks a side constraint or uses pruned actions, so it cannot be worked on")
		return
	}
	if best := r.board.Now().Best; best != nil && best.Given && len(sequence) == best.Steps {
		best.Data.(*groundPlan).steps = oneByOne(sequence) // no worker has seen it yet
	}
	better := t.Schedule(t.Shorten(ctx, sequence))
	if t.Check(steps) == nil && r.board.Compare(r.measure(steps), r.measure(better)) < 0 {
		better = steps
	}
	r.offer(ctx, board.User(), better)
}

// adoptEarly carries the plan that was found during grounding over to the ground task.
func (r *run) adoptEarly(ctx context.Context) {
	if best := r.board.Now().Best; best != nil {
		if steps := r.task.Steps(best.Text); r.task.Check(steps) == nil {
			best.Data.(*groundPlan).steps = steps // no worker has seen it yet
		}
	}
	r.offerSequence(ctx, liftedAuthor(), slices.Concat(r.task.Steps(r.early.plan)...))
}
