package planner

import (
	"context"
	"math"
	"math/bits"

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
	width := firstBeamWidth
	r.searchUntilPlan(ctx, w, bits.Len(maxBeamWidth/firstBeamWidth), func(ctx context.Context) search.Result {
		space := r.space()
		relaxed := int(min(r.ff(space, false).Estimate(space.Start()), 1<<20))
		options := search.BeamOptions{Width: width, Depth: leastDepth + depthFactor*relaxed, Typical: math.Inf(1), Haste: 1}
		options.Seed, width = r.seed(width), 2*width
		return search.Beam(ctx, space, options)
	})
}

// searchByBeams looks for a cheaper plan from the start, with ever wider beams.
func (r *run) searchByBeams(ctx context.Context, w *portfolio.Worker) {
	m, width := r.newImprover(w), firstBeamWidth
	m.keepTrying(ctx, beamPatience, nil, func(ctx context.Context) bool {
		options := replan.SomeBeam(m.random, r.task, m.someOrder(), width)
		below := r.task.Cost(m.plan)
		options.Below, options.MaxBytes = func() pddl.Cost { return below }, improvingRoom(ctx)/2
		// Fewer actions make hFF quicker, and sometimes worse: it then uses up supplies only to reach an amount of them.
		space := r.smallestSpace()
		if m.random.IntN(2) == 0 {
			space = r.space()
		}
		result := search.Beam(ctx, space, options)
		if result.Outcome == search.TooLarge {
			width = max(width/2, 1)
		} else {
			width = min(width+width/3+1, maxBeamWidth)
		}
		return result.Outcome == search.Found && r.offerSequence(ctx, w.Author, result.Plan)
	})
}
