package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/layers"
)

// graphWork ends a planning graph whose intervals grow slowly.
const graphWork = 200 * work.Millisecond

// horizonWorkers rest on the flow model.
func (r *numericRun) horizonWorkers() []portfolio.Row {
	o := r.options
	bySteps := o.Objective != Cost || o.MaxHorizon > 0
	return []portfolio.Row{{
		Name: planningGraph, Kind: board.Search, Summary: "A bound on steps, or a proof of no plan, from layers of facts and intervals",
		Fits: bySteps || o.IPOnly, Seeking: 1, Share: 1,
		Phase: "planning graph", Run: r.boundByLayers,
	}, {
		Name: horizonIP, Kind: board.IP, Summary: "The cheapest plan of a horizon, one after another, as in OptiPlan",
		Fits: bySteps || o.IPOnly, After: []string{planningGraph}, Seeking: 1, Share: 1,
		Phase: "integer program", Run: r.solveHorizons,
	}, {
		Name: "repeats-ip", Kind: board.IP, Summary: "Numeric plans, from layers in which the actions have a fixed order and each may repeat",
		Fits: r.task.Linear, Seeking: 1, Share: 1,
		Phase: "integer program", Run: r.solvePatterns,
	}, {
		Name: windowIP, Kind: board.IP, Summary: "A lower cost, by choosing anew how often the best plan's actions and others beside them run",
		Fits: r.task.Linear && !o.ProofOnly, Ready: r.hasPlan, Seeking: 1, Share: 1, Copies: true,
		Phase: "neighbourhoods", Run: r.improveByPatterns,
	}}
}

// boundByLayers posts what the relaxed planning graph proves.
func (r *numericRun) boundByLayers(ctx context.Context, w *portfolio.Worker) {
	ctx, cancel := work.Limit(ctx, graphWork)
	defer cancel()
	if bound, possible := layers.Grow(ctx, r.task); possible {
		r.board.Refute(w.Author, bound-1)
	} else {
		r.board.Unsolvable("the planning graph stops growing before the goal appears")
	}
}
