package planner

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/task/shared"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

func (r *run) searchWithLMCut(ctx context.Context, w *portfolio.Worker) {
	r.searchCheapest(ctx, w, search.LMCut)
}

func (r *run) searchWithAbstractions(ctx context.Context, w *portfolio.Worker) {
	r.searchCheapest(ctx, w, search.Abstractions)
}

// searchCheapest runs A* with stubborn sets and symmetries, until its bound meets the best plan, whoever has found that.
func (r *run) searchCheapest(ctx context.Context, w *portfolio.Worker, heuristic func(*search.Space) search.Heuristic) {
	ctx = shared.With(ctx, shared.Source{Variables: r.variables, Symmetries: r.symmetries})
	space, below := r.smallestSpace(), pddl.Cost(math.MaxInt64)
	var perimeters search.Heuristic
	if w.Chosen(symbolicBlind) || w.Chosen(symbolicPotentials) {
		if task := r.variables(ctx); task != nil {
			perimeters = r.perimeters.heuristic(ctx, task)
		}
	}
	result := search.LazyAStar(ctx, space, search.LazyOptions{
		Options: search.Options{
			Heuristic: heuristic(space), Pruning: search.StubbornSets(space),
			OnBound: func(cost pddl.Cost) { r.board.BoundCost(w.Author, cost) },
		},
		Symmetries: true, Extra: perimeters,
		Below: func() pddl.Cost {
			below = r.costToBeat()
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
		r.board.RecordObstacle(errTooManyStates)
	}
}
