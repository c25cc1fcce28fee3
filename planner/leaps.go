package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/planner/internal/leaps"
)

// findFirstByLeaps learns clauses on several horizons at once, as Madagascar's Mp does (Rintanen, AIJ 2012),
// until there is a plan.
func (r *run) findFirstByLeaps(outer context.Context, w *portfolio.Worker) {
	ctx, cancel := r.board.While(outer, withoutPlan)
	defer cancel()
	if ctx.Err() != nil || r.overlong.Load() != nil {
		return
	}
	if sequence, found := leaps.Find(ctx, r.task, r.seed(w.Copy)); found {
		r.offerSequence(outer, w.Author, sequence)
	}
}
