package search

import (
	"context"

	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/pddl"
)

// LMCut is the landmark-cut heuristic (Helmert and Domshlak, ICAPS 2009). It
// finds a set of actions of which every plan has one, counts the cheapest, takes
// that much off them all, and goes on until [HMax] is 0. It is admissible.
// It ignores the conditions of effects, and without those is at least HMax.
func LMCut(space *Space) Heuristic {
	if n := space.numbers; n != nil {
		return Admissible(n.heuristic(n.graph().NewEstimator().LMCut))
	}
	return Admissible(newLMCut(space))
}

// Landmarks returns the sets of actions that [LMCut] finds in the initial state,
// and its estimate, which may be [DeadEnd]. If ctx ends first there are fewer, and it is lower.
func Landmarks(ctx context.Context, space *Space) (landmarks [][]int, estimate pddl.Cost) {
	h := newLMCut(space)
	h.attach(ctx)
	h.onCut = func(cut []int32) {
		landmark := make([]int, len(cut))
		for i, op := range cut {
			landmark[i] = int(h.Actions[op])
		}
		landmarks = append(landmarks, landmark)
	}
	estimate = h.Estimate(space.Start())
	return landmarks, estimate
}

type lmcut struct {
	*hmax
	achievers csr.Lists // for each proposition
	onCut     func(operators []int32)

	zone       []uint32 // for each proposition, the mark of the last zone it was in
	mark       uint32
	stack, cut []int32
}

func newLMCut(space *Space) *lmcut {
	t := space.unsplit()
	achievers := csr.Build(t.Props, func(add func(key, item int32)) {
		for op := range int32(len(t.Actions)) {
			for _, p := range t.Post.Of(op) {
				add(p, op)
			}
		}
	})
	return &lmcut{hmax: newHMax(space, t), achievers: achievers, zone: make([]uint32, t.Props)}
}

// Estimate stops early, with a weaker bound, if the context of its search ends.
func (h *lmcut) Estimate(s State) pddl.Cost {
	if h.hmax.Estimate(s) == DeadEnd {
		return DeadEnd
	}
	var total int64
	for h.cost[h.Goal] > 0 && total < ceiling && h.ctx.Err() == nil {
		h.findCut()
		least := unreached
		for _, op := range h.cut {
			least = min(least, h.ops[op].cost)
		}
		total += least
		if h.onCut != nil {
			h.onCut(h.cut)
		}
		h.cheapen(least)
		h.meter.Spend(explorationWork(h.Task) * 5 / 4)
	}
	return pddl.Cost(min(total, ceiling))
}

// findCut finds the operators that lead from what the state reaches into the
// zone from which the goal is free.
func (h *lmcut) findCut() {
	h.mark += 2
	if h.mark == 0 {
		clear(h.zone)
		h.mark = 2
	}
	goalZone, before := h.mark, h.mark+1
	h.zone[h.Goal] = goalZone
	stack := append(h.stack[:0], h.Goal)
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
	stack = append(stack, h.holding...)
	for len(stack) > 0 {
		p := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
	operators:
		for _, op := range h.Users.Of(p) {
			if h.ops[op].supporter != p {
				continue
			}
			post := h.Post.Of(op)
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
		h.achieve(op, o.reached+o.cost)
	}
	for cost, p, ok := h.open.Pop(); ok; cost, p, ok = h.open.Pop() {
		if cost > h.cost[p] {
			continue
		}
		for _, op := range h.Users.Of(p) {
			o := &h.ops[op]
			if o.supporter != p || o.reached <= cost {
				continue
			}
			for _, q := range h.Pre.Of(op) {
				if h.cost[q] > h.cost[o.supporter] {
					o.supporter = q
				}
			}
			if now := h.cost[o.supporter]; now != o.reached {
				o.reached = now
				h.achieve(op, now+o.cost)
			}
		}
	}
}
