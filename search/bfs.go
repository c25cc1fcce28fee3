package search

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/states"
)

// BreadthFirst expands states in the order in which it meets them (Moore 1959).
// It is complete. Its plan has the fewest actions, and so is optimal if all cost the same.
// The heuristic only estimates the initial state.
func BreadthFirst(ctx context.Context, space *Space, options Options) Result {
	r := start(ctx, space, options)
	if r.isGoal(states.Root) {
		return r.found([]int{}, true)
	}
	// The tree numbers states as it meets them, so it is the queue too.
	for id := states.Root; int(id) < len(r.tree.Nodes); id++ {
		if !r.mayGoOn(0) {
			return r.end(r.halt)
		}
		for _, action := range r.expand(id) {
			child, isNew := r.tree.Add(r.generate(id, action))
			if isNew && r.isGoal(child) {
				return r.found(r.tree.Path(child), uniformCosts(space.task.Actions) && !space.numbers.charges())
			}
		}
	}
	return r.end(Exhausted)
}

func uniformCosts(actions []grounding.Action) bool {
	return !slices.ContainsFunc(actions, func(a grounding.Action) bool { return a.Cost != actions[0].Cost })
}
