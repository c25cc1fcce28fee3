package planner

import (
	"context"

	"github.com/ipplan/ipplan/planner/internal/potentials"
)

// findPotentials returns nil if there are none to be had.
func (r *run) findPotentials(ctx context.Context) *potentials.Function {
	task := r.variables(ctx)
	if task == nil || task.Unsolvable {
		return nil
	}
	solver := r.solver()
	if solver == nil {
		return nil
	}
	return potentials.Find(ctx, task, solver, r.seed(0))
}
