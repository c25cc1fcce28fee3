package planner

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/search"
)

const (
	// widthWork is what the first width search gets. Their times vary widely with the ties, so several short ones beat one long one.
	widthWork = work.Second
	// widthPatience is how many width searches may run out of novel states before the worker ends.
	widthPatience = 1000
)

// findFirstByWidth runs width searches with other ties and more work each time. After one that has run out of novel states, the next drops fewer.
func (r *run) findFirstByWidth(ctx context.Context, w *portfolio.Worker) {
	random := rand.New(rand.NewPCG(r.seed(0), 1))
	options, budget := search.WidthOptions{Seed: r.seed(0)}, widthWork
	r.searchUntilPlan(ctx, w, func(ctx context.Context, space *search.Space) search.Result {
		for {
			limited, cancel := work.Limit(ctx, budget)
			result := search.BestFirstWidth(limited, space, options)
			cancel()
			switch {
			case result.Outcome == search.Stopped && ctx.Err() == nil:
				options, budget = search.WidthOptions{Seed: random.Uint64(), Deep: !options.Deep}, budget+budget/4
			case result.Outcome == search.GaveUp && r.widthFailures.Add(1) < widthPatience:
				options = search.WidthOptions{Seed: random.Uint64(), Deep: !options.Deep, Split: r.someGroup(random)}
			default:
				return result
			}
		}
	})
}

// trustInWidth is a factor on that worker's share. It falls with each search that runs out of novel states.
func (r *run) trustInWidth() float64 { return max(4/float64(4+r.widthFailures.Load()), 0.2) }

// someGroup returns a mutex group, each as likely as it is large, or nil.
func (r *run) someGroup(random *rand.Rand) []grounding.Fact {
	groups := r.task.Groups
	at := random.IntN(max(len(slices.Concat(groups...)), 1))
	for _, group := range groups {
		if at -= len(group); at < 0 {
			return group
		}
	}
	return nil
}
