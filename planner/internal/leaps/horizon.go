package leaps

import (
	"context"
	"math/rand/v2"

	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

// The guide alone finds a plan soon, if at all. Tight puzzles and refutations
// need the variables of recent conflicts first, so those get most of the later work.
const (
	guidedRound = 15   // conflicts
	activeRound = 100  // conflicts
	guidedStart = 1000 // conflicts
	activeShare = 3    // times the work of the guided rounds
)

// horizon is the search for a plan of so many leaps.
type horizon struct {
	leaps  int
	solver *cdcl.Unrolled // nil until its first turn
	guide  *guide
	// owed is the work that is due to rounds with the active variables first.
	owed work.Units
}

// advance loads the formula, or searches it for one round.
func (h *horizon) advance(ctx context.Context, e *encoding, random *rand.Rand) mip.Status {
	if h.solver == nil {
		h.solver = e.unroll(ctx, h.leaps)
		h.guide = newGuide(e, h.leaps, h.solver, random)
		return mip.Stopped
	}
	round := cdcl.Round{Conflicts: guidedRound, Guide: h.guide}
	if h.owed > 0 {
		round.Conflicts, round.ActiveFirst = activeRound, true
	}
	before := h.solver.Work()
	h.guide.restart()
	status := h.solver.Search(ctx, round)
	if spent := h.solver.Work() - before; round.ActiveFirst {
		h.owed -= spent
	} else if h.solver.Conflicts() > guidedStart {
		h.owed += activeShare * spent
	}
	return status
}
