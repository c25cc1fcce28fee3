package search

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// unreached is the cost of what cannot be had.
const unreached = math.MaxInt64

// lmcut is the landmark-cut heuristic of Helmert and Domshlak. It finds sets
// of actions that every plan must draw on, and shares the costs out among them.
type lmcut struct {
	*relaxed
	achievers csr.Lists
	fresh     []cutOperator // before any evaluation

	ops      []cutOperator
	hmax     []int64
	zone     []uint32 // for each proposition, the mark of the last zone it was in
	mark     uint32
	frontier frontier

	holding, stack, cut []int32
}

type cutOperator struct {
	cost      int64
	reached   int64 // the hmax of the supporter
	missing   int32
	supporter int32 // the dearest precondition, or -1
}

func newLMCut(t *ground.Task) *lmcut {
	r := relax(t, false)
	h := &lmcut{relaxed: r, hmax: make([]int64, r.props), zone: make([]uint32, r.props)}
	for op, a := range r.actions {
		o := cutOperator{missing: int32(len(r.pre.Of(int32(op)))), supporter: -1}
		if a >= 0 {
			o.cost = int64(t.Actions[a].Cost)
		}
		h.fresh = append(h.fresh, o)
	}
	h.ops = slices.Clone(h.fresh)
	h.achievers = csr.Build(r.props, func(add func(key, item int32)) {
		for op := range int32(len(r.actions)) {
			for _, p := range r.post.Of(op) {
				add(p, op)
			}
		}
	})
	return h
}

// estimate returns a lower bound on the cost from a state to the goal, or
// unreached. It stops early, with a weaker bound, if ctx ends. If
// found is set, it sees the operators of each landmark.
func (h *lmcut) estimate(ctx context.Context, s ground.State, found func(cut []int32)) int64 {
	h.holding = h.relaxed.holding(h.holding[:0], s)
	if h.explore(); h.hmax[h.goal] == unreached {
		return unreached
	}
	var total int64
	for h.hmax[h.goal] > 0 && total < int64(ground.Uncountable) && (len(h.ops) < 1<<14 || ctx.Err() == nil) {
		h.findCut()
		least := int64(unreached)
		for _, op := range h.cut {
			least = min(least, h.ops[op].cost)
		}
		if total += least; found != nil {
			found(h.cut)
		}
		h.cheapen(least)
	}
	return total
}

func (h *lmcut) offer(op int32, cost int64) {
	cost = min(cost, int64(ground.Uncountable))
	for _, p := range h.post.Of(op) {
		if cost < h.hmax[p] {
			h.hmax[p] = cost
			h.frontier.push(cost, p)
		}
	}
}

// explore computes hmax: the cost of each proposition's dearest necessary chain.
func (h *lmcut) explore() {
	copy(h.ops, h.fresh)
	for p := range h.hmax {
		h.hmax[p] = unreached
	}
	for _, p := range h.holding {
		h.hmax[p] = 0
		h.frontier.push(0, p)
	}
	for cost, p, ok := h.frontier.pop(); ok; cost, p, ok = h.frontier.pop() {
		if cost > h.hmax[p] {
			continue
		}
		for _, op := range h.users.Of(p) {
			o := &h.ops[op]
			if o.missing--; o.missing == 0 {
				o.supporter, o.reached = p, cost
				h.offer(op, cost+o.cost)
			}
		}
	}
}

// findCut finds the operators that lead from what the state reaches into the
// zone from which the goal is free.
func (h *lmcut) findCut() {
	if h.mark += 2; h.mark == 0 {
		clear(h.zone)
		h.mark = 2
	}
	goalZone, before := h.mark, h.mark+1
	h.zone[h.goal] = goalZone
	stack := append(h.stack[:0], h.goal)
	for len(stack) > 0 {
		p := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, op := range h.achievers.Of(p) {
			if o := &h.ops[op]; o.cost == 0 && o.supporter >= 0 && h.zone[o.supporter] != goalZone {
				h.zone[o.supporter] = goalZone
				stack = append(stack, o.supporter)
			}
		}
	}
	h.cut = h.cut[:0]
	for _, p := range h.holding {
		h.zone[p] = before
	}
	for stack = append(stack, h.holding...); len(stack) > 0; {
		p := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
	operators:
		for _, op := range h.users.Of(p) {
			if h.ops[op].supporter != p {
				continue
			}
			post := h.post.Of(op)
			for _, q := range post {
				if h.zone[q] == goalZone {
					h.cut = append(h.cut, op)
					continue operators
				}
			}
			for _, q := range post {
				if h.zone[q] != before {
					h.zone[q] = before
					stack = append(stack, q)
				}
			}
		}
	}
	h.stack = stack
}

// cheapen takes an amount off the operators of the cut, and repairs hmax.
func (h *lmcut) cheapen(amount int64) {
	for _, op := range h.cut {
		o := &h.ops[op]
		o.cost -= amount
		h.offer(op, o.reached+o.cost)
	}
	for cost, p, ok := h.frontier.pop(); ok; cost, p, ok = h.frontier.pop() {
		if cost > h.hmax[p] {
			continue
		}
		for _, op := range h.users.Of(p) {
			o := &h.ops[op]
			if o.supporter != p || o.reached <= cost {
				continue
			}
			for _, q := range h.pre.Of(op) {
				if h.hmax[q] > h.hmax[o.supporter] {
					o.supporter = q
				}
			}
			if now := h.hmax[o.supporter]; now != o.reached {
				o.reached = now
				h.offer(op, now+o.cost)
			}
		}
	}
}

// Landmarks returns sets of actions such that every plan has one of each, and
// the lower bound on cost that they give.
func (s *Space) Landmarks(ctx context.Context) (landmarks [][]int, bound pddl.Cost) {
	h := newLMCut(s.task)
	estimate := h.estimate(ctx, s.task.Start(), func(cut []int32) {
		landmark := make([]int, len(cut))
		for i, op := range cut {
			landmark[i] = int(h.actions[op])
		}
		landmarks = append(landmarks, landmark)
	})
	if estimate == unreached {
		return nil, 0
	}
	return landmarks, pddl.Cost(estimate)
}
