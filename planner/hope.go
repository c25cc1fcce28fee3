package planner

import (
	"sync/atomic"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// The shares of the searches for a cheaper plan grow with the square of the gap, up to maxHope times where that is wideGap of the cost.
	wideGap = 0.4
	maxHope = 12
	minHope = 0.4
	// grace is how much longer than it took to get the last plan they may try in vain, before that begins to fade.
	grace = work.Second / 2
)

// effort is the work of all who improve the plan.
type effort struct{ total, atLastGain atomic.Int64 }

func (e *effort) add(spent work.Units, gained bool) {
	if total := e.total.Add(int64(spent)); gained {
		e.atLastGain.Store(total)
	}
}

// hope is a factor on the shares of the searches for a cheaper plan, where they have to share one core with the proof.
// It is high while the plan is far above the bound and still getting cheaper.
func (r *run) hope() float64 {
	k := r.board.Now()
	if r.options.Objective != Cost || r.options.cores() > 1 || k.Best == nil || k.Best.Cost == 0 {
		return 1
	}
	gap := 1 - float64(k.CostBound)/float64(k.Best.Cost)
	gained := float64(r.improving.atLastGain.Load())
	idle := float64(r.improving.total.Load()) - gained
	return max(maxHope*min(gap*gap/(wideGap*wideGap), 1)*min((gained+float64(grace))/(idle+1), 1), minHope)
}

// distrust is the factor on the share of the bounds for all plans, once they cannot meet the best plan.
const distrust = 0.02

// noteRejected remembers the cost of a plan that is no better than the best, though it may be cheaper.
func (r *run) noteRejected(cost pddl.Cost) {
	if known := r.cheapestRejected.Load(); known == nil || cost < *known {
		r.cheapestRejected.Store(&cost)
	}
}

// trustInCostBounds is low where a plan with more steps is known to be cheaper than the best.
func (r *run) trustInCostBounds() float64 {
	if best, rejected := r.board.Now().Best, r.cheapestRejected.Load(); best != nil && rejected != nil && *rejected < best.Cost {
		return distrust
	}
	return 1
}
