package planner

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/search"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// run is one call of Solve: the task, the board, and the tools that workers share.
type run struct {
	options Options
	lifted  *pddl.Task
	board   *board

	original *grounding.Task
	task     *ground.Task // with agreeing facts merged; actions have the same indexes

	// overlong is a plan with more steps than the greatest horizon, which improving may yet shorten.
	overlong atomic.Pointer[[][]int]

	// Each of these is made by the first worker that asks for it.
	space     func() *search.Space
	encoder   func() *optiplan.Encoder // nil on failure
	solver    func() mip.Solver        // nil if HiGHS cannot be had
	landmarks func() [][]int
	census    func() search.Census
}

// work runs the workers that the options call for, until none has anything left to do.
func (r *run) work(ctx context.Context) {
	r.space = sync.OnceValue(func() *search.Space { return search.NewSpace(r.task) })
	r.encoder = sync.OnceValue(func() *optiplan.Encoder { return r.analyse(ctx) })
	r.solver = sync.OnceValue(func() mip.Solver { return r.openSolver(ctx) })
	r.landmarks = sync.OnceValue(func() [][]int {
		landmarks, bound := r.space().Landmarks(ctx)
		r.board.boundAny(bound)
		return landmarks
	})
	r.census = sync.OnceValue(func() search.Census { return r.doubt(ctx) })
	if r.options.IPOnly {
		r.prove(ctx)
	} else {
		r.anytime(ctx)
	}
}

// analyse builds the encoder, and posts what the planning graph proves.
func (r *run) analyse(ctx context.Context) *optiplan.Encoder {
	defer r.board.phase("planning graph")()
	task := r.task.Task
	if r.options.Encoding == optiplan.OptiPlan {
		task = r.original
	}
	encoder, err := optiplan.NewEncoder(ctx, task, r.options.Encoding)
	if err != nil {
		r.board.end(err)
		return nil
	}
	if bound, why := encoder.MinHorizon(ctx); why != "" {
		r.board.unsolvable(why)
	} else {
		r.board.refute(bound - 1)
	}
	return encoder
}

func (r *run) openSolver(ctx context.Context) mip.Solver {
	library, err := highs.Open(ctx, func(message string) { r.board.say("%s", message) })
	if err == nil {
		return library
	}
	if r.board.hindered(err); ctx.Err() == nil && !r.options.IPOnly {
		r.board.warn("going on without integer programs, so plans will be longer and proofs fewer: " + err.Error())
	}
	return nil
}

// spareMemory is how many bytes one worker may take.
func (r *run) spareMemory() int64 {
	limit := r.options.MemoryLimit
	if machine := memory.Available(); limit == 0 || 0 < machine && machine < limit {
		limit = machine
	}
	if limit == 0 {
		limit = 8 << 30
	}
	workers := int64(r.options.Threads)
	if r.options.IPOnly {
		workers = 1
	}
	return max(limit*8/10-memory.Used(), 1<<20) / workers
}
