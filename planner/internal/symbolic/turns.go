package symbolic

import (
	"errors"

	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

const (
	// leastBudget is what a turn may take in any case.
	leastBudget = 10 * work.Millisecond
	// doubt is the work of the forward search over that of a backward search that has no layer yet.
	doubt = 10
	// maxGrowth bounds the guess at how much more a turn takes than the last.
	maxGrowth = 4
)

// pace is the work of a search. A turn lasts until its horizon moves.
type pace struct {
	spent, thisTurn, lastTurn, estimate units
}

func (p *pace) endTurn() {
	growth := float64(p.thisTurn) / float64(p.lastTurn+1)
	p.estimate = units(float64(p.thisTurn) * max(1, min(growth, maxGrowth)))
	p.thisTurn, p.lastTurn = 0, p.thisTurn
}

func (s *search) opposite(f *frontier) *frontier { return &s.frontiers[1-f.direction] }

// choose returns the search whose turn promises to take less work, and how much it may take before it is cut short.
func (s *search) choose(leastBudget units) (*frontier, units) {
	f, b := &s.frontiers[forward], &s.frontiers[backward]
	untried := len(b.settled) == 0
	switch share := f.spent / doubt; {
	case !f.started || untried && b.spent > share:
		return f, endless
	case untried:
		return b, max(share, leastBudget)
	case f.estimate <= b.estimate:
		return f, max(2*b.estimate, leastBudget)
	}
	return b, max(2*f.estimate, leastBudget)
}

// run takes turns until it is done, or the next would take the work on the layers past the end of a round.
func (s *search) run(round, leastBudget units) error {
	for !s.done {
		f, budget := s.choose(leastBudget)
		if hasSample := len(f.settled) > 0; hasSample && round != endless {
			if s.searched > round/4 && s.searched+f.estimate > round {
				break
			}
			budget = min(budget, 2*round)
		}
		if err := s.turn(f, budget); err != nil {
			return err
		}
	}
	return nil
}

// turn lets one search go on within a budget, and reports what comes of it.
func (s *search) turn(f *frontier, budget units) error {
	began := s.Spent()
	var err error
	switch {
	case f.started:
		err = s.advance(f, budget)
		s.searched += s.Spent() - began
		f.thisTurn += s.Spent() - began
	case f.direction == forward:
		err = s.Try(endless, s.begin)
		s.setup = s.Spent() - began
	default:
		err = s.Try(budget+2*s.setup, s.beginBackward)
	}
	spent := s.Spent() - began
	f.spent += spent
	switch {
	case errors.Is(err, mdd.ErrBudget):
		f.estimate = 2 * spent
	case err != nil:
		return err
	default:
		f.endTurn()
	}
	return s.report()
}

// advance takes steps until the horizon moves, or there is news.
func (s *search) advance(f *frontier, budget units) error {
	deadline, opposite := s.Spent()+min(budget, endless/2), s.opposite(f).horizon()
	for before := f.horizon().settled; f.horizon().settled == before && s.meeting == nil; {
		index, priority := f.first(opposite)
		if priority >= s.limit() {
			break
		}
		err := s.Try(deadline-s.Spent(), func() {
			s.Collect(s.roots)
			s.Spend(units(500 + 15*len(f.open)))
			if f.open[index].stage == unsettled {
				s.settle(f, index)
			} else {
				s.expand(f, index, opposite)
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// report tells of a new plan, and then of a higher bound.
func (s *search) report() error {
	if s.meeting != nil {
		var plan []int
		if err := s.Try(endless, func() { plan = s.plan(s.meeting) }); err != nil {
			return err
		}
		s.meeting = nil
		s.OnPlan(plan)
	}
	s.below = min(s.below, s.Below())
	var least length
	for d := range s.frontiers {
		if f := &s.frontiers[d]; f.started {
			_, priority := f.first(s.opposite(f).horizon())
			least = max(least, priority)
		}
	}
	s.done = least >= s.limit()
	s.uncountable = s.uncountable || least >= longest/2 && least < never
	if bound := min(s.costOf(min(least, s.limit())), s.below); bound > s.bound && (!s.done || s.below < ground.Uncountable) {
		s.bound = bound
		s.OnBound(bound)
	}
	return s.Try(endless, s.publish)
}

func (s *search) roots(yield func(*mdd.Node)) {
	yield(&s.goal)
	s.frontiers[forward].roots(yield)
	s.frontiers[backward].roots(yield)
	for i := range s.derived {
		yield(&s.derived[i])
	}
}
