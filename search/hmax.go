package search

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search/internal/relaxed"
)

const (
	// unreached is the cost of a proposition that the relaxed task cannot achieve.
	unreached = int64(DeadEnd)
	// ceiling is where sums of relaxed costs stop, short of overflow.
	ceiling = int64(ground.Uncountable)
)

// HMax is the cost of the dearest goal when deletes are ignored, and a set of
// facts costs as much as its dearest member (Bonet and Geffner, AIJ 2001):
//
//	h(p) = 0                                            if p holds
//	h(p) = min cost(a) + max h(q) over q in pre(a)      over the a that add p
//
// It is admissible.
func HMax(space *Space) Heuristic {
	if n := space.numbers; n != nil {
		return Admissible(n.heuristic(n.graph().NewEstimator().HMax))
	}
	return Admissible(newHMax(space, space.relaxed()))
}

type hmax struct {
	metered
	*relaxed.Task
	initial []maxOperator

	ops     []maxOperator
	cost    []int64 // for each proposition
	holding []int32
	open    queue.Buckets
}

type maxOperator struct {
	cost      int64
	reached   int64 // the cost of the supporter
	missing   int32 // preconditions
	supporter int32 // the dearest precondition, or -1 while some are missing
}

func newHMax(space *Space, t *relaxed.Task) *hmax {
	h := &hmax{metered: newMetered(), Task: t, cost: make([]int64, t.Props)}
	for op, cost := range t.Weights(space.cost) {
		h.initial = append(h.initial, maxOperator{cost: cost, missing: int32(len(t.Pre.Of(int32(op)))), supporter: -1})
	}
	h.ops = slices.Clone(h.initial)
	return h
}

// Estimate is Dijkstra's algorithm: propositions leave the queue cheapest first,
// so the last precondition of an operator to leave is its dearest.
func (h *hmax) Estimate(s State) pddl.Cost {
	h.meter.Spend(explorationWork(h.Task))
	copy(h.ops, h.initial)
	for p := range h.cost {
		h.cost[p] = unreached
	}
	h.holding = h.Holding(h.holding[:0], s.bits)
	for _, p := range h.holding {
		h.cost[p] = 0
		h.open.Push(0, p)
	}
	for cost, p, ok := h.open.Pop(); ok; cost, p, ok = h.open.Pop() {
		if cost > h.cost[p] {
			continue
		}
		for _, op := range h.Users.Of(p) {
			o := &h.ops[op]
			o.missing--
			if o.missing == 0 {
				o.supporter, o.reached = p, cost
				h.achieve(op, cost+o.cost)
			}
		}
	}
	return pddl.Cost(h.cost[h.Goal])
}

// achieve offers the effects of an operator at a cost.
func (h *hmax) achieve(op int32, cost int64) {
	cost = min(cost, ceiling)
	for _, p := range h.Post.Of(op) {
		if cost < h.cost[p] {
			h.cost[p] = cost
			h.open.Push(cost, p)
		}
	}
}

// explorationWork is about what one pass over a relaxed task takes.
func explorationWork(t *relaxed.Task) work.Units { return work.Units(20 * (len(t.Actions) + 50)) }
