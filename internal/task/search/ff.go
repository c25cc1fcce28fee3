package search

import (
	"slices"

	"github.com/ipplan/ipplan/internal/task/ground"
)

// costCeiling keeps sums of relaxed costs, which can grow exponentially, from overflowing.
const costCeiling = 1 << 50

// ff is the heuristic of Hoffmann and Nebel: the weight of a plan for the
// relaxed task, made of each proposition's best achiever under additive costs.
type ff struct {
	*relaxed
	fresh []ffOperator

	ops      []ffOperator
	cost     []int64
	achiever []int32
	frontier frontier

	stamp          uint32
	seen           []uint32 // for each proposition
	chosen         []uint32 // for each action
	holding, stack []int32
}

type ffOperator struct {
	cost    int64 // its own weight, plus the costs of the preconditions reached so far
	missing int32
}

func newFF(t *ground.Task, r *relaxed, weight func(action int32) int64) *ff {
	h := &ff{
		relaxed: r, cost: make([]int64, r.props), achiever: make([]int32, r.props),
		seen: make([]uint32, r.props), chosen: make([]uint32, len(t.Actions)),
	}
	for op, a := range r.actions {
		o := ffOperator{missing: int32(len(r.pre.Of(int32(op))))}
		if a >= 0 {
			o.cost = weight(a)
		}
		h.fresh = append(h.fresh, o)
	}
	h.ops = slices.Clone(h.fresh)
	return h
}

// estimate returns the weight of a relaxed plan, or unreached in a dead end.
func (h *ff) estimate(s ground.State) int64 {
	if h.explore(s); h.cost[h.goal] == unreached {
		return unreached
	}
	if h.stamp++; h.stamp == 0 {
		clear(h.seen)
		clear(h.chosen)
		h.stamp = 1
	}
	var total int64
	for h.stack = append(h.stack[:0], h.goal); len(h.stack) > 0; {
		p := h.stack[len(h.stack)-1]
		h.stack = h.stack[:len(h.stack)-1]
		op := h.achiever[p]
		if op < 0 || h.seen[p] == h.stamp {
			continue
		}
		h.seen[p] = h.stamp
		if a := h.actions[op]; a >= 0 && h.chosen[a] != h.stamp {
			h.chosen[a] = h.stamp
			total += h.fresh[op].cost
		}
		h.stack = append(h.stack, h.pre.Of(op)...)
	}
	return total
}

// prefers reports whether an action is in the last relaxed plan.
func (h *ff) prefers(action int32) bool { return h.chosen[action] == h.stamp }

func (h *ff) explore(s ground.State) {
	copy(h.ops, h.fresh)
	for p := range h.cost {
		h.cost[p] = unreached
	}
	h.frontier.reset()
	h.holding = h.relaxed.holding(h.holding[:0], s)
	for _, p := range h.holding {
		h.cost[p], h.achiever[p] = 0, -1
		h.frontier.push(0, p)
	}
	for cost, p, ok := h.frontier.pop(); ok; cost, p, ok = h.frontier.pop() {
		if cost > h.cost[p] {
			continue
		}
		for _, op := range h.users.Of(p) {
			o := &h.ops[op]
			o.cost += cost
			if o.missing--; o.missing > 0 {
				continue
			}
			total := min(o.cost, costCeiling)
			for _, q := range h.post.Of(op) {
				if total < h.cost[q] {
					if h.cost[q], h.achiever[q] = total, op; q == h.goal {
						return
					}
					h.frontier.push(total, q)
				}
			}
		}
	}
}
