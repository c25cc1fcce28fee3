package optiplan

import (
	"math"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/solver/modeling"
	"github.com/ipplan/ipplan/internal/support/divisor"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/pddl"
)

// charge puts an action's cost in the objective. The least that a charge can be is part of the
// action's own cost, and what comes on top is a variable that is not negative:
//
//	paid(a,i,t) = times(a,t)·(amount − least), in units of the amount's common factor
func (b *builder) charge(o occurrence) {
	cost := o.Cost
	for i := range o.Charges {
		c, about := &o.Charges[i], []any{o.index, i + 1, o.step + 1}
		unit, amount, within := b.quantity(o, c)
		least, lower := within.Least, 0.0
		if len(c.When) > 0 {
			least = min(least, 0)
		}
		if math.Abs(least*unit) > numeric.MaxWhole {
			least, lower = 0, -mip.Inf
		}
		due := b.repeated(o, b.fires(o, c.When), amount, within, "due", about)
		// Its row makes it whole. For a wide integer with a cost, HiGHS spends most of its time on fixing by reduced costs.
		paid := b.AddVar(lower, mip.Inf, unit, false, "paid", about...)
		b.Equal(modeling.Variable(paid), due.Minus(o.times().Times(least)), "charge", about...)
		cost = numeric.AddCosts(cost, pddl.Cost(least*unit))
	}
	b.Model.Cost[b.x[o.index]] = 0
	b.Model.Cost[o.count] = roundedDown(cost)
}

// quantity returns a charge's common factor, its amount in units of that, and an interval that has the amount wherever it is due.
func (b *builder) quantity(o occurrence, c *numeric.Charge) (unit float64, amount expr, within numeric.Interval) {
	n := b.numbers
	within = n.Bound(&c.Amount, n.layers[o.step].Ranges, o.Pre, c.When)
	if c.Amount.IsConstant() { // it need not be whole, and is then rounded down
		due := math.Floor(within.Least)
		sign := math.Copysign(1, due)
		return min(math.Abs(due), numeric.MaxWhole), modeling.Constant(sign), numeric.Interval{Least: sign, Most: sign}
	}
	factor := int64(math.Abs(c.Amount.Constant))
	for _, term := range c.Amount.Terms {
		factor = divisor.Common(factor, int64(math.Abs(term.Factor)))
	}
	unit, amount = float64(factor), n.sum(o.step, &c.Amount)
	amount.Offset /= unit
	for i := range amount.Terms {
		amount.Terms[i].Coef /= unit
	}
	return unit, amount, numeric.Interval{Least: math.Ceil(within.Least / unit), Most: math.Floor(within.Most / unit)}
}

// chargeRest puts in the objective what a plan adds to the part of the metric that is no action's cost.
func (b *builder) chargeRest() {
	n := b.numbers
	for _, term := range n.Logic.Numbers.Rest.Terms {
		f := term.Fluent
		price := rational.Float(rational.Mul(term.Factor, n.Fluents[f].Unit)) * float64(n.Scale)
		gained := b.AddVar(-mip.Inf, mip.Inf, price, true, "paid", f)
		b.Equal(modeling.Variable(gained), n.values[b.request.Horizon][f].Minus(n.values[0][f]), "charge", f)
	}
}
