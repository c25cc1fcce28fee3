package subgoals

import (
	"math"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
)

// rounds is how often the stocks are gone through.
const rounds = 6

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
