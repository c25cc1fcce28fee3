package planner

import (
	"cmp"
	"context"
	"fmt"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

const exhaustedReason = "the search has been through every reachable state"

var errTooManyStates = fmt.Errorf("%w: the search has too many states", memory.ErrLimit)

// findFirst counts actions and not their costs, as LAMA's first search does (Richter and Westphal, JAIR 2010).
func (r *run) findFirst(ctx context.Context, w *portfolio.Worker) {
	r.searchUntilPlan(ctx, w, 1, func(ctx context.Context) search.Result {
		space := r.space()
		options := search.GreedyOptions{Second: search.LandmarkCount(space), Lookahead: true, Explore: true}
		options.Heuristic, options.Seed = r.ff(space, false), r.seed(2+w.Copy)
		return search.LazyGreedy(ctx, space, options)
	})
}

// findFirstPlainly follows hFF alone. On puzzles where all else misleads, that takes a fraction of the states.
func (r *run) findFirstPlainly(ctx context.Context, w *portfolio.Worker) {
	r.searchUntilPlan(ctx, w, 1, func(ctx context.Context) search.Result {
		space := r.space()
		var options search.GreedyOptions
		options.Heuristic, options.Seed = r.ff(space, false), r.seed(1)
		return search.LazyGreedy(ctx, space, options)
	})
}

// searchUntilPlan searches until there is a plan, by this search or any other means. A search that gives up has so many tries.
func (r *run) searchUntilPlan(outer context.Context, w *portfolio.Worker, tries int, try func(context.Context) search.Result) {
	ctx, cancel := r.board.While(outer, withoutPlan)
	defer cancel()
	result := search.Result{Outcome: search.GaveUp}
	for ; tries > 0 && result.Outcome == search.GaveUp && ctx.Err() == nil && r.overlong.Load() == nil; tries-- {
		result = try(ctx)
	}
	switch result.Outcome {
	case search.Found:
		r.offerSequence(outer, w.Author, result.Plan)
	case search.Exhausted:
		r.reportExhaustion(outer)
	case search.TooLarge:
		r.board.RecordObstacle(errTooManyStates)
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
