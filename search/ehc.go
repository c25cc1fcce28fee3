package search

import (
	"context"

	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
)

// EnforcedHillClimbing searches breadth first for a state with a lower estimate,
// moves there for good, and starts again (Hoffmann and Nebel, JAIR 2001).
// It follows all actions, helpful or not. It is incomplete: a move may lead
// into a dead end that the heuristic does not see.
func EnforcedHillClimbing(ctx context.Context, space *Space, options Options) Result {
	r := start(ctx, space, options)
	plan, h := []int{}, r.counts.InitialH
	if h == DeadEnd {
		return r.end(GaveUp)
	}
	for !r.isGoal(states.Root) {
		better, estimate, outcome := r.improveOn(h)
		if outcome != Found {
			return r.end(outcome)
		}
		plan, h = append(plan, r.tree.Path(better)...), estimate
		r.tree = states.NewTree(space.task, r.tree.State(better))
	}
	return r.found(plan, false)
}

// improveOn returns the state nearest to the root that is a goal, or has an estimate below h.
func (r *run) improveOn(h pddl.Cost) (states.ID, pddl.Cost, Outcome) {
	for open := []states.ID{states.Root}; len(open) > 0; open = open[1:] {
		for _, action := range r.expand(open[0]) {
			if !r.mayGoOn(4 * int64(cap(r.tree.Nodes))) {
				return 0, 0, r.halt
			}
			child, isNew := r.tree.Add(r.generate(open[0], action))
			if !isNew {
				continue
			}
			estimate := r.estimate(child)
			if estimate < h || r.isGoal(child) {
				return child, estimate, Found
			}
			if estimate != DeadEnd {
				open = append(open, child)
			}
		}
	}
	return 0, 0, GaveUp
}
