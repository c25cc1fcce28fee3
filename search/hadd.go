package search

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search/internal/relaxed"
)

// HAdd is the sum of the costs of the goals when deletes are ignored, and a set
// of facts costs as much as all its members (Bonet and Geffner, AIJ 2001):
//
//	h(p) = 0                                          if p holds
//	h(p) = min cost(a) + Σ h(q) over q in pre(a)      over the a that add p
//
// It is not admissible: an action that serves several facts is counted for each.
func HAdd(space *Space) Heuristic {
	if space.numbers != nil {
		return space.numbers.bySubgoals((*subgoals.Heuristic).Additive)
	}
	return newHAdd(space.relaxed(), space.cost)
}

type hadd struct {
	metered
	*relaxed.Task
	initial []addOperator

	ops      []addOperator
	cost     []int64 // for each proposition
	achiever []int32 // for each proposition, its cheapest operator, or -1 if it holds
	holding  []int32
	open     queue.Buckets
}

type addOperator struct {
	cost    int64 // its own, plus those of the preconditions reached so far
	missing int32 // preconditions
}

func newHAdd(t *relaxed.Task, weight func(action int) pddl.Cost) *hadd {
	h := &hadd{metered: newMetered(), Task: t, cost: make([]int64, t.Props), achiever: make([]int32, t.Props)}
	for op, cost := range t.Weights(weight) {
		h.initial = append(h.initial, addOperator{cost, int32(len(t.Pre.Of(int32(op))))})
	}
	h.ops = slices.Clone(h.initial)
	return h
}

// Estimate is Dijkstra's algorithm, in Knuth's generalisation (1977) to sums over preconditions.
func (h *hadd) Estimate(s State) pddl.Cost {
	h.meter.Spend(explorationWork(h.Task))
	copy(h.ops, h.initial)
	for p := range h.cost {
		h.cost[p] = unreached
	}
	h.open.Clear()
	h.holding = h.Holding(h.holding[:0], s.bits)
	for _, p := range h.holding {
		h.cost[p], h.achiever[p] = 0, -1
		h.open.Push(0, p)
	}
	for cost, p, ok := h.open.Pop(); ok; cost, p, ok = h.open.Pop() {
		if cost > h.cost[p] {
			continue
		}
		for _, op := range h.Users.Of(p) {
			o := &h.ops[op]
			o.cost = min(o.cost+cost, ceiling)
			o.missing--
			if o.missing > 0 {
				continue
			}
			for _, q := range h.Post.Of(op) {
				if o.cost < h.cost[q] {
					h.cost[q], h.achiever[q] = o.cost, op
					if q == h.Goal { // it has no other achiever
						return pddl.Cost(o.cost)
					}
					h.open.Push(o.cost, q)
				}
			}
		}
	}
	return DeadEnd
}
