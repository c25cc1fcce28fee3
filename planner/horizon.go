package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// bytesPerNonzero is about what HiGHS takes for each coefficient of a model during a solve.
const bytesPerNonzero = 600

// prove works from below, with the integer program.
func (r *run) prove(ctx context.Context) {
	if r.encoder() == nil || ctx.Err() != nil {
		return
	}
	if r.options.Objective == Cost {
		r.proveCost(ctx)
	} else {
		r.proveSteps(ctx)
	}
}

// proveSteps is the paper's Algorithm 1: it raises the horizon until there is
// a plan, and the cheapest plan there is the answer.
func (r *run) proveSteps(ctx context.Context) {
	for horizon, refuted := r.options.MinHorizon, 0; ctx.Err() == nil; refuted++ {
		k := r.board.now()
		if horizon = max(horizon, k.stepsBound); k.best != nil {
			horizon = min(horizon, k.best.length())
		}
		if limit := r.options.MaxHorizon; limit > 0 && horizon > limit {
			return
		}
		if k.best == nil && r.options.IPOnly && refuted == refutationsBeforeDoubt {
			r.census()
		}
		if r.options.IPOnly || k.best != nil && k.best.length() == horizon {
			request := optiplan.Request{Horizon: horizon}
			if !r.options.IPOnly && len(r.task.Actions) <= maxCounted {
				request.Landmarks = r.landmarks()
			}
			if r.solveHorizon(ctx, request, mip.Options{}) != Refuted {
				return
			}
		} else if !r.decideHorizon(ctx, horizon) {
			return
		}
	}
}

// proveCost raises the horizon under a relaxed suffix, until the cheapest
// solution needs no suffix. Horizons without a suffix supply plans meanwhile.
func (r *run) proveCost(ctx context.Context) {
	solve := func(horizon int, suffix bool) Outcome {
		return r.solveHorizon(ctx, optiplan.Request{Horizon: horizon, Suffix: suffix, Landmarks: r.landmarks()}, mip.Options{})
	}
	// Rounded costs may leave a suffix open. Its bound holds, and a later horizon may close the gap.
	bounded := func(horizon int) bool { return slices.Contains([]Outcome{Solved, Open}, solve(horizon, true)) }
	if !bounded(0) || ctx.Err() != nil || r.solver() == nil {
		return
	}
	for horizon, rounds := max(r.options.MinHorizon, r.board.now().stepsBound), 0; ctx.Err() == nil; rounds++ {
		limit := r.options.MaxHorizon
		if limit > 0 {
			horizon = min(horizon, limit)
		}
		outcome := solve(horizon, false)
		if outcome == Solved && !bounded(horizon) || outcome != Solved && outcome != Refuted || horizon == limit {
			return
		}
		// Free actions can fill any horizon, so that the suffix never runs dry.
		// Where the states are few, their depth says which horizon is long enough.
		if rounds >= refutationsBeforeDoubt {
			if c := r.census(); c.Complete && horizon >= c.Depth && outcome == Solved {
				r.board.boundAny(r.board.costWithin(horizon))
			}
		}
		if horizon++; outcome == Solved {
			horizon += horizon / 4
		}
	}
}

// solveHorizon solves one whole model, and posts what it finds and proves.
func (r *run) solveHorizon(ctx context.Context, request optiplan.Request, limits mip.Options) Outcome {
	b := r.board
	defer b.phase("integer program")()
	record := b.attempt(request.Horizon)
	model, outcome := r.encode(ctx, request)
	if model == nil {
		record.finish(outcome)
		return outcome
	}
	record.sized(model.Program.NumVars(), model.Program.NumRows())
	bound := func(cost pddl.Cost) {
		if request.Suffix {
			b.boundAny(cost)
		} else {
			b.boundWithin(request.Horizon, cost)
		}
	}
	options := exact.Options{Options: limits}
	options.OnBound = func(cost int64) { bound(pddl.Cost(cost)) }
	options.OnSolution = func(values []float64) {
		if model.Complete(values) {
			r.offerSolution(ctx, model.Steps(values))
		}
	}
	if !request.Suffix {
		options.Start = r.warmStart(ctx, model)
	}
	if r.board.now().best != nil && !r.options.IPOnly {
		options.Tuning = mip.Proving()
	}
	switch r.solve(ctx, model, mip.NoLimit, options).Status {
	case mip.Infeasible:
		if record.finish(Refuted); request.Suffix {
			b.unsolvable(countingReason)
		} else {
			b.refute(request.Horizon)
		}
		return Refuted
	case mip.Optimal:
		record.finish(Solved)
		return Solved
	}
	record.finish(Open)
	return Open
}

// warmStart returns the best plan as a solution of a model, if it fits.
func (r *run) warmStart(ctx context.Context, model *optiplan.Model) []float64 {
	best := r.board.now().best
	if best == nil || best.steps == nil {
		return nil
	}
	if fixed := model.Fix(best.steps); fixed != nil {
		if s := cdcl.New((*mip.Model)(fixed)); s != nil {
			return s.Solve(ctx, firstLook).Values
		}
	}
	return nil
}

// encode builds a model, or says why not.
func (r *run) encode(ctx context.Context, request optiplan.Request) (*optiplan.Model, Outcome) {
	request.MaxNonzeros = int(min(r.spareMemory()/bytesPerNonzero, math.MaxInt32))
	model, err := r.encoder().Encode(ctx, request)
	switch {
	case errors.Is(err, optiplan.ErrTooLarge):
		r.board.hindered(fmt.Errorf("%w: the model for horizon %d would not fit", memory.ErrLimit, request.Horizon))
		return nil, Skipped
	case err != nil && ctx.Err() == nil:
		r.board.end(err)
	}
	return model, Open
}

// solve asks HiGHS for the cheapest solution below a cost. Whatever goes wrong, the status is Stopped.
func (r *run) solve(ctx context.Context, model *optiplan.Model, below pddl.Cost, options exact.Options) mip.Result {
	if model.Refuted {
		return mip.Result{Status: mip.Infeasible}
	}
	if solver := r.solver(); solver != nil {
		options.Seed = int(r.options.Seed & math.MaxInt32)
		result, err := exact.Minimize(ctx, solver, (*mip.Model)(model.Program), int64(below), options)
		if err == nil {
			return mip.Result{Status: result.Status, Values: result.Values}
		}
		r.board.hindered(err)
	}
	return mip.Result{Status: mip.Stopped}
}

// offerSolution posts a solver's plan, without its needless actions and in as few steps as its order allows.
func (r *run) offerSolution(ctx context.Context, steps [][]int) bool {
	if r.task.Check(steps) == nil {
		tidy := r.task.Schedule(r.task.Shorten(ctx, slices.Concat(steps...)))
		if len(tidy) <= len(steps) || r.options.Objective == Cost && r.options.MaxHorizon == 0 {
			steps = tidy
		}
	}
	return r.board.offer(ctx, steps, FromIP)
}
