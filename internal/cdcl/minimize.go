package cdcl

import (
	"context"

	"github.com/ipplan/ipplan/internal/mip"
)

// Minimize asks again and again for a solution cheaper than the last, with
// about that much work in all. Each question stays in the model as a row, so
// that another solver can go on from there. Costs must be whole.
func Minimize(ctx context.Context, m *mip.Model, work int64) mip.Result {
	best := mip.Result{Status: mip.Stopped, Bound: -mip.Inf}
	for s := New(m); s != nil && work > 0; s = New(m) {
		next := s.Solve(ctx, work)
		switch work -= s.work + 10*int64(len(m.Index)); {
		case next.Status == mip.Stopped:
			return best
		case next.Status == mip.Infeasible && best.Values == nil:
			return next
		case next.Status == mip.Infeasible:
			best.Status, best.Bound = mip.Optimal, best.Objective
			return best
		}
		best.Values, best.Objective = next.Values, 0
		for v, value := range next.Values {
			best.Objective += value * m.Cost[v]
		}
		m.LimitCost(best.Objective - 1)
	}
	return best
}
