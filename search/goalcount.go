package search

import (
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/pddl"
)

// GoalCount is the number of goals that do not hold, each at a cost of 1, as in STRIPS
// (Fikes and Nilsson 1971). It is not admissible: one action may achieve several.
func GoalCount(space *Space) Heuristic {
	return HeuristicFunc(func(s State) pddl.Cost { return space.atUnitCost(unmetGoals(s, space.Task().Goal)) })
}

// atUnitCost returns what so many things cost at 1 each, in the task's units and short of [DeadEnd].
func (s *Space) atUnitCost(count int) pddl.Cost {
	one := pddl.Cost(s.CostScale())
	return min(pddl.Cost(count), (DeadEnd-1)/one) * one
}

func unmetGoals(s State, goal []grounding.Literal) (count int) {
	for _, l := range goal {
		if !s.Holds(l) {
			count++
		}
	}
	return count
}
