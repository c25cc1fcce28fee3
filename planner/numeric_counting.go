package planner

import (
	"context"
	"errors"
	"fmt"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally"
)

const tallyReason = "no whole numbers of the actions add up to the goal and can be put in order: the action-counting program is infeasible"

// countActions runs branch and cut on the counts, until its bound meets the best plan. Where the metric may fall, any plan ends it.
func (r *numericRun) countActions(ctx context.Context, w *portfolio.Worker) {
	solver, available := r.solver().(mip.Keeper)
	if !available {
		return
	}
	options := tally.Options{
		Seed:   r.options.seed(0),
		Below:  func() int64 { return int64(r.costToBeat()) },
		OnPlan: func(plan []int) { r.offerSequence(ctx, w.Author, plan) },
		OnBound: func(cost int64) {
			if cost == mip.NoLimit {
				r.board.Unsolvable(tallyReason)
			} else {
				r.boundCost(w.Author, pddl.Cost(cost))
			}
		},
	}
	proving, cancel := r.board.While(ctx, func(known board.Known) bool { return !r.task.MayFall || withoutPlan(known) })
	defer cancel()
	if r.task.MayFall {
		options.Below = func() int64 { return mip.NoLimit }
	}
	err := tally.Prove(proving, solver, r.task, options)
	if errors.Is(err, tally.ErrTooLarge) {
		err = fmt.Errorf("%w: %w", memory.ErrLimit, err)
	}
	if err != nil {
		r.board.RecordObstacle(err)
	}
}
