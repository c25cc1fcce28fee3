package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// guessedRepeats bounds the repeats of an action in a step, in a model that only finds plans.
	guessedRepeats = 1000
	// maxSolutionActions is the length from which a solution is not written out as a plan.
	maxSolutionActions = 1_000_000
)

// numericHorizons solves the flow model of one horizon after another (Piacentini, Castro, Ciré and Beck, ICAPS 2018).
type numericHorizons struct {
	*numericRun
	by      board.Author
	encoder *optiplan.Encoder
}

func (r *numericRun) solveHorizons(ctx context.Context, w *portfolio.Worker) {
	encoder, err := optiplan.NewEncoder(numeric.With(ctx, r.task), r.task.Logic.Task, r.options.Encoding)
	if err != nil && (r.options.IPOnly || slices.Contains(r.options.Workers, horizonIP)) {
		r.board.RecordObstacle(err)
	} else if err != nil && r.options.Encoding == optiplan.OptiPlan {
		r.board.Warn("going on without " + horizonIP + ": " + err.Error())
	}
	if err != nil || r.solver() == nil {
		return
	}
	defer work.Of(ctx).Hold(0)
	ctx, stop := memory.Watch(ctx, r.options.MemoryLimit/10*9)
	defer stop()
	h, bySteps := &numericHorizons{r, w.Author, encoder}, r.options.Objective != Cost
	for horizon := r.options.MinHorizon; ctx.Err() == nil; {
		k := r.board.Now()
		horizon = max(horizon, k.StepsBound)
		if bySteps && k.Best != nil {
			horizon = min(horizon, k.Best.Steps)
		}
		if limit := r.options.MaxHorizon; limit > 0 && horizon > limit {
			return
		}
		switch outcome, overtaken := h.solve(ctx, horizon); {
		case overtaken:
		case outcome == Skipped || bySteps && hasPlanOf(r.board.Now(), horizon) && r.board.Now().Best.Steps == horizon:
			return
		default:
			horizon++
		}
	}
	if cause := context.Cause(ctx); errors.Is(cause, memory.ErrLimit) {
		r.board.RecordObstacle(cause)
	}
}

func isLarge(coefficient float64) bool { return math.Abs(coefficient) > exact.MaxM }

func hasPlanOf(k board.Known, horizon int) bool { return k.Best != nil && k.Best.Steps <= horizon }

// solve posts what it finds and proves of a horizon. It is overtaken by news that settle the horizon, or that give it a tighter model.
func (h *numericHorizons) solve(outer context.Context, horizon int) (_ Outcome, overtaken bool) {
	record, below := h.attempts.start(horizon), h.limit(horizon)
	ctx, cancel := h.board.While(outer, func(k board.Known) bool {
		return k.StepsBound <= horizon && (h.options.Objective == Cost || !hasPlanOf(k, horizon-1))
	})
	defer cancel()
	model := h.encode(ctx, optiplan.Request{Horizon: horizon, Below: below})
	if model != nil && (len(model.Implications) > 0 || slices.ContainsFunc(model.Program.Value, isLarge)) {
		h.guess(ctx, horizon, below)
		below = h.limit(horizon)
		model = h.encode(ctx, optiplan.Request{Horizon: horizon, Below: below})
	}
	if model == nil {
		record.finish(unencoded(ctx))
		return unencoded(ctx), ctx.Err() != nil
	}
	record.sized(model.Program.NumVars(), model.Program.NumRows())
	proving, stop := h.board.While(ctx, func(k board.Known) bool {
		return model.Unbounded == "" || below != mip.NoLimit || h.task.MayFall || !hasPlanOf(k, horizon)
	})
	defer stop()
	result := h.prove(proving, model, below)
	switch {
	case result.Status == mip.Stopped:
		record.finish(Open)
		return Open, proving.Err() != nil
	case result.Bound == mip.NoLimit:
		record.finish(Refuted)
		h.board.Refute(h.by, horizon)
		return Refuted, false
	}
	outcome := Solved
	if !hasPlanOf(h.board.Now(), horizon) { // only a relaxation is solved
		outcome = Open
	}
	record.finish(outcome)
	h.bound(horizon, result.Bound)
	return outcome, false
}

// limit returns the cost that a plan of a horizon has to beat.
func (h *numericHorizons) limit(horizon int) pddl.Cost {
	if h.task.MayFall || !hasPlanOf(h.board.Now(), horizon) {
		return mip.NoLimit
	}
	return h.costToBeat()
}

// encode returns nil if ctx has ended, or if the model would not fit, which the board is told.
func (h *numericHorizons) encode(ctx context.Context, request optiplan.Request) *optiplan.Model {
	meter := work.Of(ctx)
	request.MaxNonzeros = int(max(1, min(math.MaxInt32, meter.Room()/bytesPerNonzero)))
	model, err := h.encoder.Encode(ctx, request)
	if err == nil && meter.Hold(int64(len(model.Program.Index))*bytesPerNonzero) {
		if h.task.MayFall { // what is left to minimise only guides the solver
			for v, cost := range model.Program.Cost {
				if cost < 0 || model.Program.Lower[v] < 0 {
					model.Program.Cost[v] = 0
				}
			}
		}
		return model
	}
	if ctx.Err() == nil {
		h.board.RecordObstacle(fmt.Errorf("%w: the model for horizon %d would not fit", memory.ErrLimit, request.Horizon))
	}
	return nil
}

// guess looks for plans with a limit on repeats, and with each big M however large. It proves nothing.
func (h *numericHorizons) guess(ctx context.Context, horizon int, below pddl.Cost) {
	model := h.encode(ctx, optiplan.Request{Horizon: horizon, Below: below, MaxRepeats: guessedRepeats})
	if model == nil || model.Refuted {
		return
	}
	for _, row := range model.Implications {
		sparse(model).AddImplication(mip.Implication(row))
	}
	options := h.solverOptions()
	options.OnSolution = func(values []float64) { h.offerSolution(ctx, model, values) }
	if below != mip.NoLimit {
		options.Tuning["objective_bound"] = float64(below) - 0.5
	}
	_, _ = h.solver().Solve(ctx, sparse(model), options) // what it fails to find is left to the proof
}

// prove asks for the cheapest solution below a cost. Whatever goes wrong, the status is Stopped.
func (h *numericHorizons) prove(ctx context.Context, model *optiplan.Model, below pddl.Cost) exact.Result {
	if model.Refuted {
		return exact.Result{Status: mip.Infeasible, Bound: int64(below)}
	}
	options := exact.Options{Options: h.solverOptions(), SolverOnly: true}
	options.OnSolution = func(values []float64, _ exact.Method) { h.offerSolution(ctx, model, values) }
	options.OnBound = func(cost int64, _ exact.Method) {
		if cost < int64(min(below, h.limit(model.Horizon))) { // the last one waits for the record
			h.bound(model.Horizon, cost)
		}
	}
	implications := make([]mip.Implication, len(model.Implications))
	for i, row := range model.Implications {
		implications[i] = mip.Implication(row)
	}
	result, err := exact.Branch(ctx, h.solver(), sparse(model), implications, int64(below), options)
	if err != nil {
		h.board.Say(fmt.Sprintf("horizon %d: %v", model.Horizon, err))
		return exact.Result{Status: mip.Stopped}
	}
	return result
}

func (r *numericRun) solverOptions() mip.Options {
	return mip.Options{Seed: int(r.options.Seed & math.MaxInt32), Tuning: mip.Proving(), Numeric: true}
}

// bound posts that no plan of a horizon costs less. A longer plan has more actions than the horizon has steps.
func (h *numericHorizons) bound(horizon int, cost int64) {
	h.boundCostWithin(h.by, horizon, pddl.Cost(cost))
	if actions := h.task.Actions; len(actions) > 0 {
		least := slices.MinFunc(actions, func(x, y numeric.Action) int { return cmp.Compare(x.Least, y.Least) }).Least
		h.boundCost(h.by, min(pddl.Cost(cost), min(least, numeric.Uncountable/pddl.Cost(horizon+1))*pddl.Cost(horizon+1)))
	}
}

// offerSolution posts a solution if it is a plan, as it need not be where the model is a relaxation or has a large M.
func (h *numericHorizons) offerSolution(ctx context.Context, model *optiplan.Model, values []float64) {
	if model.Actions(values) > maxSolutionActions {
		return
	}
	steps := model.Steps(values)
	if _, err := h.task.Check(steps); err == nil {
		h.offer(ctx, h.by, steps)
		h.offerSequence(ctx, h.by, slices.Concat(steps...))
	}
}
