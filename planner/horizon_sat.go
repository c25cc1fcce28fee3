package planner

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/optiplan"
)

const (
	// firstLook is the work that clause learning gets before a horizon counts as hard.
	firstLook = 40_000_000
	unlimited = math.MaxInt64 / 2
)

// forLearning asks for the model of a horizon, with the rows that help clause learning.
func forLearning(horizon int) optiplan.Request {
	return optiplan.Request{Horizon: horizon, Mutexes: true, BreakSymmetries: true}
}

// nextHorizon returns the least that is neither skipped nor refuted, up to the
// best plan's, and whether the options allow it.
func (r *run) nextHorizon() (horizon int, allowed bool) {
	k := r.board.Now()
	horizon = max(r.options.MinHorizon, k.StepsBound)
	if k.Best != nil {
		horizon = min(horizon, k.Best.Steps)
	}
	return horizon, r.options.MaxHorizon == 0 || horizon <= r.options.MaxHorizon
}

// undecided returns the test of whether it is still unknown if a horizon has a plan.
func undecided(horizon int) func(board.Known) bool {
	return func(k board.Known) bool { return k.StepsBound <= horizon && (k.Best == nil || k.Best.Steps > horizon) }
}

// decideHorizons raises the horizon until it has a plan, whatever that costs: planning as
// satisfiability (Kautz and Selman, ECAI 1992). Clause learning answers that far sooner than branch and bound.
func (r *run) decideHorizons(ctx context.Context, w *portfolio.Worker) {
	r.boundByGraph(ctx, w)
	for ctx.Err() == nil {
		horizon, allowed := r.nextHorizon()
		if !allowed || !undecided(horizon)(r.board.Now()) {
			return
		}
		r.decideHorizon(ctx, w, horizon)
		if undecided(horizon)(r.board.Now()) {
			return
		}
	}
}

func (r *run) decideHorizon(outer context.Context, w *portfolio.Worker, horizon int) {
	ctx, cancel := r.board.While(outer, undecided(horizon))
	defer cancel()
	record := r.attempts.start(horizon)
	model, release := r.encode(ctx, forLearning(horizon))
	defer release()
	if model == nil {
		record.finish(unencoded(ctx))
		return
	}
	record.sized(model.Program.NumVars(), model.Program.NumRows())
	var result mip.Result
	if learner := cdcl.New(sparse(model)); learner != nil { // or else it is no 0-1 program, and horizon-ip takes over
		result = learner.Solve(ctx, firstLook)
		if result.Status == mip.Stopped && ctx.Err() == nil {
			r.hardHorizon.Store(int64(horizon))
			result = learner.Solve(ctx, unlimited)
		}
	}
	switch {
	case result.Values != nil:
		record.finish(Satisfied)
		r.offerSolution(outer, w.Author, model.Steps(result.Values))
	case result.Status == mip.Infeasible || r.board.Now().StepsBound > horizon:
		record.finish(Refuted)
		r.board.Refute(w.Author, horizon)
	default:
		record.finish(Open)
	}
}

// minimiseByLearning asks for ever cheaper plans with the steps of the best, until there is none.
func (r *run) minimiseByLearning(ctx context.Context, w *portfolio.Worker) {
	for ctx.Err() == nil {
		best := r.board.Now().Best
		r.undercut(ctx, w, best)
		scheduler.Await(ctx, func() bool { return r.board.Now().Best != best })
	}
}

// undercut finds a plan that is cheaper than one and no longer, or proves that there is none.
func (r *run) undercut(ctx context.Context, w *portfolio.Worker, best *board.Plan) {
	request := forLearning(best.Steps)
	request.Landmarks = r.knownLandmarks()
	model, release := r.encode(ctx, request)
	defer release()
	if model == nil {
		return
	}
	learner := cdcl.NewBelow(sparse(model), int64(best.Cost))
	if learner == nil {
		return
	}
	solving, cancel := r.board.While(ctx, func(k board.Known) bool { return k.Best == best })
	defer cancel()
	if result := learner.Solve(solving, unlimited); result.Values != nil {
		r.offerSolution(ctx, w.Author, model.Steps(result.Values))
	} else if result.Status == mip.Infeasible {
		r.board.BoundCostWithin(w.Author, best.Steps, best.Cost)
	}
}
