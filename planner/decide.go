package planner

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/optiplan"
)

const (
	// firstLook is the work that clause learning gets before the linear relaxation has its turn.
	firstLook = 40_000_000
	// relaxationWork bounds simplex iterations times rows.
	relaxationWork = 100_000_000
)

// relaxation asks for a model's linear relaxation, with a bound on the work.
func relaxation(model *optiplan.Model) exact.Options {
	iterations := relaxationWork / (model.Program.NumRows() + 1)
	return exact.Options{Options: mip.Options{Relax: true, Tuning: map[string]any{"simplex_iteration_limit": iterations}}}
}

// decideHorizon asks only whether a horizon has a plan, whatever it costs,
// and reports whether that is now known. Clause learning answers that far
// sooner than branch and bound; the linear relaxation catches the shortages
// of a resource, which clauses are poor at counting.
func (r *run) decideHorizon(outer context.Context, horizon int) bool {
	b := r.board
	open := func(k knowledge) bool { return k.stepsBound <= horizon && (k.best == nil || k.best.length() > horizon) }
	ctx, cancel := b.while(outer, open)
	defer cancel()
	defer b.phase("integer program")()
	record := b.attempt(horizon)
	model, outcome := r.encode(ctx, optiplan.Request{Horizon: horizon})
	if model == nil {
		record.finish(outcome)
		return !open(b.now())
	}
	record.sized(model.Program.NumVars(), model.Program.NumRows())

	var result mip.Result
	if learner := cdcl.New((*mip.Model)(model.Program)); learner == nil {
		result = r.solve(ctx, model, mip.NoLimit, exact.Options{Options: mip.Options{FirstSolution: true}})
	} else if result = learner.Solve(ctx, firstLook); result.Status == mip.Stopped {
		if result = r.solve(ctx, model, mip.NoLimit, relaxation(model)); result.Status != mip.Infeasible {
			result = learner.Solve(ctx, math.MaxInt64/2)
		}
	}
	switch {
	case result.Status == mip.Infeasible:
		record.finish(Refuted)
		b.refute(horizon)
	case result.Values != nil:
		record.finish(Satisfied)
		r.offerSolution(outer, model.Steps(result.Values))
	default:
		record.finish(Open)
	}
	return !open(b.now())
}
