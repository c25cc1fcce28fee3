package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/planner/internal/leaps"
	"github.com/ipplan/ipplan/search"
)

// findFirstByLeaps learns clauses on several horizons at once, as Madagascar's Mp does (Rintanen, AIJ 2012),
// until there is a plan.
func (r *run) findFirstByLeaps(ctx context.Context, w *portfolio.Worker) {
	r.searchUntilPlan(ctx, w, 1, func(ctx context.Context) search.Result {
		if sequence, found := leaps.Find(ctx, r.task, r.seed(w.Copy)); found {
			return search.Result{Outcome: search.Found, Plan: sequence}
		}
		return search.Result{Outcome: search.GaveUp}
	})
}
