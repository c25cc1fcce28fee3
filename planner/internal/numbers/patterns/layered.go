package patterns

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

const (
	firstBudget, lastBudget = 300 * work.Millisecond, 100 * work.Second
	// maxSlots bounds the length of a pattern.
	maxSlots = 1 << 20
)

// Grow solves patterns of more and more layers, each of which has all actions. Where a program grows too large for its
// share of work, it begins again with more work and more repeats. It ends once that has twice failed to beat a known plan.
func (s *Solver) Grow(ctx context.Context, costToBeat func() pddl.Cost) {
	repeats, fruitless := s.guessRepeats(), 0
	offer := func(sequence []int) {
		fruitless = 0
		s.Offer(sequence)
	}
	for budget := firstBudget; budget <= lastBudget && fruitless < 2 && ctx.Err() == nil; budget, repeats = 3*budget, 2*repeats {
		fruitless++
		for n, failures := 1, 0; failures < 2 && n*len(s.order) <= maxSlots && ctx.Err() == nil; n += (n + 1) / 2 {
			switch s.solve(ctx, s.layers(n, repeats), costToBeat(), 0, budget, offer) {
			case undecided:
				failures++
			case oversized:
				failures = 2
			case settled:
			}
		}
		if costToBeat() == math.MaxInt64 {
			fruitless = 0
		}
	}
}

// layers returns so many copies of the order.
func (c *Catalog) layers(n int, repeats float64) []slot {
	var pattern []slot
	for range n {
		for _, a := range c.order {
			pattern = append(pattern, slot{a, 0, repeats})
		}
	}
	return pattern
}
