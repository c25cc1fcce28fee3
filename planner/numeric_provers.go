package planner

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/numbers/exhaustive"
	"github.com/ipplan/ipplan/search"
)

// space returns the task's states for package search. The task is indexed already, so that cannot fail.
func (r *numericRun) space(ctx context.Context) *search.Space {
	space, _ := search.NewNumericSpace(numeric.With(ctx, r.task), r.task.Logic.Task)
	return space
}

// searchCheapest runs A* until its bound meets the best plan, whoever has found that.
func (r *numericRun) searchCheapest(ctx context.Context, w *portfolio.Worker, heuristic func(*search.Space) search.Heuristic) {
	space, below := r.space(ctx), pddl.Cost(math.MaxInt64)
	result := search.LazyAStar(ctx, space, search.LazyOptions{
		Options: search.Options{Heuristic: heuristic(space), OnBound: func(cost pddl.Cost) { r.boundCost(w.Author, cost) }},
		Below: func() pddl.Cost {
			below = r.costToBeat()
			return below
		},
	})
	switch {
	case result.Outcome == search.Found:
		r.offerSequence(ctx, w.Author, result.Plan)
	case result.Outcome == search.Exhausted && below == math.MaxInt64:
		r.board.Unsolvable(exhaustedReason)
	case result.Outcome == search.Exhausted:
		r.boundCost(w.Author, below)
	case result.Outcome == search.TooLarge:
		r.board.RecordObstacle(errTooManyStates)
	}
}

// walkAllStates proves a cost in rationals, so that it can meet a plan's which is no whole number of units.
func (r *numericRun) walkAllStates(ctx context.Context, w *portfolio.Worker) {
	plan, cost, through := exhaustive.Cheapest(ctx, r.task)
	switch {
	case !through:
		return
	case cost == nil:
		r.board.Unsolvable(exhaustedReason)
		return
	}
	r.offer(ctx, w.Author, r.task.Schedule(plan))
	units := rational.Floor(rational.Mul(cost, rational.Int(r.task.Scale))).Num()
	switch best := r.board.Now().Best; {
	case best != nil && best.Exact.Cmp(cost) == 0:
		r.board.BoundCost(w.Author, best.Cost)
	case units.BitLen() < 59:
		r.board.BoundCost(w.Author, r.units.onBoard(pddl.Cost(units.Int64())))
	}
}

// searchBySteps starts anew whenever another worker has refuted the steps that it is at, since one may have no end of actions.
func (r *numericRun) searchBySteps(outer context.Context, w *portfolio.Worker) {
	for overtaken := !r.task.IsGoal(r.task.Start()); overtaken && outer.Err() == nil && !r.pastMaxHorizon(r.board.Now()); {
		var at atomic.Int64
		at.Store(int64(max(r.board.Now().StepsBound, 1)))
		ctx, cancel := r.board.While(outer, func(k board.Known) bool { return int64(k.StepsBound) <= at.Load() && !r.pastMaxHorizon(k) })
		steps, outcome := exhaustive.Shortest(ctx, r.task, int(at.Load()), func(steps int, cost pddl.Cost) {
			at.Store(int64(steps))
			r.board.Refute(w.Author, steps-1)
			r.boundCostWithin(w.Author, steps, cost)
		})
		overtaken = outcome == exhaustive.GaveUp && ctx.Err() != nil
		cancel()
		switch outcome {
		case exhaustive.Found:
			r.offer(outer, w.Author, steps)
			if cost, _ := r.task.Check(steps); r.task.ExactCosts && cost > numeric.Bottomless {
				r.board.BoundCostWithin(w.Author, len(steps), r.units.onBoard(min(cost, numeric.Uncountable-1)))
			}
		case exhaustive.NoPlan:
			r.board.Unsolvable(exhaustedReason)
		}
	}
}

func (r *numericRun) pastMaxHorizon(k board.Known) bool {
	return r.options.MaxHorizon > 0 && k.StepsBound > r.options.MaxHorizon
}

// searchByTheBook runs the one algorithm that the options name.
func (r *numericRun) searchByTheBook(ctx context.Context, w *portfolio.Worker) {
	textbookRun{r.options, r.board, r.counts, r.offer}.search(ctx, w, r.space(ctx))
}
