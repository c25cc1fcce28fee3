package planner

import (
	"cmp"
	"context"
	"errors"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/await"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/support/work"
)

// SolveWith is the frame of [Solve], for a domain of this module that brings its
// own workers, as package itt does. It gives them a board and the scheduler under
// the options' objective and limits, and reports their progress and their result.
// It is of no use outside the module, where its problem cannot be made.
func SolveWith(ctx context.Context, problem portfolio.Problem, options Options) (*Result, error) {
	options.Objective = cmp.Or(options.Objective, Steps)
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	outer, stop := memory.Watch(ctx, options.MemoryLimit)
	defer stop()
	ctx, end := context.WithCancelCause(outer)
	defer end(nil)

	rules := board.Rules{
		ByCost: options.Objective == Cost, First: options.First, MaxSteps: options.MaxHorizon,
		Pruned: problem.Pruned, CostValue: problem.CostValue,
	}
	if options.OnProgress != nil {
		rules.OnEvent = func(e board.Event) { options.OnProgress(progressOf(e)) }
	}
	b := board.New(rules, end)
	if problem.Begin != nil {
		problem.Begin(b)
	}
	table := prepare(ctx, b, problem)
	portfolio.Run(ctx, b, table, problem.Choice, options.cores(), options.MemoryLimit)
	await.Deadline(ctx)
	end(board.ErrExhausted)

	cause := context.Cause(ctx)
	if errors.Is(cause, context.Cause(outer)) && !tooLarge(cause) {
		cause = outer.Err() // the caller's own cause is no failure of ours
	}
	record, err := b.Close()
	if err != nil {
		return nil, err
	}
	return resultOf(record, cause, problem.Pruned, &options)
}

// prepare returns a problem's workers, or none as soon as ctx ends.
func prepare(ctx context.Context, b *board.Board, problem portfolio.Problem) []portfolio.Row {
	var tally work.Tally
	prepared := make(chan []portfolio.Row, 1)
	await.Go(b.End, func() { prepared <- problem.Prepare(work.With(ctx, &tally), b) })
	select {
	case table := <-prepared:
		work.Of(ctx).Spend(tally.Total())
		return table
	case <-ctx.Done():
		return nil
	}
}
