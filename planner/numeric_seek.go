package planner

import (
	"context"
	"math/rand/v2"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/planner/internal/numbers/seek"
	"github.com/ipplan/ipplan/planner/internal/numbers/subgoals"
)

// seekers look for a first plan.
func (r *numericRun) seekers() []portfolio.Row {
	anytime := !r.options.IPOnly
	return []portfolio.Row{{
		Name: greedy, Kind: board.Search, Summary: "A first plan, by lazy greedy search with relaxed plans that count repeats, novelty and lookahead",
		Fits: anytime, Seeking: 1, Share: 1, HeadStart: 20 * work.Millisecond, Copies: true,
		Phase: "search", Run: r.findFirst,
	}, {
		Name: "width", Kind: board.Search, Summary: "A first plan, by best-first width search on the distance to the goal",
		Fits: anytime, Seeking: 1, Share: 1,
		Phase: "search", Run: r.findFirstByWidth,
	}}
}

// findFirst counts actions and not their costs.
func (r *numericRun) findFirst(ctx context.Context, w *portfolio.Worker) {
	r.searchUntilPlan(ctx, w, func(ctx context.Context) seek.Result {
		h := subgoals.New(r.task, func(int) float64 { return 1 })
		work.Of(ctx).Spend(h.Work())
		return seek.Greedy(ctx, r.task, h, rand.New(rand.NewPCG(r.options.seed(2+w.Copy), 0)))
	})
}

func (r *numericRun) findFirstByWidth(ctx context.Context, w *portfolio.Worker) {
	r.searchUntilPlan(ctx, w, func(ctx context.Context) seek.Result { return seek.Width(ctx, r.task) })
}

// searchUntilPlan searches until there is a plan, by this search or any other means.
func (r *numericRun) searchUntilPlan(outer context.Context, w *portfolio.Worker, try func(context.Context) seek.Result) {
	ctx, cancel := r.board.While(outer, withoutPlan)
	defer cancel()
	if ctx.Err() != nil {
		return
	}
	switch result := try(ctx); result.Outcome {
	case seek.Found:
		r.offerSequence(outer, w.Author, result.Plan)
	case seek.Exhausted:
		r.board.Unsolvable(exhaustedReason)
	case seek.GaveUp:
		r.board.RecordObstacle(errUncountable)
	case seek.TooLarge:
		r.board.RecordObstacle(errTooManyStates)
	}
}
