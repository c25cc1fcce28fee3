package patterns

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

const (
	firstBudget, lastBudget = 300 * work.Millisecond, 100 * work.Second
	// maxSlots bounds the length of a pattern.
	maxSlots = 1 << 20
)

// Grow solves patterns of more and more layers, each of which has all actions. Where the programs grow too hard, it goes
// back to the first of those with more work and, until there is a plan, more repeats. It ends once that has twice failed to beat a known plan.
func (s *Solver) Grow(ctx context.Context, costToBeat func() pddl.Cost) {
	limit, first, fruitless := s.guessCaps(), 1, 0
	offer := func(sequence []int) {
		fruitless = 0
		s.Offer(sequence)
	}
	for budget := firstBudget; budget <= lastBudget && fruitless < 2 && ctx.Err() == nil; budget *= 3 {
		fruitless++
		for n, failures := first, 0; failures < 2 && n*len(s.order) <= maxSlots && ctx.Err() == nil; n += (n + 1) / 2 {
			switch s.solve(ctx, s.layers(n, limit), costToBeat(), 0, budget, offer) {
			case settled:
				first = n + (n+1)/2
			case undecided:
				failures++
			case oversized:
				failures = 2
			}
		}
		if costToBeat() == math.MaxInt64 {
			limit, fruitless = caps{2 * limit.repeats, 2 * limit.stride}, 0
		}
	}
}

// layers returns so many copies of the order.
func (c *Catalog) layers(n int, limit caps) []slot {
	var layer []slot
	for _, a := range c.order {
		layer = append(layer, c.optional(a, 0, limit))
	}
	return slices.Repeat(layer, n)
}
