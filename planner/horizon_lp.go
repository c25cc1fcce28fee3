package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/optiplan"
)

// refuteByRelaxation solves the linear relaxation of each horizon that clause learning finds
// hard. That catches the shortages of a resource, which clauses are poor at counting.
func (r *run) refuteByRelaxation(ctx context.Context, w *portfolio.Worker) {
	r.boundByGraph(ctx, w)
	tried := -1
	isDue := func() bool {
		horizon, allowed := r.nextHorizon()
		hard := int64(horizon) == r.hardHorizon.Load() || !w.Chosen(horizonSAT)
		return allowed && hard && horizon > tried && undecided(horizon)(r.board.Now())
	}
	for ctx.Err() == nil {
		scheduler.Await(ctx, isDue)
		tried, _ = r.nextHorizon()
		r.relaxHorizon(ctx, w, tried)
	}
}

func (r *run) relaxHorizon(ctx context.Context, w *portfolio.Worker, horizon int) {
	ctx, cancel := r.board.While(ctx, undecided(horizon))
	defer cancel()
	model, release := r.encode(ctx, optiplan.Request{Horizon: horizon})
	defer release()
	if model != nil && r.solve(ctx, model, mip.NoLimit, relaxation(model)).Status == mip.Infeasible {
		r.board.Refute(w.Author, horizon)
	}
}
