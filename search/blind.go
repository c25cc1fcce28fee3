package search

import (
	"github.com/ipplan/ipplan/pddl"
)

// Blind knows only whether a state is a goal: it is 0 there, and elsewhere the cost
// of the cheapest action. It is admissible, and makes A* uniform-cost search (Dijkstra 1959).
func Blind(space *Space) Heuristic {
	var cheapest pddl.Cost
	for action := range space.task.Actions {
		if action == 0 || space.cost(action) < cheapest {
			cheapest = space.cost(action)
		}
	}
	return Admissible(HeuristicFunc(func(s State) pddl.Cost {
		if space.IsGoal(s) {
			return 0
		}
		return cheapest
	}))
}
