package leaps

import (
	"context"
	"math/rand/v2"

	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/mip"
)

// These count conflicts.
const (
	roundLength = 15
	firstSpell  = 400
)

// horizon is the search for a plan of so many leaps.
type horizon struct {
	leaps  int
	solver *cdcl.Unrolled // nil until its first turn
	guide  *guide
}

// advance loads the formula, or searches it for one round.
func (h *horizon) advance(ctx context.Context, e *encoding, random *rand.Rand) mip.Status {
	if h.solver == nil {
		h.solver = e.unroll(ctx, h.leaps)
		h.guide = newGuide(e, h.leaps, h.solver, random)
		return mip.Stopped
	}
	h.guide.restart()
	return h.solver.Search(ctx, cdcl.Round{Conflicts: roundLength, Guide: h.guide, ActiveFirst: activeAfter(h.solver.Conflicts())})
}

// activeAfter reports whether the variables of recent conflicts go before the guide. The guide alone
// is quick where there is room, and they are needed for tight puzzles and refutations. Each spoils
// the other's saved values, so they take turns in growing spells, and the guide begins.
func activeAfter(conflicts int64) bool {
	for conflicts >= 4*firstSpell {
		conflicts /= 4
	}
	return conflicts >= firstSpell && conflicts < 3*firstSpell
}
