package planner

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

// searchCheapest runs A* until its bound meets the best plan, whoever has found that.
func (r *run) searchCheapest(ctx context.Context, w *portfolio.Worker) {
	space, below := r.smallestSpace(), pddl.Cost(math.MaxInt64)
	result := search.LazyAStar(ctx, space, search.LazyOptions{
		Options: search.Options{
			Heuristic: search.LMCut(space), Pruning: search.StubbornSets(space),
			OnBound: func(cost pddl.Cost) { r.board.BoundCost(w.Author, cost) },
		},
		Below: func() pddl.Cost {
			if best := r.board.Now().Best; best != nil {
				below = best.Cost
			}
			return below
		},
	})
	switch {
	case result.Outcome == search.Found:
		r.offerSequence(ctx, w.Author, result.Plan)
	case result.Outcome == search.Exhausted && below == math.MaxInt64:
		r.reportExhaustion(ctx)
	case result.Outcome == search.Exhausted:
		r.board.BoundCost(w.Author, below)
	case result.Outcome == search.TooLarge:
		r.astarOverflowed.Store(true)
		r.board.RecordObstacle(errTooManyStates)
	}
}
