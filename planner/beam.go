package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/replan"
	"github.com/ipplan/ipplan/search"
)

const (
	firstBeamWidth = 4
	maxBeamWidth   = 1 << 20
	beamPatience   = 40
)

// searchByBeams looks for a cheaper plan from the start, with ever wider beams.
func (r *run) searchByBeams(ctx context.Context, w *portfolio.Worker) {
	m, width := r.newImprover(w), firstBeamWidth
	m.keepTrying(ctx, beamPatience, nil, func(ctx context.Context) bool {
		options := replan.SomeBeam(m.random, r.task, m.someOrder(), width)
		below := r.task.Cost(m.plan)
		options.Below, options.MaxBytes = func() pddl.Cost { return below }, improvingRoom(ctx)/2
		result := search.Beam(ctx, r.smallestSpace(), options)
		if result.Outcome == search.TooLarge {
			width = max(width/2, 1)
		} else {
			width = min(width+width/3+1, maxBeamWidth)
		}
		return result.Outcome == search.Found && r.offerSequence(ctx, w.Author, result.Plan)
	})
}
