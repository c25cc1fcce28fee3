// Package subgoals estimates the cost of a numeric task by the subgoaling relaxation (Scala, Haslum, Thiébaux and
// Ramírez, JAIR 2020): each condition is achieved by itself, and a comparison by repeating one action often enough.
// Its relaxed plans count those repeats (Scala, Saetti, Serina and Gerevini, ICAPS 2020). No estimate is admissible.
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

// Heuristic evaluates states of one task. It is not safe for concurrent use.
type Heuristic struct {
	*relaxation
	costIn  func(numeric.State, int) float64
	charged []int32   // the operators whose cost depends on the state
	costs   []float64 // of each operator
	typical float64   // the mean of those

	state         numeric.State
	after, second []float64           // the state's values, but while an update is tried
	nodes         []node              // by literal
	given         []grounding.Literal // those that cost nothing
	waits, idle   []wait              // by operator, and as they are before an evaluation
	free          []int32             // the operators without a precondition
	open          queue.Heap[grounding.Literal]
	trails        queue.Heap[trail]
	stale         bool // after is not yet the state's values
	spent         work.Units

	plan
	balance
}

// node is the cheapest known way to a literal.
type node struct {
	cost  float64
	value float64 // of a false comparison
	way
	settled bool
}

// way is to run the supporter so many times. Where that helps only at another rate, the enabler runs first times before it.
// Without an enabler, first is a cost for what is not understood.
type way struct {
	supporter, enabler int32
	times, first       float64
}

// wait is what an operator still lacks, and the cost of the rest of its precondition.
type wait struct {
	cost  float64
	lacks int32
}

// New returns a heuristic for some costs of the actions, which must not be negative.
func New(t *numeric.Task, cost func(action int) float64) *Heuristic {
	h := NewVarying(t, func(_ numeric.State, action int) float64 { return cost(action) })
	h.charged = nil
	return h
}

// NewVarying is [New], but an action with charges is taken to cost what it does in the state that is evaluated.
func NewVarying(t *numeric.Task, cost func(s numeric.State, action int) float64) *Heuristic {
	r, start := relax(t), t.Start()
	h := &Heuristic{
		relaxation: r, costIn: cost, costs: make([]float64, len(r.operators)),
		after: make([]float64, len(t.Fluents)), second: make([]float64, len(t.Fluents)),
		nodes: make([]node, r.literals), waits: make([]wait, len(r.operators)),
	}
	for o, op := range r.operators {
		h.idle = append(h.idle, wait{lacks: int32(len(op.pre))})
		if len(op.pre) == 0 {
			h.free = append(h.free, int32(o))
		}
		if op.action == none {
			continue
		}
		h.costs[o] = cost(start, int(op.action))
		if len(t.Actions[op.action].Charges) > 0 {
			h.charged = append(h.charged, int32(o))
		}
	}
	for _, c := range h.costs[:len(t.Actions)] {
		h.typical += c / float64(len(t.Actions))
	}
	h.plan, h.balance = newPlan(r), h.newBalance()
	h.spent = work.Units(500*len(r.operators) + 150*r.size)
	return h
}

// Work returns about what the last call took, or else the making of the heuristic.
func (h *Heuristic) Work() work.Units { return h.spent }

// Bytes returns about the memory that the heuristic holds.
func (h *Heuristic) Bytes() int64 {
	return int64(250*len(h.operators) + 120*len(h.conditions) + 48*h.size)
}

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
