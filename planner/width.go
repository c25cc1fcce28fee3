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
	random := rand.New(rand.NewPCG(r.seed(w.Copy), 1))
	options, budget, failures := search.WidthOptions{Seed: r.seed(w.Copy)}, widthWork, 0
	r.searchUntilPlan(ctx, w, func(ctx context.Context, space *search.Space) search.Result {
		limited, cancel := work.Limit(ctx, budget)
		defer cancel()
		result := search.BestFirstWidth(limited, space, options)
		if ctx.Err() != nil {
			return result
		}
		options = search.WidthOptions{Seed: random.Uint64(), Deep: !options.Deep}
		if result.Outcome != search.GaveUp {
			budget += budget / 4
		} else if failures++; failures < widthPatience {
			options.Split = r.someGroup(random)
		} else {
			return search.Result{}
		}
		return result
	})
}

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
