package search

import (
	"context"

	"github.com/ipplan/ipplan/pddl"
)

// GreedyBestFirst is best-first search by f = h (Doran and Michie 1966).
// It is complete, and expands no state twice. Its plan may cost anything.
func GreedyBestFirst(ctx context.Context, space *Space, options Options) Result {
	f := func(_, h pddl.Cost) pddl.Cost { return h }
	return start(ctx, space, options).bestFirst(strategy{f: f})
}
