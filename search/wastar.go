package search

import (
	"context"

	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// DefaultWeight is that of [WeightedAStar] unless another is given.
const DefaultWeight = 2

// WeightedAStar is best-first search by f = g + w·h (Pohl 1970). It is complete.
// If the heuristic is [Admissible], the plan costs at most w times the optimum,
// and is optimal for a w up to 1.
func WeightedAStar(ctx context.Context, space *Space, options Options) Result {
	w := options.Weight
	if !(w > 0) {
		w = DefaultWeight
	}
	f := func(g, h pddl.Cost) pddl.Cost { return g + weigh(w, h) }
	return start(ctx, space, options).bestFirst(strategy{f: f, reopen: true, bounds: w <= 1})
}

// weigh returns w·h, rounded down to a whole cost.
func weigh(w float64, h pddl.Cost) pddl.Cost {
	if w == 1 || h == 0 {
		return h
	}
	product := pddl.Cost(min(w*float64(h), float64(ground.Uncountable)))
	if w < 1 {
		return min(product, h) // a float may round a large h up
	}
	return product
}
