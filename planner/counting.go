package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/optiplan"
)

const (
	// countingNodes bounds the work on the action-counting program.
	countingNodes = 20

	countingReason = "the actions cannot produce enough of what they and the goal use up: the action-counting program is infeasible"
)

// boundByActionCounting solves the operator-counting program: the state
// equation with the landmarks (Pommerening et al., ICAPS 2014).
func (r *run) boundByActionCounting(ctx context.Context, w *portfolio.Worker) {
	r.solveHorizon(ctx, w, optiplan.Request{Suffix: true, Landmarks: r.knownLandmarks()}, mip.Options{NodeLimit: countingNodes})
}

// refuteByActionCounting solves that program's linear relaxation, to see whether it is infeasible.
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
