package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/planner/internal/potentials"
)

// findPotentials returns nil if there are none to be had.
func (r *run) findPotentials(ctx context.Context) *potentials.Function {
	task := r.variables(ctx)
	if task == nil {
		return nil
	}
	solver := r.solver()
	if solver == nil {
		return nil
	}
	return potentials.Find(ctx, task, solver, r.seed(0))
}

// boundByPotentials posts the potential heuristic of the initial state (Pommerening et al., AAAI 2015).
func (r *run) boundByPotentials(ctx context.Context, w *portfolio.Worker) {
	if heuristic := r.potentials(ctx); heuristic != nil && ctx.Err() == nil {
		r.board.BoundCost(w.Author, heuristic.Estimate(r.variables(ctx).Init))
	}
}

// searchWithPotentials runs symbolic search with operator potentials (Fišer, Torralba and Hoffmann, AAAI 2022).
func (r *run) searchWithPotentials(ctx context.Context, w *portfolio.Worker) {
	if heuristic := r.potentials(ctx); heuristic != nil {
		r.searchSets(ctx, w, heuristic, r.perimeters.withPotentials.Store)
	}
}
