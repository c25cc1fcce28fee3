package subgoals

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// scarcity is how many typical actions it is taken to cost, if a stock that nothing renews is short of one action's draw.
const scarcity = 20

// A stock is a condition that should hold when a plan ends: an end of a fluent's range, or a comparison of the goal.
func (r *relaxation) isStock(c int32) bool { return c >= r.literals }

func (r *relaxation) addStocks() {
	for f, fluent := range r.task.Fluents {
		r.addEnd(grounding.Fluent(f), 1, fluent.Range.Least, fluent.Range.Most == fluent.Init)
		r.addEnd(grounding.Fluent(f), -1, fluent.Range.Most, fluent.Range.Least == fluent.Init)
	}
	r.addGoals()
}

// addEnd adds that a fluent stays above a value or, if the sign is negative, below it.
// One that only ever runs down without an end has run out when no condition on it can hold any more.
func (r *relaxation) addEnd(f grounding.Fluent, sign, end float64, oneWay bool) {
	if math.IsInf(end, 0) && oneWay {
		last := math.Inf(1)
		for _, i := range r.task.Readers(f) {
			c := r.conditions[r.task.Comparisons[i].Fact.True()].sum
			if c != nil && len(c.Terms) == 1 && len(c.Products) == 0 && sign*c.Terms[0].Factor > 0 {
				last = min(last, -sign*c.Constant/c.Terms[0].Factor)
			}
		}
		end = sign * last
	}
	if !math.IsInf(end, 0) {
		sum := &numeric.Sum{Constant: -end, Terms: []numeric.Term{{Factor: 1, Fluent: f}}}
		r.conditions = append(r.conditions, condition{sum: sum, sign: sign})
	}
}

// addGoals leaves out those that pull a fluent both ways: to restock one would draw on the other, in turn and without end.
func (r *relaxation) addGoals() {
	var goals []condition
	pulled := make([]bool, 2*len(r.task.Fluents))
	for _, l := range r.task.Logic.Goal {
		if c := r.conditions[l]; c.sum != nil && len(c.sum.Products) == 0 {
			goals = append(goals, c)
			for _, term := range c.sum.Terms {
				pulled[direction(term.Fluent, math.Copysign(1, c.sign*term.Factor))] = true
			}
		}
	}
	torn := func(term numeric.Term) bool {
		return pulled[direction(term.Fluent, -1)] && pulled[direction(term.Fluent, 1)]
	}
	r.conditions = append(r.conditions, slices.DeleteFunc(goals, func(c condition) bool { return slices.ContainsFunc(c.sum.Terms, torn) })...)
}

// stock has prices for a unit.
type stock struct {
	price, scarce float64 // to make it, and if there is no way to
	left          float64 // after the relaxed plan
}

// balance is what it takes to make a relaxed plan produce what it consumes.
type balance struct {
	stocks    []stock    // by condition
	drawn     []int32    // those that some operator may lower
	booked    []float64  // by operator, how many of its runs are in the stocks
	producers []int32    // the operators that have been added for them
	visited   bitset.Set // literals
}

// newBalance prices each stock by its cheapest producer, with what that draws from other stocks.
func (h *Heuristic) newBalance() balance {
	b := balance{stocks: make([]stock, len(h.conditions)), booked: make([]float64, len(h.operators)), visited: bitset.New(int(h.literals))}
	for c := h.literals; int(c) < len(h.conditions); c++ {
		b.stocks[c].price = math.Inf(1)
	}
	for o := range h.operators {
		for _, i := range h.operators[o].draws {
			if s := &b.stocks[i.condition]; i.by < 0 || i.varies() {
				b.drawn = append(b.drawn, i.condition)
				s.price = min(s.price, scarcity*h.typical/max(-orZero(i.by), 1))
				s.scarce = s.price
			}
		}
	}
	slices.Sort(b.drawn)
	b.drawn = slices.Compact(b.drawn)
	for range rounds {
		for o := range h.operators {
			draws, cost := h.operators[o].draws, h.costs[o]
			for _, i := range draws {
				if i.by < 0 {
					cost -= i.by * b.stocks[i.condition].price
				}
			}
			for _, i := range draws {
				if s := &b.stocks[i.condition]; i.by > 0 {
					s.price = min(s.price, cost/i.by)
				}
			}
		}
	}
	return b
}
