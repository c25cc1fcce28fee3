package patterns

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// A solve takes about baseBytes, and bytesPerNonzero for each coefficient.
	baseBytes, bytesPerNonzero = 16 << 20, 600
	// presolveWork is about what HiGHS does for each coefficient before it can find anything.
	presolveWork = 20 * work.Microsecond
)

// Solver solves patterns.
type Solver struct {
	*Catalog
	Solver mip.Solver
	Seed   int
	// Offer gets each cheaper plan that is found.
	Offer func(sequence []int)
}

// verdict says how a solve ended.
type verdict int

const (
	settled   verdict = iota // the pattern has no cheaper plan than was found
	undecided                // the work ran out
	oversized
)

// solve looks for the cheapest plan of a pattern below a cost, with about that much work. It does not trouble over a gap.
func (s *Solver) solve(ctx context.Context, pattern []slot, below pddl.Cost, gap float64, budget work.Units, found func([]int)) verdict {
	meter := work.Of(ctx)
	s.affordable(pattern, below)
	p, tooLarge := s.encode(ctx, pattern, int(min(int64(budget/presolveWork), (meter.Room()/3-baseBytes)/bytesPerNonzero)))
	if p == nil && !tooLarge {
		return settled
	}
	if p == nil || !meter.Hold(baseBytes+bytesPerNonzero*int64(len(p.model.Index))) {
		return oversized
	}
	defer meter.Hold(0)
	options := mip.Options{Seed: s.Seed, Tuning: mip.Lean(), AbsoluteGap: max(gap, 0.9), Numeric: true}
	if below != math.MaxInt64 {
		options.Tuning["objective_bound"] = float64(below) - p.fixedCost - max(gap, 0.5)
	}
	options.OnSolution = func(values []float64) {
		sequence, state := p.sequence(values), s.Start()
		meter.Spend(300 * work.Units(len(sequence)))
		if cost, valid := s.Run(state, sequence); valid && s.IsGoal(state) && cost < below {
			found(sequence)
		}
	}
	ctx, cancel := work.Limit(ctx, budget)
	defer cancel()
	result, err := s.Solver.Solve(ctx, &p.model, options)
	if err != nil || result.Status == mip.Stopped && ctx.Err() != nil {
		return undecided
	}
	return settled
}
