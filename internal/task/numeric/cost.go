package numeric

import (
	"math"
	"math/big"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// Uncountable is the cost from which sums are no longer exact, since they are kept from overflowing.
	Uncountable = pddl.Cost(1 << 59)
	// Bottomless is the same for negative costs.
	Bottomless = -Uncountable
)

// AddCosts returns a + b, within [Bottomless] and [Uncountable]. A sum that has reached either stays there.
func AddCosts(a, b pddl.Cost) pddl.Cost {
	switch {
	case min(a, b) <= Bottomless:
		return Bottomless
	case max(a, b) >= Uncountable:
		return Uncountable
	}
	return max(Bottomless, min(a+b, Uncountable))
}

func floorCost(r *big.Rat) pddl.Cost {
	if whole := rational.Floor(r).Num(); whole.BitLen() < 60 {
		return pddl.Cost(whole.Int64())
	}
	return pddl.Cost(r.Sign()) * Uncountable
}

// Cost returns what an action costs in a state, rounded down. It is not negative unless [Task.MayFall].
func (t *Task) Cost(s State, action int) pddl.Cost {
	a := &t.Actions[action]
	cost := a.Cost
	for i := range a.Charges {
		if c := &a.Charges[i]; s.HoldsAll(c.When) {
			if amount, exact := c.Amount.quickly(s.Values); exact {
				cost = AddCosts(cost, pddl.Cost(amount))
			} else {
				cost = AddCosts(cost, floorCost(t.exactly(&c.Amount, s.Values)))
			}
		}
	}
	return max(cost, a.Least)
}

// boundCosts finds what each action costs at least, and whether the metric may fall.
func (t *Task) boundCosts(rest grounding.Expression) {
	t.MayFall = !rest.IsConstant()
	ranges := t.Ranges()
	for i := range t.Actions {
		a := &t.Actions[i]
		a.Least = a.Cost
		for j := range a.Charges {
			c := &a.Charges[j]
			least := t.Bound(&c.Amount, ranges, a.Pre, c.When).Least
			if len(c.When) > 0 {
				least = min(least, 0)
			}
			if least = math.Floor(least); least <= -MaxWhole {
				a.Least = Bottomless
			} else {
				a.Least = AddCosts(a.Least, pddl.Cost(min(least, MaxWhole)))
			}
		}
		t.MayFall = t.MayFall || a.Least < 0
	}
}

// ExactCost returns what an action costs in a state, in the problem's own units.
func (t *Task) ExactCost(s State, action int) *big.Rat {
	a := &t.Logic.Actions[action]
	cost := big.NewRat(int64(a.Cost), max(t.Logic.Lifted.CostScale, 1))
	for _, c := range a.Numeric.Charges {
		if s.HoldsAll(c.When) {
			cost.Add(cost, c.Amount.Value(func(f grounding.Fluent) *big.Rat { return t.Value(s, f) }))
		}
	}
	return cost
}

// Rest returns the value of the part of the metric that no action's cost stands for.
func (t *Task) Rest(s State) *big.Rat {
	return t.Logic.Numbers.Rest.Value(func(f grounding.Fluent) *big.Rat { return t.Value(s, f) })
}
