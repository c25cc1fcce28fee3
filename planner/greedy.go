package planner

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

const exhaustedReason = "the search has been through every reachable state"

// shortestRound is how many states the shortest of the restarted searches may estimate.
const shortestRound = 8_000

var errTooManyStates = fmt.Errorf("%w: the search has too many states", memory.ErrLimit)

// findFirst counts actions and not their costs, as LAMA's first search does (Richter and Westphal, JAIR 2010).
func (r *run) findFirst(ctx context.Context, w *portfolio.Worker) {
	r.searchUntilPlan(ctx, w, func(ctx context.Context, space *search.Space) search.Result {
		options := search.GreedyOptions{Second: search.LandmarkCount(space), Lookahead: true, Explore: true}
		options.Heuristic, options.Seed = r.ff(space, false), r.seed(2+w.Copy)
		return search.LazyGreedy(ctx, space, options)
	})
}

// findFirstPlainly follows hFF alone. On puzzles where all else misleads, that takes a fraction of the states.
func (r *run) findFirstPlainly(ctx context.Context, w *portfolio.Worker) {
	r.searchUntilPlan(ctx, w, func(ctx context.Context, space *search.Space) search.Result {
		var options search.GreedyOptions
		options.Heuristic, options.Seed = r.ff(space, false), r.seed(1)
		return search.LazyGreedy(ctx, space, options)
	})
}

// findFirstByRestarts runs short greedy searches with other ties and heuristics each time. An early
// mistake can cost one search any time, and Luby's lengths (1993) come close to the best for any such risk.
func (r *run) findFirstByRestarts(ctx context.Context, w *portfolio.Worker) {
	random, round := rand.New(rand.NewPCG(r.seed(0), 2)), 0
	r.searchUntilPlan(ctx, w, func(ctx context.Context, space *search.Space) search.Result {
		round++
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		options, most := search.GreedyOptions{Explore: true}, shortestRound*luby(round)
		options.Heuristic, options.Seed = r.ff(space, round%4 == 0), random.Uint64()
		if round%2 == 1 {
			options.Second = search.LandmarkCount(space)
		}
		options.OnCounts = func(counts search.Counts) {
			if counts.Evaluated > most {
				cancel()
			}
		}
		return search.LazyGreedy(ctx, space, options)
	})
}

// luby returns term n, from 1, of 1 1 2 1 1 2 4 1 1 2 and so on.
func luby(n int) int64 {
	half := 1 << (bits.Len(uint(n)) - 1)
	if n == 2*half-1 {
		return int64(half)
	}
	return luby(n - half + 1)
}

// searchUntilPlan searches until there is a plan, by this search or any other means.
// It starts again where the search is stopped, as it is when the task has been narrowed.
func (r *run) searchUntilPlan(outer context.Context, w *portfolio.Worker, try func(context.Context, *search.Space) search.Result) {
	seeking, cancel := r.board.While(outer, withoutPlan)
	defer cancel()
	for seeking.Err() == nil && r.overlong.Load() == nil {
		ctx, cancel := r.untilNarrowed(seeking)
		result := try(ctx, r.smallestSpace())
		cancel()
		switch result.Outcome {
		case search.Found:
			r.offerSequence(outer, w.Author, result.Plan)
			return
		case search.GaveUp:
			return
		case search.Exhausted:
			r.reportExhaustion(outer)
			return
		case search.TooLarge:
			r.board.RecordObstacle(errTooManyStates)
			return
		}
	}
}

// reportExhaustion posts that a complete search has found no plan. Mutexes give the better reason, where they give one.
func (r *run) reportExhaustion(ctx context.Context) {
	r.board.Unsolvable(cmp.Or(r.graph(ctx).unsolvable, exhaustedReason))
}

// ff returns the FF heuristic, which counts actions or weighs them by their costs.
func (r *run) ff(space *search.Space, byCost bool) search.Heuristic {
	if !byCost {
		return search.WeightedFF(space, func(pddl.Cost) pddl.Cost { return 1 })
	}
	surcharge := r.surcharge()
	return search.WeightedFF(space, func(cost pddl.Cost) pddl.Cost { return cost + surcharge })
}

// surcharge keeps free actions from leading a search on without end. It is a
// small part of the cheapest action that is not free, or 0 if none is free.
func (r *run) surcharge() pddl.Cost {
	free, least := false, pddl.Cost(0)
	for i := range r.task.Actions {
		cost := r.task.Actions[i].Cost
		free = free || cost == 0
		if cost > 0 && (least == 0 || cost < least) {
			least = cost
		}
	}
	if !free {
		return 0
	}
	return max(least/8, 1)
}
