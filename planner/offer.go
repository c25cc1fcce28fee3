package planner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// errUncountable is why a plan is passed over whose cost would overflow.
var errUncountable = fmt.Errorf("%w: a plan was found, but its cost has more than 18 digits", grounding.ErrTooLarge)

// groundPlan is the Data of a plan on the board.
type groundPlan struct {
	steps [][]int // nil for a given plan with actions that the ground task lacks
}

func stepsOf(p *board.Plan) [][]int { return p.Data.(*groundPlan).steps }

// measure returns a plan that has yet to be replayed.
func (r *run) measure(steps [][]int) *board.Plan {
	p := &board.Plan{Steps: len(steps), Cost: r.task.Cost(steps), Data: &groundPlan{append([][]int{}, steps...)}}
	for _, step := range steps {
		p.Actions += len(step)
	}
	return p
}

// offer replays and posts a plan if it is the best so far, and reports whether it was.
func (r *run) offer(ctx context.Context, by board.Author, steps [][]int) bool {
	p := r.measure(steps)
	if p.Cost == ground.Uncountable {
		r.board.RecordObstacle(errUncountable)
		return false
	}
	if !r.board.Wants(p) {
		r.noteRejected(p.Cost)
		return false
	}
	p.Text = r.task.Plan(steps)
	if err := r.replay(context.WithoutCancel(ctx), steps, p.Text, p.Cost); err != nil {
		// Not wrapped: this is no fault in a plan of the user's.
		r.board.End(errors.New("internal error: a plan from " + by.Name + " fails its replay: " + err.Error()))
		return false
	}
	return r.board.Offer(by, p)
}

// replay checks a plan against the step rule on the ground task, and then on the lifted task.
func (r *run) replay(ctx context.Context, steps [][]int, plan *pddl.Plan, cost pddl.Cost) error {
	if err := r.task.Check(steps); err != nil {
		return err
	}
	replayed, err := r.lifted.Validate(ctx, plan)
	if err == nil && replayed != cost && r.options.Grounding.Cost == nil {
		return fmt.Errorf("it costs %d, not %d", replayed, cost)
	}
	return err
}

// offerSequence posts a search's plan, without its needless actions and scheduled into steps.
func (r *run) offerSequence(ctx context.Context, by board.Author, sequence []int) bool {
	shortening, cancel := timeToTidy(ctx)
	defer cancel()
	steps := r.task.Schedule(r.task.Shorten(shortening, sequence))
	if limit := r.options.MaxHorizon; limit > 0 && len(steps) > limit {
		r.keepOverlong(steps)
	}
	return r.offer(ctx, by, steps)
}

// timeToTidy ends after half of the time that is left, since a plan as it is beats none.
func timeToTidy(ctx context.Context) (context.Context, context.CancelFunc) {
	if deadline, limited := ctx.Deadline(); limited {
		return context.WithTimeout(ctx, time.Until(deadline)/2)
	}
	return ctx, func() {}
}

// keepOverlong remembers a plan that has too many steps, unless one with fewer is known.
func (r *run) keepOverlong(steps [][]int) {
	if known := r.overlong.Load(); known == nil || len(steps) <= len(*known) {
		r.overlong.Store(&steps)
	}
}

// offerSolution posts a solver's plan, without its needless actions and in as few steps as its order allows.
func (r *run) offerSolution(ctx context.Context, by board.Author, steps [][]int) bool {
	if r.task.Check(steps) == nil {
		tidy := r.task.Schedule(r.task.Shorten(ctx, slices.Concat(steps...)))
		if len(tidy) <= len(steps) || r.options.Objective == Cost && r.options.MaxHorizon == 0 {
			steps = tidy
		}
	}
	return r.offer(ctx, by, steps)
}

// oneByOne gives each action a step of its own.
func oneByOne[T any](sequence []T) [][]T { return slices.Collect(slices.Chunk(sequence, 1)) }
