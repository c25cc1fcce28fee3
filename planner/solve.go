// Package planner finds a plan, improves it, and proves how good it is.
//
// [Solve] grounds a task, gets a first plan by greedy search, and then works
// from both sides. From above, it solves integer programs for neighbourhoods of
// the best plan, and searches again. From below, it refutes one horizon after
// another, or bounds the cost by counting actions and by A*. The run ends when the two meet, or at a
// limit, and its [Result] then says truthfully what is known.
package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/await"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// ErrOptions reports options that make no sense.
var ErrOptions = errors.New("invalid planner options")

// Solve plans for a task. Running out of time or memory is no error: the
// result then holds the best plan so far, if there is one. When ctx ends,
// Solve returns at once, and leaves any solver to wind down by itself.
func Solve(ctx context.Context, task *pddl.Task, options Options) (*Result, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	options.Objective = cmp.Or(options.Objective, Steps)
	options.Threads = cmp.Or(options.Threads, runtime.GOMAXPROCS(0))
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	if options.MemoryLimit > 0 {
		var stop func()
		ctx, stop = memory.Watch(ctx, options.MemoryLimit)
		defer stop()
	}
	outer := ctx
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)

	r := &run{options: options, lifted: task, board: newBoard(task, options, end)}
	await.Go(r.board.end, func() {
		if r.prepare(ctx) {
			r.work(ctx)
		}
		await.Deadline(ctx)
		end(errExhausted)
	})
	<-ctx.Done()
	cause := context.Cause(ctx)
	if errors.Is(cause, context.Cause(outer)) && !tooLarge(cause) {
		cause = outer.Err() // the caller's own cause is no failure of ours
	}
	return r.board.close(cause)
}

// Check returns an error that wraps [ErrOptions] if the options make no sense.
func (o *Options) Check() error {
	switch {
	case o.Objective != "" && o.Objective != Steps && o.Objective != Cost:
		return fmt.Errorf("%w: the objective is %q or %q, not %q", ErrOptions, Steps, Cost, o.Objective)
	case !slices.Contains([]optiplan.Encoding{"", optiplan.Flow, optiplan.OptiPlan}, o.Encoding):
		return fmt.Errorf("%w: the encoding is %q or %q, not %q", ErrOptions, optiplan.Flow, optiplan.OptiPlan, o.Encoding)
	case o.TimeLimit < 0 || o.MemoryLimit < 0 || o.Threads < 0 || o.MinHorizon < 0 || o.MaxHorizon < 0:
		return fmt.Errorf("%w: limits, threads and horizons cannot be negative", ErrOptions)
	case o.MaxHorizon > 0 && o.MinHorizon > o.MaxHorizon:
		return fmt.Errorf("%w: the least horizon, %d, is above the greatest, %d", ErrOptions, o.MinHorizon, o.MaxHorizon)
	}
	return nil
}

// prepare grounds the task, and reports whether there is more to do.
func (r *run) prepare(ctx context.Context) bool {
	b := r.board
	if r.options.Start != nil && !b.start(ctx, r.options.Start) {
		return false
	}
	stop := b.phase("grounding")
	task, err := grounding.Ground(ctx, r.lifted, r.options.Grounding)
	stop()
	if err != nil {
		b.end(err)
		return false
	}
	for _, warning := range task.Warnings {
		b.warn(warning)
	}
	if task.Unsolvable != "" {
		b.unsolvable(task.Unsolvable)
		return false
	}
	r.original, r.task = task, ground.Index(ground.Merge(task))
	b.grounded(ctx, r.task)
	return ctx.Err() == nil
}
