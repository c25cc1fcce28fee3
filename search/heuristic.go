package search

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

// DeadEnd is the estimate for a state from which the goal cannot be reached.
// It is a promise: searches drop that state, and may then say that there is no plan.
const DeadEnd = pddl.Cost(math.MaxInt64)

// Heuristic estimates the cost from a state to the goal, in the units of the task's action costs.
type Heuristic interface {
	Estimate(State) pddl.Cost
}

// HeuristicFunc makes a function a [Heuristic].
type HeuristicFunc func(State) pddl.Cost

// Estimate calls f.
func (f HeuristicFunc) Estimate(s State) pddl.Cost { return f(s) }

// Admissible vouches that a heuristic never overestimates. Only then does A* call its plan optimal.
func Admissible(h Heuristic) Heuristic { return admissible{h} }

type admissible struct{ Heuristic }

// IsAdmissible reports whether a heuristic is known never to overestimate.
func IsAdmissible(h Heuristic) bool {
	_, vouched := h.(admissible)
	return vouched || h == nil
}

// plain returns a heuristic without the wrapping of [Admissible].
func plain(h Heuristic) Heuristic {
	if a, wrapped := h.(admissible); wrapped {
		return plain(a.Heuristic)
	}
	return h
}

// Helpful is a heuristic that also recommends actions, which [LazyGreedy] tries first.
type Helpful interface {
	Heuristic
	// IsHelpful speaks of the state that was estimated last.
	IsHelpful(action int) bool
}

// metered is embedded in a heuristic or a pruning whose calls take long enough to be counted.
type metered struct {
	ctx   context.Context
	meter work.Meter
}

func newMetered() metered { return metered{context.Background(), work.Of(context.Background())} }

// attach makes it part of a search under ctx.
func (m *metered) attach(ctx context.Context) { m.ctx, m.meter = ctx, work.Of(ctx) }

// attach does so for a heuristic or a pruning that counts its work.
func attach(ctx context.Context, part any) {
	if m, counts := part.(interface{ attach(context.Context) }); counts {
		m.attach(ctx)
	}
}

// learner is a heuristic that is cheap for the successors of a state, and improves on the states that are expanded.
type learner interface {
	expanding(State)
	// version rises when estimates may have.
	version() int32
}

// keeper is a heuristic whose memory grows during a search.
type keeper interface{ bytes() int64 }

func bytesOf(h Heuristic) int64 {
	if k, keeps := plain(h).(keeper); keeps {
		return k.bytes()
	}
	return 0
}
