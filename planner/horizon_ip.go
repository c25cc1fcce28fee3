package planner

import (
	"context"
	"slices"
	"sync"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/census"
)

// solveHorizons works from below with the integer program (van den Briel and Kambhampati, JAIR 2005).
func (r *run) solveHorizons(ctx context.Context, w *portfolio.Worker) {
	if r.options.Objective == Steps {
		r.boundByGraph(ctx, w)
		r.proveSteps(ctx, w)
		return
	}
	// A* proves a cost sooner, as long as its states fit and no greatest horizon rules its plan out.
	if r.options.MaxHorizon == 0 && !slices.Contains(r.options.Workers, horizonIP) {
		scheduler.Await(ctx, func() bool { return w.Ended(abstractions, astar) })
	}
	r.boundByGraph(ctx, w)
	r.proveCost(ctx, w)
}

// proveSteps is Algorithm 1 of Salehi, Zhang and Jacobsen: it raises the horizon
// until there is a plan, and the cheapest plan there is the answer.
func (r *run) proveSteps(ctx context.Context, w *portfolio.Worker) {
	for ctx.Err() == nil {
		horizon, allowed := r.nextHorizon()
		if !allowed {
			return
		}
		request := optiplan.Request{Horizon: horizon}
		if !undecided(horizon)(r.board.Now()) {
			request.Landmarks = r.knownLandmarks()
		}
		outcome := r.solveHorizon(ctx, w, request, mip.Options{})
		if outcome != Refuted {
			return
		}
		r.rounds.Add(1)
	}
}

// proveCost raises the horizon under a relaxed suffix, until the cheapest
// solution needs no suffix. Horizons without a suffix supply plans meanwhile.
func (r *run) proveCost(ctx context.Context, w *portfolio.Worker) {
	solve := func(horizon int, suffix bool) Outcome {
		return r.solveHorizon(ctx, w, optiplan.Request{Horizon: horizon, Suffix: suffix, Landmarks: r.knownLandmarks()}, mip.Options{})
	}
	// Rounded costs may leave a suffix open. Its bound holds, and a later horizon may close the gap.
	bounds := func(suffix Outcome) bool { return suffix == Solved || suffix == Open }
	count := sync.OnceValue(func() census.Census { return r.takeCensus(ctx) })
	counted := solve(0, true)
	if !bounds(counted) || ctx.Err() != nil || r.solver() == nil {
		return
	}
	for horizon := max(r.options.MinHorizon, r.board.Now().StepsBound); ctx.Err() == nil; horizon++ {
		limit := r.options.MaxHorizon
		if limit > 0 {
			horizon = min(horizon, limit)
		}
		outcome := solve(horizon, false)
		goOn := outcome == Refuted
		if outcome == Solved {
			goOn = bounds(solve(horizon, true))
		}
		if !goOn || horizon == limit {
			return
		}
		rounds := r.rounds.Add(1)
		if outcome != Solved {
			continue
		}
		// Free actions can fill any horizon, so that the suffix never runs dry.
		// Where the states are few, their depth says which horizon is long enough.
		if rounds > roundsBeforeCensus && w.Chosen(stateCensus) && count().Complete && horizon >= count().Depth {
			r.board.BoundCost(w.Author, r.board.CostWithin(horizon))
		}
		horizon += (horizon + 1) / 4
	}
}

// solveHorizon solves one whole model, and posts what it finds and proves.
func (r *run) solveHorizon(ctx context.Context, w *portfolio.Worker, request optiplan.Request, limits mip.Options) Outcome {
	b := r.board
	if ctx.Err() != nil {
		return Open
	}
	record := r.attempts.start(request.Horizon)
	model, release := r.encode(ctx, request)
	defer release()
	if model == nil {
		record.finish(unencoded(ctx))
		return unencoded(ctx)
	}
	record.sized(model.Program.NumVars(), model.Program.NumRows())

	credits := creditsOf(w, w.Name, cheapestSAT)
	options := exact.Options{Options: limits, SolverOnly: credits.solverOnly}
	options.OnBound = func(cost int64, by exact.Method) {
		switch {
		case cost == mip.NoLimit: // there is no solution, which is posted below
		case request.Suffix:
			b.BoundCost(credits.of(by), pddl.Cost(cost))
		default:
			b.BoundCostWithin(credits.of(by), request.Horizon, pddl.Cost(cost))
		}
	}
	options.OnSolution = func(values []float64, by exact.Method) {
		if model.Complete(values) {
			r.offerSolution(ctx, credits.of(by), model.Steps(values))
		}
	}
	if !request.Suffix {
		options.Start = r.warmStart(ctx, model)
	}
	if r.hasPlan() && !r.options.IPOnly {
		options.Tuning = mip.Proving()
	}
	result := r.solve(ctx, model, mip.NoLimit, options)
	switch {
	case result.Status == mip.Infeasible && request.Suffix:
		record.finish(Refuted)
		b.Unsolvable(countingReason)
	case result.Status == mip.Infeasible:
		record.finish(Refuted)
		b.Refute(credits.of(result.ProvenBy), request.Horizon)
	case result.Status == mip.Optimal:
		record.finish(Solved)
		return Solved
	default:
		record.finish(Open)
		return Open
	}
	return Refuted
}

// warmStart returns the best plan as a solution of a model, if it fits.
func (r *run) warmStart(ctx context.Context, model *optiplan.Model) []float64 {
	best := r.board.Now().Best
	if best == nil || stepsOf(best) == nil {
		return nil
	}
	if fixed := model.Fix(stepsOf(best)); fixed != nil {
		if s := cdcl.New((*mip.Model)(fixed)); s != nil {
			return s.Solve(ctx, firstLook).Values
		}
	}
	return nil
}
