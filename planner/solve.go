// Package planner finds a plan, improves it, and proves how good it is.
//
// [Solve] grounds a task, and gives it to its [Workers]. Several race for a
// first plan. From above, others plan windows of the best plan anew, and search
// again. From below, they refute one horizon after another, or bound the cost by
// counting actions and by A*. The run ends when the two sides meet, or at a
// limit, and its [Result] then says truthfully what is known.
//
// A task that keeps numbers after simplification has the [NumericWorkers] instead.
package planner

import (
	"cmp"
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/pddl"
)

// Solve plans for a task. Running out of time or memory is no error: the
// result then holds the best plan so far, if there is one. When ctx ends,
// Solve returns at once, and leaves any solver to wind down by itself.
func Solve(ctx context.Context, task *pddl.Task, options Options) (*Result, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	if options.Search != "" {
		options.Objective = Cost
	}
	options.Objective = cmp.Or(options.Objective, Steps)
	options.Grounding.Numeric = true
	r := &run{options: options, lifted: task}
	r.units.Store(&costUnits{scale: task.CostScale, signed: task.Numeric != nil && task.HasMetric})
	result, err := SolveWith(ctx, portfolio.Problem{
		Pruned: len(options.Grounding.Prune) > 0, CostValue: r.costValue, Choice: r.choice(), Prepare: r.prepare,
	}, options)
	if err != nil {
		return nil, err
	}
	r.attempts.report(result)
	if options.Search != "" {
		result.Search = r.counts.report(r.units.Load().scale, result.Status == Unsolvable)
	}
	return result, nil
}
