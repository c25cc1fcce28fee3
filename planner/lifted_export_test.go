package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/pddl"
)

// SolveLiftedFirst is Solve as it goes where the lifted search is through before grounding is.
func SolveLiftedFirst(ctx context.Context, task *pddl.Task, options Options) (*Result, error) {
	r := &run{options: options, lifted: task}
	prepare := func(ctx context.Context, b *board.Board) []portfolio.Row {
		r.board = b
		r.searchEarly(ctx, ctx)
		return r.prepare(ctx, b)
	}
	return SolveWith(ctx, portfolio.Problem{CostValue: task.CostValue, Choice: r.choice(), Prepare: prepare}, options)
}
