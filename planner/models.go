package planner

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// bytesPerNonzero is about what HiGHS takes for each coefficient of a model during a solve.
	bytesPerNonzero = 600
	// relaxationWork bounds simplex iterations times rows.
	relaxationWork = 100_000_000
)

// encode builds a model, and holds the memory for solving it until release. The
// model is nil if ctx has ended, or if it would not fit, which the board is told.
func (r *run) encode(ctx context.Context, request optiplan.Request) (_ *optiplan.Model, release func()) {
	model, err := r.encodeWithin(ctx, request, math.MaxInt32)
	switch {
	case errors.Is(err, optiplan.ErrTooLarge):
		r.board.RecordObstacle(fmt.Errorf("%w: the model for horizon %d would not fit", memory.ErrLimit, request.Horizon))
	case err != nil && ctx.Err() == nil:
		r.board.End(err)
	}
	return model, func() { work.Of(ctx).Hold(0) }
}

// encodeWithin builds a model of at most that many coefficients, and holds its memory.
func (r *run) encodeWithin(ctx context.Context, request optiplan.Request, nonzeros int64) (*optiplan.Model, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	encoder, meter := r.graph(ctx).encoder, work.Of(ctx)
	if encoder == nil {
		return nil, context.Canceled
	}
	request.MaxNonzeros = int(min(nonzeros, meter.Room()/bytesPerNonzero))
	model, err := encoder.Encode(ctx, request)
	if err != nil {
		return nil, err
	}
	granted := meter.Hold(int64(len(model.Program.Index)) * bytesPerNonzero)
	if !granted {
		return nil, optiplan.ErrTooLarge
	}
	return model, nil
}

// unencoded is the outcome of a horizon for which there is no model.
func unencoded(ctx context.Context) Outcome {
	if ctx.Err() != nil {
		return Open
	}
	return Skipped
}

// sparse gives a model's program as the solvers take it.
func sparse(model *optiplan.Model) *mip.Model { return (*mip.Model)(model.Program) }

// relaxation asks for a model's linear relaxation, with a bound on the work.
func relaxation(model *optiplan.Model) exact.Options {
	iterations := relaxationWork / (model.Program.NumRows() + 1)
	return exact.Options{Options: mip.Options{Relax: true, Tuning: map[string]any{"simplex_iteration_limit": iterations}}}
}

// solve asks HiGHS for the cheapest solution below a cost. Whatever goes wrong, the status is Stopped.
func (r *run) solve(ctx context.Context, model *optiplan.Model, below pddl.Cost, options exact.Options) exact.Result {
	if model.Refuted {
		return exact.Result{Status: mip.Infeasible}
	}
	solver := r.solver()
	if solver == nil {
		return exact.Result{Status: mip.Stopped}
	}
	// Cuts and branches can take far more than the model's size foretells. The solve then ends before the run must.
	ctx, stop := memory.Watch(ctx, r.options.MemoryLimit/10*9)
	defer stop()
	options.Seed = int(r.options.Seed & math.MaxInt32)
	result, err := exact.Minimize(ctx, solver, sparse(model), int64(below), options)
	if err != nil {
		r.board.RecordObstacle(err)
		return exact.Result{Status: mip.Stopped}
	}
	if cause := context.Cause(ctx); errors.Is(cause, memory.ErrLimit) {
		r.board.RecordObstacle(cause)
	}
	return result
}

// credits says whose a result of package exact is: HiGHS's worker's, or that of clause learning.
type credits struct {
	solver, learning board.Author
	// solverOnly says that the second worker is left out, and with it all that clause learning would add.
	solverOnly bool
}

func creditsOf(w *portfolio.Worker, solver, learning string) credits {
	var c credits
	c.solver, _ = w.As(solver)
	c.learning, _ = w.As(learning)
	c.solverOnly = !w.Chosen(learning)
	return c
}

func (c credits) of(method exact.Method) board.Author {
	if method == exact.Learning {
		return c.learning
	}
	return c.solver
}

func (r *run) openSolver(ctx context.Context) mip.Solver {
	library, err := highs.Open(ctx, r.board.Say)
	if err == nil {
		return library
	}
	r.board.RecordObstacle(err)
	if ctx.Err() == nil && !r.options.IPOnly {
		r.board.WarnWithoutSolver(err)
	}
	return nil
}
