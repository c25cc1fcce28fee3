package search

import (
	"github.com/ipplan/ipplan/pddl"
)

// FF is the cost of a plan for the task without deletes (Hoffmann and Nebel,
// JAIR 2001). The plan is made backward from the goal, of each fact's cheapest
// achiever under [HAdd] (Keyder and Geffner, ECAI 2008), and its actions are the
// [Helpful] ones. It is not admissible.
func FF(space *Space) Heuristic { return WeightedFF(space, space.cost) }

// WeightedFF is [FF] with weights in place of the actions' costs. With 1 for
// each, it estimates the length of a plan, which often leads to one sooner.
func WeightedFF(space *Space, weight func(action int) pddl.Cost) Heuristic {
	t := space.relaxed()
	return &ff{hadd: newHAdd(t, weight), supported: make([]int64, t.Props), chosen: make([]int64, len(space.task.Actions))}
}

type ff struct {
	*hadd
	// round numbers the estimates. The lists hold the last in which a proposition, or an action, was in the plan.
	round             int64
	supported, chosen []int64
	subgoals          []int32
}

func (h *ff) Estimate(s State) pddl.Cost {
	h.round++
	if h.hadd.Estimate(s) == DeadEnd {
		return DeadEnd
	}
	var total int64
	h.subgoals = append(h.subgoals[:0], h.Goal)
	for i := 0; i < len(h.subgoals); i++ {
		p := h.subgoals[i]
		op := h.achiever[p]
		if op < 0 || h.supported[p] == h.round {
			continue
		}
		h.supported[p] = h.round
		if a := h.Actions[op]; a >= 0 && h.chosen[a] != h.round {
			h.chosen[a] = h.round
			total = min(total+h.initial[op].cost, ceiling)
		}
		h.subgoals = append(h.subgoals, h.Pre.Of(op)...)
	}
	return pddl.Cost(total)
}

func (h *ff) IsHelpful(action int) bool { return h.chosen[action] == h.round }
