package planner

import (
	"context"
	"sync/atomic"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/symbolic"
	"github.com/ipplan/ipplan/search"
)

// perimeters are the latest backward frontiers of the two symbolic searches.
type perimeters struct {
	blind, withPotentials atomic.Pointer[symbolic.Perimeter]
}

// heuristic returns the higher of their estimates, for one search.
func (all *perimeters) heuristic(ctx context.Context, task *finite.Task) search.Heuristic {
	meter, values, scratch := work.Of(ctx), make([]int32, len(task.Variables)), make([]int32, len(task.Variables))
	return search.Admissible(search.HeuristicFunc(func(s search.State) (estimate pddl.Cost) {
		task.Clear(values)
		for f := range s.Facts() {
			task.Set(values, f)
		}
		for _, p := range [2]*symbolic.Perimeter{all.blind.Load(), all.withPotentials.Load()} {
			if p != nil {
				estimate = max(estimate, p.Estimate(values, scratch))
			}
		}
		meter.Spend(work.Units(100 + 12*len(values)))
		return estimate
	}))
}
