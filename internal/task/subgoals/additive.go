package subgoals

import (
	"math"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// maxCost keeps sums finite.
const maxCost = 1e200

// Additive returns h^add: the sum of the costs of the goals. It is infinite only if the state has no plan.
func (h *Heuristic) Additive(s numeric.State) float64 {
	h.begin(s)
	total := 0.0
	for _, l := range h.task.Logic.Goal {
		if reached := h.settle(l); !reached {
			return math.Inf(1)
		}
		total += h.nodes[l].cost
	}
	return total
}

// look begins a call about a state.
func (h *Heuristic) look(s numeric.State) { h.state, h.stale, h.spent = s, true, 20 }

// begin starts Dijkstra's algorithm in a state. A derived fact may be false at no cost.
func (h *Heuristic) begin(s numeric.State) {
	h.look(s)
	h.spent += work.Units(100 + len(h.operators) + 8*len(h.wanted) + len(s.Values) + 30*len(h.charged))
	copy(h.waits, h.idle)
	h.open.Clear()
	for _, o := range h.charged {
		h.costs[o] = h.costIn(s, int(h.operators[o].action))
	}
	h.given = h.given[:0]
	for _, l := range h.wanted {
		if s.Holds(l) || !l.Positive() && h.task.Logic.Derived(l) {
			h.nodes[l], h.given = node{way: way{supporter: none}, settled: true}, append(h.given, l)
			continue
		}
		h.nodes[l] = node{cost: math.Inf(1)}
		if c := &h.conditions[l]; c.sum != nil {
			h.nodes[l].value = c.value(s.Values)
			h.spent += 10
		}
	}
	for _, o := range h.free {
		h.fire(o)
	}
	for _, l := range h.given {
		h.spread(l)
	}
}

// settle goes on until the cost of a literal is known, and reports whether it can be reached.
func (h *Heuristic) settle(l grounding.Literal) (reached bool) {
	for !h.nodes[l].settled {
		if h.open.Len() == 0 {
			h.tryOtherRates()
		}
		if h.open.Len() == 0 {
			return false
		}
		h.settleNext()
	}
	return true
}

func (h *Heuristic) settleNext() {
	if _, l := h.open.Pop(); !h.nodes[l].settled {
		h.nodes[l].settled = true
		h.spread(l)
	}
}

func (h *Heuristic) spread(l grounding.Literal) {
	users, cost := h.users.Of(int32(l)), h.nodes[l].cost
	h.spent += work.Units(5 + 3*len(users))
	for _, o := range users {
		w := &h.waits[o]
		w.cost += cost
		if w.lacks--; w.lacks == 0 {
			h.fire(o)
		}
	}
}

// fire offers what an operator achieves, once its precondition is reached.
func (h *Heuristic) fire(o int32) {
	op, before, cost := &h.operators[o], h.waits[o].cost, h.costs[o]
	h.spent += work.Units(10 + 3*len(op.effects) + 3*len(op.helps))
	for _, l := range op.effects {
		h.offer(l, before+cost, way{o, none, 1, 0})
	}
	for _, i := range op.helps {
		if n := &h.nodes[i.condition]; before+cost < n.cost {
			if gain := h.gain(i); gain > 0 {
				times := h.conditions[i.condition].repeats(n.value, gain)
				h.offer(grounding.Literal(i.condition), before+times*cost, way{o, none, times, 0})
			}
		}
	}
}

// offer records a way to a literal, if it is the best so far.
func (h *Heuristic) offer(l grounding.Literal, cost float64, w way) {
	if n := &h.nodes[l]; cost < n.cost && !n.settled {
		n.cost, n.way = min(cost, maxCost), w
		h.open.Push(queue.Key{Value: int64(math.Float64bits(n.cost))}, l)
		h.spent += 60
	}
}

// gain returns how much an influence adds in the state.
func (h *Heuristic) gain(i influence) float64 {
	if !i.varies() {
		return i.by
	}
	h.refresh()
	return h.gainAt(i, h.state.Values, h.after)
}

func (h *Heuristic) refresh() {
	if h.stale {
		copy(h.after, h.state.Values)
		h.stale, h.spent = false, h.spent+work.Units(len(h.after)/4)
	}
}

// gainAt is gain at other values. It takes a copy of them as scratch space.
func (h *Heuristic) gainAt(i influence, values, scratch []float64) float64 {
	updates, c := h.operators[i.operator].updates, &h.conditions[i.condition]
	h.spent += work.Units(30 + 15*len(updates))
	update(updates, values, scratch)
	gain := c.value(scratch) - c.value(values)
	restore(updates, values, scratch)
	return gain
}
