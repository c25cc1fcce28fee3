package numeric

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// maxUnitBits is the length of a denominator from which a fluent is taken to have no unit, as with halving.
	maxUnitBits = 40
	// roughScale is for costs that have no common unit, or one that is too fine.
	roughScale = 1_000_000
	// maxFixedCost is the most units that an action's fixed cost may have, where the scale is still free.
	maxFixedCost = 1e15
)

var one = rational.Int(1)

// units has for each fluent the greatest number of which all its values are whole multiples.
// That is 0 for one that is always 0, and nil for one that has none.
type units []*big.Rat

func findUnits(ctx context.Context, task *grounding.Task) units {
	u := make(units, len(task.Numbers.Fluents))
	for f, v := range task.Numbers.Fluents {
		u[f] = new(big.Rat)
		u.refine(grounding.Fluent(f), v.Init)
	}
	var varying []grounding.Update
	for i := range task.Actions {
		work.Of(ctx).Spend(work.Microsecond * work.Units(len(task.Actions[i].Numeric.Updates)))
		for _, update := range task.Actions[i].Numeric.Updates {
			if update.By.IsConstant() && update.Kind != grounding.Scale {
				u.refine(update.Fluent, update.By.Constant)
			} else {
				varying = append(varying, update)
			}
		}
	}
	for finer := true; finer && ctx.Err() == nil; {
		finer = false
		for _, update := range varying {
			work.Of(ctx).Spend(sumWork)
			grain := u.grain(update.By)
			if update.Kind == grounding.Scale {
				grain = product(grain, u[update.Fluent])
			}
			refined := u.refine(update.Fluent, grain)
			finer = finer || refined
		}
	}
	return u
}

// refine makes a fluent's unit divide a number, which may be nil, and reports whether that changed it.
func (u units) refine(f grounding.Fluent, number *big.Rat) (changed bool) {
	before := u[f]
	if u[f] = common(before, number); u[f] != nil && tooFine(u[f]) {
		u[f] = nil
	}
	return before != nil && (u[f] == nil || u[f].Cmp(before) != 0)
}

func tooFine(unit *big.Rat) bool { return !unit.IsInt() && unit.Denom().BitLen() > maxUnitBits }

func common(a, b *big.Rat) *big.Rat {
	if a == nil || b == nil {
		return nil
	}
	return rational.Common(a, b)
}

func product(a, b *big.Rat) *big.Rat {
	if a == nil || b == nil {
		return nil
	}
	return rational.Mul(a, b)
}

// grain returns a number of which each value of an expression is a whole multiple, or nil.
func (u units) grain(e grounding.Expression) *big.Rat {
	grain := new(big.Rat).Abs(e.Constant)
	for _, term := range e.Terms {
		grain = common(grain, product(term.Factor, u[term.Fluent]))
	}
	for _, p := range e.Products {
		if p.Quotient {
			return nil
		}
		grain = common(grain, product(p.Factor, product(u.grain(p.Left), u.grain(p.Right))))
	}
	return grain
}

// of returns the unit in which a fluent is counted.
func (u units) of(f grounding.Fluent) *big.Rat { return orOne(u[f]) }

func orOne(unit *big.Rat) *big.Rat {
	if unit == nil || unit.Sign() == 0 {
		return one
	}
	return unit
}

// sum restates an expression for fluents that are counted in their units.
func (u units) sum(e grounding.Expression) Sum { return newSum(u.restated(e), u) }

func (u units) restated(e grounding.Expression) grounding.Expression {
	restated := grounding.Expression{Constant: e.Constant, Products: slices.Clone(e.Products)}
	for _, term := range e.Terms {
		if unit := u[term.Fluent]; unit == nil || unit.Sign() != 0 {
			restated.Terms = append(restated.Terms, grounding.Term{Factor: rational.Mul(term.Factor, u.of(term.Fluent)), Fluent: term.Fluent})
		}
	}
	for i, p := range e.Products {
		left, right := one, one
		if !p.Quotient { // so that each side is whole by itself
			left, right = orOne(u.grain(p.Left)), orOne(u.grain(p.Right))
		}
		restated.Products[i].Factor = rational.Mul(p.Factor, rational.Mul(left, right))
		restated.Products[i].Left = u.restated(p.Left).Scaled(new(big.Rat).Inv(left))
		restated.Products[i].Right = u.restated(p.Right).Scaled(new(big.Rat).Inv(right))
	}
	return restated
}

// comparison restates one in units. If its fluents come in whole steps, it is divided by the step, and its constant is rounded.
func (u units) comparison(c grounding.Comparison) Comparison {
	varying := c.Sum
	varying.Constant = new(big.Rat)
	step := u.grain(varying)
	if step == nil || step.Sign() == 0 {
		return Comparison{c.Fact, u.sum(c.Sum), c.Strict}
	}
	inSteps := c.Sum.Scaled(new(big.Rat).Inv(step))
	if c.Strict {
		inSteps.Constant = rational.Sub(rational.Ceil(inSteps.Constant), rational.Int(1))
	}
	inSteps.Constant = rational.Floor(inSteps.Constant)
	return Comparison{Fact: c.Fact, Sum: u.sum(inSteps)}
}

// costScale returns how many units of cost make one of the problem's, and whether every cost is then whole.
func (u units) costScale(task *grounding.Task) (scale int64, exact bool) {
	grain, dearest := big.NewRat(1, max(task.Lifted.CostScale, 1)), 1.0
	if task.Lifted.HasMetric && !slices.ContainsFunc(task.Actions, func(a grounding.Action) bool { return a.Cost != 0 }) {
		grain = rational.Int(1)
	}
	for i := range task.Actions {
		for _, c := range task.Actions[i].Numeric.Charges {
			grain, dearest = common(grain, u.grain(c.Amount)), max(dearest, math.Abs(rational.Float(c.Amount.Constant)))
			if grain != nil && tooFine(grain) {
				grain = nil
			}
		}
	}
	if grain != nil && (grain.IsInt() || dearest/rational.Float(grain) < maxFixedCost) {
		return grain.Denom().Int64(), task.Numbers.Rest.IsConstant()
	}
	scale = roughScale
	for scale > 1 && dearest*float64(scale) >= maxFixedCost {
		scale /= 10
	}
	return scale, false
}
