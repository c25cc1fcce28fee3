package planner

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/planner/internal/numbers/seek"
)

const (
	// firstPatience is the work that the first greedy search may do without progress. Each has half as much again as the one before.
	firstPatience = 30 * work.Millisecond
	// recordsWork is what the search by records may take, if there is a plan already.
	recordsWork = 2 * work.Second
	// finestGrid is the most binary digits by which cells are told apart.
	finestGrid = 16
)

var errRelaxationTooLarge = fmt.Errorf("%w: the relaxation of the task is too large", memory.ErrLimit)

// findFirst starts anew with ever more patience, since a search that has taken a wrong turn seldom recovers. Every other one is bold.
func (r *numericRun) findFirst(ctx context.Context, w *portfolio.Worker) {
	r.searchUntilPlan(ctx, w, func(ctx context.Context) (result seek.Result) {
		h, random, bold := r.countingActions(ctx), rand.New(rand.NewPCG(r.options.seed(2+w.Copy), 0)), w.Copy%2 == 1
		for patience := firstPatience; h != nil && result.Outcome == seek.Stopped && ctx.Err() == nil; patience, bold = patience+patience/2, !bold {
			// An estimate can fall for ever without reaching 0, so there is a limit beside the patience.
			limited, cancel := work.Limit(ctx, 20*patience)
			result = seek.Greedy(limited, h, random, bold, patience)
			cancel()
		}
		return result
	})
}

func (r *numericRun) findFirstByWidth(ctx context.Context, w *portfolio.Worker) {
	r.searchUntilPlan(ctx, w, func(ctx context.Context) seek.Result { return seek.Width(ctx, r.task) })
}

func (r *numericRun) findFirstByCycles(ctx context.Context, w *portfolio.Worker) {
	r.searchUntilPlan(ctx, w, func(ctx context.Context) seek.Result {
		h := r.countingActions(ctx)
		if h == nil {
			return seek.Result{}
		}
		return seek.Pump(ctx, r.task, h, rand.New(rand.NewPCG(r.options.seed(1), 0)))
	})
}

// countingActions returns the heuristic that ignores costs, or nil.
func (r *numericRun) countingActions(ctx context.Context) *subgoals.Heuristic {
	return r.newSubgoals(ctx, func(numeric.State, int) float64 { return 1 })
}

// newSubgoals returns the heuristic for some costs, or nil if its memory is refused.
func (r *numericRun) newSubgoals(ctx context.Context, cost func(numeric.State, int) float64) *subgoals.Heuristic {
	if granted := work.Of(ctx).Hold(subgoals.Bytes(r.task)); !granted {
		r.board.RecordObstacle(errRelaxationTooLarge)
		return nil
	}
	h := subgoals.New(r.task, cost)
	work.Of(ctx).Spend(h.Work())
	return h
}

func (r *numericRun) hasNumericGoal() bool {
	return r.task.Logic != nil && slices.ContainsFunc(r.task.Logic.Goal, func(l grounding.Literal) bool { return r.task.Comparison(l.Fact()) != nil })
}

// searchByRecords goes on for a while after the first plan, as its own is often shorter.
func (r *numericRun) searchByRecords(ctx context.Context, w *portfolio.Worker) {
	counted, spent := work.Count(ctx)
	worthwhile := func(length int) bool {
		best := r.board.Now().Best
		return best == nil || !r.options.ProofOnly && *spent < recordsWork && length < best.Actions
	}
	for _, coarse := range []bool{true, false} {
		if result := seek.Records(counted, r.task, coarse, worthwhile); result.Outcome == seek.Found {
			r.offerSequence(ctx, w.Author, result.Plan)
		}
	}
}

func (r *numericRun) hasFractions() bool {
	return slices.ContainsFunc(r.task.Fluents, func(f numeric.Fluent) bool { return !f.Whole })
}

// searchByCells takes ever finer grids, and ever more work for each. It goes on after the first plan, for a cheaper one.
func (r *numericRun) searchByCells(ctx context.Context, w *portfolio.Worker) {
	for digits := 1; digits <= finestGrid && ctx.Err() == nil && !(r.options.ProofOnly && r.hasPlan()); digits++ {
		below := r.costToBeat()
		if r.task.MayFall && r.hasPlan() {
			return
		}
		limited, cancel := work.Limit(ctx, firstPatience<<digits)
		result := seek.Cells(limited, r.task, digits, below)
		cancel()
		switch result.Outcome {
		case seek.Found:
			r.offerSequence(ctx, w.Author, result.Plan)
		case seek.TooLarge:
			return
		}
	}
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
	case seek.Uncountable:
		r.board.RecordObstacle(errUncountable)
	case seek.TooLarge:
		r.board.RecordObstacle(errTooManyStates)
	}
}
