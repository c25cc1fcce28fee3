package search

import (
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search/internal/lookahead"
)

// Lookahead pays its way: it starts with some credit, and earns a part of
// the work of each estimate, and many times its own work where it gets further than the search has been.
const (
	firstCredit   = 100 * work.Millisecond
	creditDivisor = 10
	creditFactor  = 20
)

// jumps is the lookahead of a [LazyGreedy] search.
type jumps struct {
	*lookahead.Runner
	ff     *ff
	credit work.Units
}

func newJumps(space *Space, h *ff) *jumps {
	return &jumps{lookahead.New(space.task, h.planner), h, firstCredit}
}

// jump follows the relaxed plan of a state that has just been estimated. If
// that leads to an open state with a lower estimate, it returns both, and otherwise -1.
func (s *lazyGreedy) jump(id states.ID, h pddl.Cost) (states.ID, pddl.Cost) {
	j := s.jumps
	if j == nil || s.ctx.Err() != nil {
		return -1, 0
	}
	if j.credit += j.ff.planner.Work / creditDivisor; j.credit < 0 {
		return -1, 0
	}
	actions := j.Run(s.tree.State(id))
	s.meter.Spend(j.Work)
	j.credit -= j.Work
	if len(actions) < 2 || s.tree.Has(j.End) {
		return -1, 0
	}
	s.counts.Evaluated++
	lower := j.ff.Estimate(s.space.state(j.End))
	j.credit -= j.ff.planner.Work
	if lower >= h {
		return -1, 0
	}
	if lower < s.lowest[byFirst] {
		j.credit += creditFactor * (j.Work + j.ff.planner.Work)
	}
	// The states on the way stay open, so the search stays complete.
	for _, action := range actions {
		if id = s.reach(id, action); id < 0 || s.goal >= 0 {
			return -1, 0
		}
	}
	return id, lower
}
