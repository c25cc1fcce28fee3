package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/optiplan"
)

// analysis is the planning graph, with the encoder that is built on it.
type analysis struct {
	encoder    *optiplan.Encoder // nil if the run has ended
	minHorizon int
	unsolvable string
}

func (r *run) analyse(ctx context.Context) analysis {
	task := r.original
	if r.options.Encoding != optiplan.OptiPlan {
		task, ctx = r.task.Task, graph.With(ctx, r.pairs(ctx).reachable)
	}
	encoder, err := optiplan.NewEncoder(ctx, task, r.options.Encoding)
	if err != nil {
		r.board.End(err)
		return analysis{}
	}
	bound, why := encoder.MinHorizon(ctx)
	return analysis{encoder, bound, why}
}

// boundByGraph posts what the planning graph proves (Blum and Furst, AIJ 1997).
// The workers on horizons begin with it too, in case that worker is left out.
func (r *run) boundByGraph(ctx context.Context, w *portfolio.Worker) {
	if found := r.graph(ctx); found.unsolvable != "" {
		r.board.Unsolvable(found.unsolvable)
	} else {
		r.board.Refute(w.Author, found.minHorizon-1)
	}
}
