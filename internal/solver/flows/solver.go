package flows

import (
	"context"
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// Between two certificates, the iterations grow by this part, within these ends.
	growth                           = 0.4
	fewestIterations, mostIterations = 30, 150
	// The work has stalled if its later half, of at least patience iterations, has raised the bound by less
	// than leastGain and kept keptShare of the labels. The gap to the relaxation's optimum is then about leastGain.
	patience  = 100
	leastGain = parts * 3 / 10
	keptShare = 0.7

	// certificateWork is about what it takes, for each arc, to certify, to drop arcs and to restart.
	certificateWork = 100
	// ArcBytes is about the most memory that a solver and its clone take for each arc.
	ArcBytes = 200
)

// Solver raises a bound on the cost of a network's solutions, and drops the arcs that only dear ones use.
type Solver struct {
	Network
	unit       int64
	iterations int
}

// NewSolver takes over a network whose costs are not negative. Unit is the typical one among those that are not 0.
func NewSolver(n *Network, unit int64) *Solver {
	for i := range n.arcs {
		n.arcs[i].cost = float32(min(float64(n.facts[i].cost)/float64(unit), highest))
	}
	return &Solver{Network: *n, unit: unit}
}

// Clone returns a solver that goes on by itself.
func (s *Solver) Clone() *Solver {
	return &Solver{Network{slices.Clone(s.arcs), slices.Clone(s.facts), slices.Clone(s.nodes), slices.Clone(s.limits)}, s.unit, s.iterations}
}

// progress is the state of the work at a certificate.
type progress struct {
	iterations, labels int
	bound              int64
}

// Narrow works until the bound stalls, or only a few labels are left. From then on the network has only the solutions that
// cost less than below, which may fall meanwhile. OnBound is told that no solution costs less, and never of more than below.
func (s *Solver) Narrow(ctx context.Context, few int, below func() int64, onBound func(int64)) {
	var history []progress
	for began, best := s.iterations, int64(-impossible); ctx.Err() == nil; {
		c, limit := s.certify(), below()
		slack := s.inParts(limit-1) - c.bound
		if limit <= 0 || slack < 0 {
			onBound(limit)
			return
		}
		onBound(s.fromParts(max(c.bound, 0)))
		gone := make([]bool, len(s.arcs))
		for i, excess := range c.excess {
			gone[i] = excess > slack || excess == impossible
		}
		s.drop(gone)
		work.Of(ctx).Spend(certificateWork * work.Units(len(gone)))

		best = max(best, c.bound)
		history = append(history, progress{s.iterations - began, len(s.Labels()), best})
		if history[len(history)-1].labels <= few || stalled(history) {
			return
		}
		more := min(max(int(growth*float64(s.iterations)), fewestIterations), mostIterations)
		s.improvePrices(ctx, more)
		s.iterations += more
	}
}

func stalled(history []progress) bool {
	now := history[len(history)-1]
	for _, then := range slices.Backward(history) {
		if 2*then.iterations <= now.iterations {
			return now.iterations-then.iterations >= patience && now.bound-then.bound < leastGain && float64(now.labels) > keptShare*float64(then.labels)
		}
	}
	return false
}

// inParts rounds a cost down.
func (s *Solver) inParts(cost int64) int64 {
	if cost < impossible/parts {
		return cost * parts / s.unit
	}
	x := new(big.Int).Mul(big.NewInt(cost), big.NewInt(parts))
	if x.Quo(x, big.NewInt(s.unit)); x.IsInt64() {
		return min(x.Int64(), impossible-1)
	}
	return impossible - 1
}

// fromParts rounds up to a cost, which must fit an integer.
func (s *Solver) fromParts(bound int64) int64 {
	x := new(big.Int).Mul(big.NewInt(bound), big.NewInt(s.unit))
	return x.Add(x, big.NewInt(parts-1)).Quo(x, big.NewInt(parts)).Int64()
}
