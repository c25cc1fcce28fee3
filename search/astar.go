package search

import (
	"context"

	"github.com/ipplan/ipplan/pddl"
)

// AStar is best-first search by f = g + h (Hart, Nilsson and Raphael 1968).
// It is complete, and optimal if the heuristic is [Admissible]. It reopens
// states, so the heuristic need not be consistent.
func AStar(ctx context.Context, space *Space, options Options) Result {
	f := func(g, h pddl.Cost) pddl.Cost { return g + h }
	return start(ctx, space, options).bestFirst(strategy{f: f, reopen: true, bounds: true})
}
