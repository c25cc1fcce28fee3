package subgoals

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

const (
	// scarcity is how many typical actions it is taken to cost, if a stock that nothing renews is short of one action's draw.
	scarcity = 20
	// rounds is how often the stocks are gone through.
	rounds = 6
)

// A stock is a condition that must hold when a plan ends: a comparison of the goal, or an end of a fluent's range.
func (r *relaxation) isStock(c int32) bool { return c >= r.literals }

func (r *relaxation) addStocks() {
	for f, fluent := range r.task.Fluents {
		add := func(sign, end float64) {
			if !math.IsInf(end, 0) {
				sum := &numeric.Sum{Constant: -end, Terms: []numeric.Term{{Factor: 1, Fluent: grounding.Fluent(f)}}}
				r.conditions = append(r.conditions, condition{sum: sum, sign: sign})
			}
		}
		add(1, fluent.Range.Least)
		add(-1, fluent.Range.Most)
	}
	// Goals that pull a fluent both ways are no stocks: to restock one would draw on the other, in turn and without end.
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

func orZero(x float64) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return 0
	}
	return x
}

// restock adds to the relaxed plan the producers of each stock that it overdraws, and a price for what stays short.
func (h *Heuristic) restock() {
	for _, c := range h.drawn {
		h.stocks[c].left = h.conditions[c].value(h.state.Values)
	}
	h.producers = h.producers[:0]
	h.book()
	for round, again := 0, true; again && round < rounds; round++ {
		again = false
		h.spent += work.Units(5 * len(h.drawn))
		for _, c := range h.drawn {
			if h.stocks[c].left < 0 {
				produced := h.produce(c)
				again = again || produced
			}
		}
	}
	for _, c := range h.drawn {
		h.unknown += orZero(max(-h.stocks[c].left, 0) * h.stocks[c].price)
	}
	for _, o := range h.order {
		h.booked[o] = 0
	}
}

// book enters in the stocks the runs that are new.
func (h *Heuristic) book() {
	h.spent += work.Units(2 * len(h.order))
	for _, o := range h.order {
		if more := h.counts[o] - h.booked[o]; more > 0 {
			for _, i := range h.operators[o].draws {
				h.stocks[i.condition].left += more * h.yield(i)
			}
			h.booked[o] = h.counts[o]
		}
	}
}

// yield is what one run adds to a stock. An assignment is taken to come when the stock is empty.
func (h *Heuristic) yield(i influence) float64 {
	if h.spent += 5; !i.varies() {
		return i.by
	}
	c, gain := &h.conditions[i.condition], orZero(h.gain(i))
	for j := range h.operators[i.operator].updates {
		if u := &h.operators[i.operator].updates[j]; u.Kind == grounding.Assign && c.sum.Factor(u.Fluent) != 0 {
			return max(gain+max(c.value(h.state.Values), 0), 0)
		}
	}
	return gain
}

// produce adds the cheapest way to make up for a stock, and reports whether there is one.
func (h *Heuristic) produce(c int32) bool {
	for h.open.Len() > 0 {
		h.settleNext()
	}
	s, best, bestTimes, least := &h.stocks[c], int32(none), 0.0, math.Inf(1)
	for _, i := range h.helpers[c] {
		o := i.operator
		if h.spent += 3; h.waits[o].lacks > 0 {
			continue
		}
		yield := h.yield(i)
		if yield <= 0 {
			continue
		}
		times := h.conditions[c].repeats(s.left, yield)
		if cost := h.costToRun(o, times); cost < least {
			best, bestTimes, least = o, times, cost
		}
	}
	if best == none {
		h.unknown, s.left = h.unknown+orZero(-s.left*s.scarce), 0
		return false
	}
	clear(h.visited)
	if short := -max(h.conditions[c].value(h.state.Values), 0) - h.yieldOnTheWay(best, c); short > 0 {
		h.unknown += orZero(short * s.scarce)
	}
	h.include(best, h.counts[best]+bestTimes)
	h.producers = append(h.producers, best)
	h.book()
	return true
}

// costToRun is that of more runs of an operator, with the price of what they overdraw.
func (h *Heuristic) costToRun(o int32, times float64) float64 {
	cost := times * h.costs[o]
	if h.counts[o] == 0 {
		cost += h.waits[o].cost
	}
	for _, i := range h.operators[o].draws {
		s := &h.stocks[i.condition]
		if short := -times*h.yield(i) - max(s.left, 0); short > 0 {
			cost += short * s.price
		}
	}
	return cost
}

// yieldOnTheWay is what it adds to a stock to reach the precondition of an operator.
func (h *Heuristic) yieldOnTheWay(o, c int32) (total float64) {
	for _, l := range h.operators[o].pre {
		n := &h.nodes[l]
		if h.spent += 5; n.supporter == none || h.visited.Has(int32(l)) {
			continue
		}
		h.visited.Add(int32(l))
		total += h.yieldOnTheWay(n.supporter, c)
		for _, i := range h.operators[n.supporter].draws {
			if i.condition == c {
				total += n.times * h.yield(i)
			}
		}
	}
	return total
}
