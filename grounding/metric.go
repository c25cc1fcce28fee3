package grounding

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/internal/support/rational"
)

// chargeMetric gives each action what it adds to the linear part of the metric, and keeps the rest.
func (in *instantiator) chargeMetric() {
	t, metric := in.task, in.lifted.Numeric.Metric
	if metric == nil || in.options.Cost != nil {
		return
	}
	var used uses
	total, defined := in.expression(metric, nil, &used)
	if !defined {
		in.fail(fmt.Errorf("%s: the metric is undefined", metric.Pos))
		return
	}
	t.Goal = normalize(in.definedness(t.Goal, used))
	tangled, weights := t.tangledFluents(), map[Fluent]*big.Rat{}
	t.Numbers.Rest.Products = total.Products
	for _, term := range total.Terms {
		if tangled[term.Fluent] {
			t.Numbers.Rest.Terms = append(t.Numbers.Rest.Terms, term)
		} else {
			weights[term.Fluent] = term.Factor
		}
	}
	for _, p := range t.numericParts {
		for _, u := range p.Updates {
			if weight := weights[u.Fluent]; weight != nil {
				in.unspent += 2 * arithmeticWork
				p.Charges = append(p.Charges, Charge{u.When, u.gain().Scaled(weight)})
			}
		}
	}
}

// tangledFluents marks those to which some update adds what depends on another update of the same action.
func (t *Task) tangledFluents() []bool {
	tangled := make([]bool, len(t.Numbers.Fluents))
	for _, p := range t.numericParts {
		for i := 1; i < len(p.Updates); i++ {
			if u := p.Updates[i]; u.Fluent == p.Updates[i-1].Fluent && u.Kind != Increase {
				tangled[u.Fluent] = true
			}
		}
	}
	return tangled
}

// gain returns what an update adds to its fluent, if that is not tangled.
func (u *Update) gain() Expression {
	switch before := valueOf(u.Fluent); u.Kind {
	case Assign:
		return u.By.minus(before)
	case Scale:
		return before.times(u.By).minus(before)
	default:
		return u.By
	}
}

// sumCharges makes one charge of those that share their condition, and drops those of 0.
func (p *NumericPart) sumCharges() {
	slices.SortStableFunc(p.Charges, func(x, y Charge) int { return slices.Compare(x.When, y.When) })
	var sums []Charge
	for _, c := range p.Charges {
		if last := len(sums) - 1; last >= 0 && slices.Equal(sums[last].When, c.When) {
			sums[last].Amount = sums[last].Amount.plus(c.Amount)
		} else {
			sums = append(sums, c)
		}
	}
	p.Charges = slices.DeleteFunc(sums, func(c Charge) bool { return c.Amount.isZero() })
}

// mayPay reports whether the charges can be below 0, as far as that shows without a state. The part may be nil.
func (p *NumericPart) mayPay() bool {
	if p == nil {
		return false
	}
	least := zero
	for _, c := range p.Charges {
		if !c.Amount.IsConstant() {
			return true
		}
		if len(c.When) == 0 || c.Amount.Constant.Sign() < 0 {
			least = rational.Add(least, c.Amount.Constant)
		}
	}
	return least.Sign() < 0
}
