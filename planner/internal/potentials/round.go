package potentials

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// maxSum bounds every potential and every scaled cost, far from overflowing.
	maxSum       = 1 << 57
	repairPasses = 30
)

// denominators are tried in turn. With a small one, operators change the potential by few different amounts.
var denominators = []int64{1, 2, 3, 4, 6, 12, 24, 60, 840, 55440}

// round makes a sound function of any proposed weights. It takes the first
// denominator that loses nothing in the initial state, or else the one that loses least.
func (c *constraints) round(ctx context.Context, t *finite.Task, unit pddl.Cost, proposed []float64) *Function {
	best, promised := Zero(t), 0.0
	for v, value := range t.Init {
		promised += proposed[t.Index(finite.Assignment{Var: int32(v), Value: value})]
	}
	most := c.maxWeight / int64(unit)
	for _, denominator := range denominators {
		if denominator > maxSum/maxCost/int64(unit) {
			break
		}
		f, weights := &Function{denominator: denominator}, make([]int64, len(proposed))
		for i, weight := range proposed {
			weights[i] = max(-most, min(int64(math.Round(weight*float64(denominator))), most)) * int64(unit)
			if c.inGoal.Has(int32(i)) {
				weights[i] = min(weights[i], 0)
			}
		}
		if !c.repair(ctx, f, weights) {
			continue
		}
		for _, v := range t.Variables {
			f.Weights, weights = append(f.Weights, weights[:v.Size()]), weights[v.Size():]
		}
		if float64(f.Sum(t.Init))/float64(denominator*int64(unit)) > promised-0.1 {
			return f
		}
		if f.Estimate(t.Init) > best.Estimate(t.Init) {
			best = f
		}
	}
	return best
}

// repair lowers weights until no operator's drop passes its cost, and reports whether it got there.
// Lowering leaves a function goal-aware.
func (c *constraints) repair(ctx context.Context, f *Function, weights []int64) (consistent bool) {
	for pass := 0; pass < repairPasses && !consistent && ctx.Err() == nil; pass++ {
		consistent = true
		for i := range c.rows {
			r := &c.rows[i]
			work.Of(ctx).Spend(work.Units(10 + 6*len(r.changes)))
			if excess := c.drop(r, weights) - f.Scale(r.cost); excess > 0 {
				consistent = false
				c.changes[r.changes[pass%len(r.changes)]].lower(weights, excess, -c.maxWeight)
			}
		}
	}
	return consistent
}

// lower takes an amount off the drop, as far as the weights before allow.
func (c *change) lower(weights []int64, amount, floor int64) {
	ceiling := max(weights[c.after]+c.drop(weights)-amount, floor)
	for _, i := range c.before {
		if i != c.after {
			weights[i] = min(weights[i], ceiling)
		}
	}
}
