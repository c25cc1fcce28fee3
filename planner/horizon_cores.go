package planner

import (
	"context"
	"fmt"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/pddl"
)

// minimiseByCores raises the bound on the cost of plans with the steps of the best, until a plan meets it.
func (r *run) minimiseByCores(ctx context.Context, w *portfolio.Worker) {
	for ctx.Err() == nil {
		horizon := r.board.Now().Best.Steps
		r.raiseByCores(ctx, w, horizon)
		if r.board.Now().StepsBound >= horizon {
			return
		}
		scheduler.Await(ctx, func() bool { return r.board.Now().Best.Steps != horizon })
	}
}

func (r *run) raiseByCores(outer context.Context, w *portfolio.Worker, horizon int) {
	ctx, cancel := r.board.While(outer, func(k board.Known) bool { return k.Best.Steps == horizon })
	defer cancel()
	model, release := r.encode(ctx, forLearning(horizon))
	defer release()
	if model == nil {
		return
	}
	fits := cdcl.MinimizeByCores(ctx, sparse(model), cdcl.Cores{
		Kinds: model.ActionVars(), Landmarks: r.knownLandmarks(),
		Below:      func() int64 { return int64(r.board.Now().Best.Cost) },
		OnBound:    func(cost int64) { r.board.BoundCostWithin(w.Author, horizon, pddl.Cost(cost)) },
		OnSolution: func(values []float64) { r.offerSolution(outer, w.Author, model.Steps(values)) },
	})
	if !fits {
		r.board.RecordObstacle(fmt.Errorf("%w: the clauses for horizon %d would not fit", memory.ErrLimit, horizon))
	}
}
