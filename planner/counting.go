package planner

import (
	"context"
	"errors"
	"fmt"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/counting"
	"github.com/ipplan/ipplan/search"
)

const countingReason = "the actions cannot produce enough of what they and the goal use up: the action-counting program is infeasible"

// boundByActionCounting runs branch and cut on the operator-counting program, until its bound meets the best plan.
func (r *run) boundByActionCounting(ctx context.Context, w *portfolio.Worker) {
	task := r.variables(ctx)
	if task == nil {
		return
	}
	solver, available := r.solver().(mip.Keeper)
	if !available {
		return
	}
	landmarks := r.knownLandmarks()
	if landmarks == nil {
		landmarks, _ = search.Landmarks(ctx, r.smallestSpace())
	}
	err := counting.Prove(ctx, solver, task, counting.Options{
		Landmarks: landmarks, Seed: r.seed(0),
		Below: func() int64 { return int64(r.costToBeat()) },
		OnBound: func(cost int64) {
			if cost == mip.NoLimit {
				r.board.Unsolvable(countingReason)
			} else {
				r.board.BoundCost(w.Author, pddl.Cost(cost))
			}
		},
		OnPlan: func(plan []int) { r.offerSequence(ctx, w.Author, plan) },
	})
	if errors.Is(err, counting.ErrTooLarge) {
		err = fmt.Errorf("%w: %w", memory.ErrLimit, err)
	}
	if err != nil {
		r.board.RecordObstacle(err)
	}
}

// refuteByActionCounting solves the linear relaxation of the state equation, to see whether it is infeasible.
func (r *run) refuteByActionCounting(ctx context.Context, w *portfolio.Worker) {
	ctx, cancel := r.board.While(ctx, withoutPlan)
	defer cancel()
	if r.options.IPOnly {
		scheduler.Await(ctx, func() bool { return w.Ended(stateCensus) && r.horizonsStall(w) })
	}
	model, release := r.encode(ctx, optiplan.Request{Suffix: true})
	defer release()
	if model == nil {
		return
	}
	clear(model.Program.Cost) // only feasibility matters
	if r.solve(ctx, model, mip.NoLimit, relaxation(model)).Status == mip.Infeasible {
		r.board.Unsolvable(countingReason)
	}
}
