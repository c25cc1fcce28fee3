package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/planner/internal/replan"
)

const replanPatience = 1000

// cheapenWindowsBySearch walks from plan to plan of no higher cost, and starts again from the best whenever that is another's.
func (r *run) cheapenWindowsBySearch(ctx context.Context, w *portfolio.Worker) {
	m := r.newImprover(w)
	improver := replan.New(m.random)
	var sequence []int
	var origin *[]int // the first step of the plan that the walk is no dearer than
	m.keepTrying(ctx, replanPatience, nil, func(ctx context.Context) bool {
		if origin != &m.plan[0] {
			sequence, origin = m.someOrder(), &m.plan[0]
		}
		next := improver.Try(ctx, r.smallestTask(), sequence)
		stepsMatter := r.options.Objective != Cost || r.options.MaxHorizon > 0
		if stepsMatter && len(r.task.Schedule(next)) > len(m.plan) {
			return false
		}
		sequence = next
		return r.offerSequence(ctx, w.Author, sequence)
	})
}
