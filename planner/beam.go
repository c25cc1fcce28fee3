package planner

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/replan"
	"github.com/ipplan/ipplan/search"
)

const (
	firstBeamWidth = 4
	maxBeamWidth   = 1 << 20
	beamPatience   = 40
	// Without a plan to go by, a beam may be leastDepth deep, and depthFactor times a relaxed plan more.
	leastDepth, depthFactor = 200, 5
)

// findFirstByBeams counts actions, and doubles the width each time. A beam keeps many
// ways open and wastes few actions, so it gets through where supplies are short.
func (r *run) findFirstByBeams(ctx context.Context, w *portfolio.Worker) {
	options := search.BeamOptions{Width: firstBeamWidth, Typical: math.Inf(1), Haste: 1}
	r.searchUntilPlan(ctx, w, func(ctx context.Context, space *search.Space) search.Result {
		relaxed := r.ff(space, false).Estimate(space.Start())
		options.Depth = leastDepth + depthFactor*int(min(relaxed, 1<<20))
		for ; ; options.Width *= 2 {
			options.Seed = r.seed(options.Width)
			if result := search.Beam(ctx, space, options); result.Outcome != search.GaveUp || options.Width >= maxBeamWidth {
				return result
			}
		}
	})
}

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
