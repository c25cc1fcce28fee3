package cdcl

import (
	"context"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// Minimize asks for a solution that costs less than below, and then again and
// again for a cheaper one, with about that much work in all. Costs must be whole.
// The result has a status, and the last solution.
func Minimize(ctx context.Context, m *mip.Model, below, work int64) mip.Result {
	best := mip.Result{Status: mip.Stopped, Bound: -mip.Inf}
	for work > 0 {
		s := NewBelow(m, below)
		if s == nil {
			break
		}
		next := s.Solve(ctx, work)
		work -= s.work + loadWork(m)
		switch {
		case next.Status == mip.Stopped:
			return best
		case next.Status == mip.Infeasible && best.Values == nil:
			return next
		case next.Status == mip.Infeasible:
			best.Status = mip.Optimal
			return best
		}
		best.Values, below = next.Values, mip.WholeCost(m, next.Values)
	}
	return best
}
