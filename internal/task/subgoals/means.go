package subgoals

import (
	"math"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/walk"
)

// farthest is how many literals a search for a means looks at.
const farthest = 40

// means is a way towards a literal: a run, once a precondition holds. The run is empty for a rule.
type means struct {
	pre []grounding.Literal
	walk.Run
	// depth is how many operators deep the nearest one that applies is. It is 0 if this one does.
	depth int32
}

// trail is a false literal that stands in the way of a means.
type trail struct {
	literal grounding.Literal
	first   int32 // the operator of the means
	times   int32
	depth   int32
}

// meansTo picks one for a false literal among some that are needed together.
// It looks only backwards from the literal, so it is far quicker than an estimate, and may find none where there is one.
func (h *Heuristic) meansTo(s numeric.State, l grounding.Literal, needed []grounding.Literal) (_ means, found bool) {
	h.look(s)
	if o, times := h.bestThatApplies(l, needed); o != none {
		return h.meansOf(trail{first: o, times: times}), true
	}
	h.trails.Clear()
	h.trails.Push(queue.Key{}, trail{literal: l, first: none})
	clear(h.visited)
	best, least := trail{first: none}, math.Inf(1)
	for looks := 0; looks < farthest && h.trails.Len() > 0; {
		key, at := h.trails.Pop()
		before := math.Float64frombits(uint64(key.Value))
		if before >= least {
			break
		}
		if h.spent += 40; h.visited.Has(int32(at.literal)) {
			continue
		}
		h.visited.Add(int32(at.literal))
		looks++
		for _, i := range h.helpers[at.literal] {
			times := h.timesFor(i)
			cost, next := before+times*h.costs[i.operator], at
			if times == 0 || cost >= least {
				continue
			}
			if at.first == none {
				next.first, next.times = i.operator, int32(min(times, walk.MaxTimes))
			}
			if applies := h.follow(i.operator, next, cost, least); applies {
				best, least = next, cost
			}
		}
	}
	if best.first == none {
		return means{}, false
	}
	return h.meansOf(best), true
}

func (h *Heuristic) meansOf(t trail) means {
	op := &h.operators[t.first]
	if op.action == none {
		t.times = 0
	}
	return means{op.pre, walk.Run{Action: op.action, Times: t.times}, t.depth}
}

// timesFor returns how often an operator must run for a false literal, or 0 if it does not help now.
func (h *Heuristic) timesFor(i influence) float64 {
	c := &h.conditions[i.condition]
	if h.spent += 8; c.sum == nil {
		return 1
	}
	if gain := h.gain(i); gain > 0 {
		return c.repeats(c.value(h.state.Values), gain)
	}
	return 0
}

// follow queues what an operator lacks, each at a typical cost for the others, and reports whether that is nothing.
func (h *Heuristic) follow(o int32, at trail, cost, limit float64) (applies bool) {
	pre, lacks := h.operators[o].pre, 0
	h.spent += work.Units(4 * len(pre))
	for _, l := range pre {
		if !h.state.Holds(l) {
			lacks++
		}
	}
	at.depth++
	if cost += float64(lacks-1) * h.typical; lacks > 0 && cost < limit {
		for _, at.literal = range pre {
			if !h.state.Holds(at.literal) && !h.visited.Has(int32(at.literal)) {
				h.trails.Push(queue.Key{Value: int64(math.Float64bits(cost))}, at)
				h.spent += 30
			}
		}
	}
	return lacks == 0
}

// bestThatApplies returns the helper of a literal that does most for all that is needed, for its cost.
func (h *Heuristic) bestThatApplies(l grounding.Literal, needed []grounding.Literal) (best, times int32) {
	best, most := none, math.Inf(-1)
	for _, i := range h.helpers[l] {
		op := &h.operators[i.operator]
		if h.spent += 6; !h.state.HoldsAll(op.pre) {
			continue
		}
		n := h.timesFor(i)
		if n == 0 {
			continue
		}
		cost, progress := h.costs[i.operator], 1.0
		if op.action != none && len(h.task.Actions[op.action].Charges) > 0 {
			cost = h.costIn(h.state, int(op.action))
		}
		if h.conditions[l].sum != nil {
			progress, n = h.progress(op, needed, n)
		}
		if worth := progress / (cost + 1e-9); worth > most {
			best, times, most = i.operator, int32(min(n, walk.MaxTimes)), worth
		}
	}
	return best, times
}

// progress returns by how much one run lessens the shortfalls of some comparisons, and for how many of some runs that lasts.
func (h *Heuristic) progress(op *operator, needed []grounding.Literal, times float64) (total, lasts float64) {
	h.refresh()
	update(op.updates, h.state.Values, h.after)
	h.spent += work.Units(15*len(op.updates) + 15*len(needed))
	for _, l := range needed {
		c := &h.conditions[l]
		if c.sum == nil {
			continue
		}
		before, after := c.value(h.state.Values), c.value(h.after)
		total += min(after, 0) - min(before, 0)
		if toZero := before / (before - after); toZero > 0 && after <= 0 == (before < 0) {
			times = min(times, max(math.Floor(toZero), 1))
		}
	}
	restore(op.updates, h.state.Values, h.after)
	return total, times
}

// Rival returns an action that helps with one of the things that an action does, by some choices.
func (h *Heuristic) Rival(action int32, choose func(n int) int) int32 {
	op := &h.operators[action]
	n := len(op.effects) + len(op.helps)
	if n == 0 {
		return action
	}
	var helpers []influence
	if i := choose(n); i < len(op.effects) {
		helpers = h.helpers[op.effects[i]]
	} else {
		helpers = h.helpers[op.helps[i-len(op.effects)].condition]
	}
	if rival := h.operators[helpers[choose(len(helpers))].operator].action; rival != none {
		return rival
	}
	return action
}
