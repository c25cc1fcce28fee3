package search

import (
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search/internal/relaxed"
)

// FF is the cost of a plan for the task without deletes (Hoffmann and Nebel,
// JAIR 2001). The plan is made backward from the goal, of each fact's cheapest
// achiever under [HAdd] (Keyder and Geffner, ECAI 2008), and its actions are the
// [Helpful] ones. It is not admissible. Where a cost is over a million times their
// common divisor, the achievers are chosen by rounded costs.
func FF(space *Space) Heuristic {
	if space.numbers != nil {
		return space.numbers.bySubgoals((*subgoals.Heuristic).RelaxedPlan)
	}
	return WeightedFF(space, func(cost pddl.Cost) pddl.Cost { return cost })
}

// WeightedFF is [FF] with a weight in place of each action's cost. A dearer action must weigh
// no less. With 1 for each, it estimates the length of a plan, which often leads to one sooner.
func WeightedFF(space *Space, weight func(cost pddl.Cost) pddl.Cost) Heuristic {
	return newFF(space, weight)
}

func newFF(space *Space, weight func(cost pddl.Cost) pddl.Cost) *ff {
	return &ff{newMetered(), relaxed.NewPlanner(space.circuit().Weigh(weight), len(space.task.Actions))}
}

type ff struct {
	metered
	planner *relaxed.Planner
}

func (h *ff) Estimate(s State) pddl.Cost {
	weight, solvable := h.planner.Solve(s.bits)
	h.meter.Spend(h.planner.Work)
	if !solvable {
		return DeadEnd
	}
	return weight
}

func (h *ff) IsHelpful(action int) bool { return h.planner.Uses(action) }
