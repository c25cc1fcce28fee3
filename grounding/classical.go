package grounding

import (
	"fmt"
	"math/big"

	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/pddl"
)

// maxExactCost is the limit that package pddl sets to the cost of a classical action.
const maxExactCost = 1e15

// settleNumbers makes the task classical if nothing but costs is left of its numbers, and those fit.
func (g *grounder) settleNumbers() {
	t := g.task
	if t.Numbers == nil {
		return
	}
	before := len(t.Actions)
	if scale, fits := g.classicalScale(); fits && g.splitByCost(scale) {
		t.Numbers = nil
		if scale != t.Lifted.CostScale {
			t.Lifted = new(*t.Lifted)
			t.Lifted.CostScale = scale
		}
		if len(t.Actions) > before { // the copies know more of the state than their action did
			g.removeConstants()
			g.removeIrrelevant()
		}
		return
	}
	switch {
	case !g.options.Numeric:
		g.fail(fmt.Errorf("%w: %s; planner.Solve takes such a task, and Ground does if Options.Numeric is set", ErrNumeric, t.whyNumeric()))
	case len(g.options.Side.Limits) > 0:
		g.fail(fmt.Errorf("%w: side constraints need a classical task, but %s", ErrHook, t.whyNumeric()))
	}
}

func (t *Task) whyNumeric() string {
	if len(t.Numbers.Fluents) == 0 {
		return "the task has costs that can be negative, or have too many digits or conditions"
	}
	return "the task is about " + t.FluentName(Fluent(len(t.Numbers.Fluents)-1)) + ", which changes"
}

// classicalScale returns a scale in which all charges are whole, if the task has no fluent and no action can pay.
func (g *grounder) classicalScale() (scale int64, fits bool) {
	t := g.task
	if len(t.Numbers.Fluents) > 0 {
		return 0, false
	}
	given := big.NewRat(1, max(t.Lifted.CostScale, 1))
	unit, dearest := one, zero
	for _, p := range t.numericParts {
		if p.mayPay() {
			return 0, false
		}
		most := zero
		for _, c := range p.Charges {
			g.unspent += 2 * arithmeticWork
			unit, most = rational.Common(unit, c.Amount.Constant), rational.Add(most, new(big.Rat).Abs(c.Amount.Constant))
		}
		if most.Cmp(dearest) > 0 {
			dearest = most
		}
		if !unit.Denom().IsInt64() {
			return 0, false
		}
	}
	small := func(unit *big.Rat) bool { return rational.Float(rational.Quo(dearest, unit)) < maxExactCost }
	if rational.Quo(unit, given).IsInt() && small(given) {
		return given.Denom().Int64(), true
	}
	return unit.Denom().Int64(), small(unit) && g.options.Numeric
}

// inUnits returns a constant charge in a scale in which it is whole.
func (c *Charge) inUnits(scale int64) pddl.Cost {
	return pddl.Cost(rational.Mul(c.Amount.Constant, rational.Int(scale)).Num().Int64())
}
