package cdcl

import (
	"context"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

// Guide supplies decisions.
type Guide interface {
	// Next returns an unset literal to make true, or false to leave the choice to the solver.
	// Undone says that values may have been taken back since the last call.
	Next(undone bool) (Lit, bool)
}

// Round is the search from one restart to the next.
type Round struct {
	Conflicts int
	Guide     Guide
	// ActiveFirst decides the variables of recent conflicts before it asks the guide.
	ActiveFirst bool
}

// activeShare is the activity above which a variable counts as active, as a share of a new bump.
const activeShare = 1e-3

// Search runs one round. It returns Optimal for a solution, which [Unrolled.True] then tells, or Infeasible, or Stopped.
func (u *Unrolled) Search(ctx context.Context, round Round) mip.Status {
	s, meter := u.s, work.Of(ctx)
	defer s.pay(meter)
	for undone := true; !s.refuted; {
		if s.work >= s.paid+100_000 {
			s.pay(meter)
			if ctx.Err() != nil {
				return mip.Stopped
			}
		}
		consistent := u.propagate()
		switch {
		case !consistent:
			before := s.work
			s.learn()
			s.work += s.work - before // long lessons make the heap the larger part
			undone = true
		case len(s.trail) == len(s.level):
			return mip.Optimal
		case s.sinceRestart >= round.Conflicts:
			s.restart()
			return mip.Stopped
		case round.ActiveFirst && u.hasActive():
			s.decide()
		default:
			if l, chosen := round.Guide.Next(undone); chosen {
				s.assume(l)
			} else {
				s.decide()
			}
			undone = false
		}
	}
	return mip.Infeasible
}

// hasActive reports whether an active variable is unset, and then leaves it first in the order.
func (u *Unrolled) hasActive() bool {
	s, o := u.s, &u.s.order
	for len(o.heap) > 0 && o.activity[o.heap[0]] > activeShare*o.increment {
		s.work += 16
		if s.value[2*o.heap[0]] == unset {
			return true
		}
		o.pop()
	}
	return false
}

// Charge counts the work of a guide, in constraints looked at.
func (u *Unrolled) Charge(looks int) { u.s.work += int64(looks) }
