package planner

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/search"
)

const (
	// widthPatience is how many states the first width search may make in vain. Their
	// times vary widely with the ties, so several short searches beat one long one.
	widthPatience = 1_500_000
	// maxWidthSearches is where the worker ends.
	maxWidthSearches = 200
)

// findFirstByWidth runs width searches with other ties each time. After one that has
// run out of patience the next has more, and after one that has run out of novel states the next drops fewer.
func (r *run) findFirstByWidth(ctx context.Context, w *portfolio.Worker) {
	random := rand.New(rand.NewPCG(r.seed(0), 1))
	options := search.WidthOptions{Seed: r.seed(0), Patience: widthPatience}
	r.searchUntilPlan(ctx, w, maxWidthSearches, func(ctx context.Context) search.Result {
		result := search.BestFirstWidth(ctx, r.smallestSpace(), options)
		r.widthFailures.Add(1)
		options.Seed, options.Deep, options.Split = random.Uint64(), !options.Deep, nil
		if result.Generated > options.Patience {
			options.Patience += options.Patience / 4
		} else {
			options.Split = r.someGroup(random)
		}
		return result
	})
}

// trustInWidth is a factor on that worker's share. It falls with each search that gives up.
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
