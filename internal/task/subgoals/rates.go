package subgoals

import (
	"math"

	"github.com/ipplan/ipplan/grounding"
)

// lastResort is how many typical actions it is taken to need, before an operator helps in a way that is not understood.
const lastResort = 50

// tryOtherRates offers the comparisons that no reached operator helps in this state, though one might in another.
// Each is offered at some cost, so that what stays out of reach is truly so.
func (h *Heuristic) tryOtherRates() {
	h.refresh()
	copy(h.second, h.state.Values)
	for _, l := range h.wanted {
		if h.nodes[l].settled || h.conditions[l].sum == nil {
			continue
		}
		for _, i := range h.helpers[l] {
			if h.spent += 3; h.waits[i.operator].lacks == 0 {
				h.tryRatesOf(i)
			}
		}
	}
}

// tryRatesOf tries each operator that changes a fluent on which an influence may depend.
func (h *Heuristic) tryRatesOf(i influence) {
	l, o := grounding.Literal(i.condition), i.operator
	surcharge := lastResort * h.typical * (1 + math.Log1p(h.shortfall(l)))
	h.offer(l, h.waits[o].cost+h.costs[o]+surcharge, way{supporter: o, times: 1, enabler: none, first: surcharge})
	now := h.gain(i)
	try := func(f grounding.Fluent) {
		for _, changer := range h.changers.Of(int32(f)) {
			if h.spent += 3; h.waits[changer].lacks == 0 && h.waits[o].cost+h.waits[changer].cost < h.nodes[l].cost {
				h.tryRate(i, now, changer)
			}
		}
	}
	for j := range h.operators[o].updates {
		h.operators[o].updates[j].By.EachFluent(try)
	}
	if sum := h.conditions[l].sum; len(sum.Products) > 0 {
		sum.EachFluent(try)
	}
}

// shortfall is by how much a false comparison fails. It is finite.
func (h *Heuristic) shortfall(l grounding.Literal) float64 {
	if by := -h.nodes[l].value; by > 0 {
		return min(by, maxCost)
	}
	return 0
}

// tryRate takes each run of the changer to raise the gain as much as the first does.
func (h *Heuristic) tryRate(i influence, now float64, changer int32) {
	updates, l, o := h.operators[changer].updates, grounding.Literal(i.condition), i.operator
	update(updates, h.state.Values, h.second)
	update(updates, h.state.Values, h.after)
	slope := h.gainAt(i, h.second, h.after) - now
	restore(updates, h.state.Values, h.second)
	restore(updates, h.state.Values, h.after)
	if slope > 0 {
		first := (&condition{strict: true}).repeats(now, slope)
		times := h.conditions[l].repeats(h.nodes[l].value, slope)
		h.offer(l, h.waits[o].cost+times*h.costs[o]+h.waits[changer].cost+first*h.costs[changer], way{o, changer, times, first})
	}
}
