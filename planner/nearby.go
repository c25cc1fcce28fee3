package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/planner/internal/nearby"
)

const (
	// The states around the plan are at first few, and grow in number while they hold no short cut.
	fewNearby      = 5_000
	mostNearby     = 500_000
	nearbyPatience = 60
)

// searchNearby looks for short cuts through the states around the plan.
func (r *run) searchNearby(ctx context.Context, w *portfolio.Worker) {
	m, size, meter := r.newImprover(w), fewNearby, work.Of(ctx)
	bytesPerState := int64(len(r.task.Facts)/2 + 200)
	m.keepTrying(ctx, nearbyPatience, nil, func(ctx context.Context) bool {
		size = int(min(int64(size), improvingRoom(ctx)/bytesPerState))
		granted := meter.Hold(int64(size) * bytesPerState)
		defer meter.Hold(0)
		if !granted {
			return false
		}
		improved := r.offerSequence(ctx, w.Author, nearby.Improve(ctx, r.generator(), m.someOrder(), size))
		if !improved && size < mostNearby {
			size += size/2 + 1
		}
		return improved
	})
}

// someOrder returns the plan as a sequence, with each step in a random order.
func (m *improver) someOrder() []int {
	var sequence []int
	for _, step := range m.plan {
		sequence = append(sequence, step...)
		order := sequence[len(sequence)-len(step):]
		m.random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}
	return sequence
}
