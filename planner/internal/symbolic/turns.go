package symbolic

import (
	"errors"
	"math"

	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

const (
	// leastBudget is what a turn may take in any case.
	leastBudget = 10 * work.Millisecond
	// forwardShare is the work of a search with potentials over that of the blind one beside it.
	forwardShare = 4
	// maxGrowth bounds the guess at how much more a turn takes than the last.
	maxGrowth = 4
)

func (s *search) opposite(f *frontier) *frontier { return &s.frontiers[1-f.direction] }

// choose returns the search whose turn it is, and what that may take. Of two blind searches it is the one that promises
// to take less work. A turn that is cut short keeps the steps that it has finished.
func (s *search) choose(leastBudget units) (*frontier, units) {
	f, b := &s.frontiers[forward], &s.frontiers[backward]
	ahead := f.estimate
	if s.Potentials != nil {
		ahead = f.spent/forwardShare - b.spent
	}
	switch {
	case !f.started || s.Potentials != nil && ahead <= b.estimate:
		return f, math.MaxInt64
	case ahead <= b.estimate:
		return f, max(2*b.estimate, leastBudget)
	}
	return b, max(2*ahead, leastBudget)
}

// turn lets one search go on within a budget, and reports what comes of it.
func (s *search) turn(f *frontier, budget units) error {
	began := s.Spent()
	var err error
	switch {
	case f.started:
		err = s.advance(f, budget)
		s.searched += s.Spent() - began
	case f.direction == forward:
		err = s.Try(budget, s.begin)
	default:
		err = s.Try(budget, s.beginBackward)
	}
	spent := s.Spent() - began
	f.spent += spent
	switch {
	case errors.Is(err, mdd.ErrBudget):
		f.estimate, f.lastSize = 2*spent, 0
	case err != nil:
		return err
	case s.Potentials == nil || f.direction == backward:
		s.predict(f, spent)
	}
	return s.report()
}

// advance works on the first buckets for as long as they have one g.
func (s *search) advance(f *frontier, budget units) error {
	deadline, opposite := s.Spent()+min(budget, math.MaxInt64/2), s.opposite(f).horizon()
	index, priority := f.first(opposite)
	for g := f.open[index].g; priority < s.below && f.open[index].g == g; index, priority = f.first(opposite) {
		err := s.Try(deadline-s.Spent(), func() {
			s.Collect(s.roots)
			s.Spend(units(500 + 30*len(f.open)))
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

// predict takes the work of a turn to grow with the size of its first bucket.
func (s *search) predict(f *frontier, spent units) {
	index, _ := f.first(s.opposite(f).horizon())
	if index < 0 {
		return
	}
	size := s.Size(f.open[index].states) + 1
	f.estimate = spent
	if f.lastSize > 0 {
		f.estimate = units(float64(spent) * min(float64(size)/float64(f.lastSize), maxGrowth))
	}
	f.lastSize = size
}

// report tells of a new plan, and then of a higher bound.
func (s *search) report() error {
	if s.meeting != nil {
		var plan []int
		if err := s.Try(math.MaxInt64, func() { plan = s.plan(s.meeting) }); err != nil {
			return err
		}
		s.meeting = nil
		s.OnPlan(plan)
	}
	s.below = min(s.below, s.Below())
	bound := s.bound
	for d := range s.frontiers {
		if f := &s.frontiers[d]; f.started {
			_, priority := f.first(s.opposite(f).horizon())
			s.uncountable = s.uncountable || priority >= ground.Uncountable && priority < never
			bound = max(bound, min(priority, s.below))
		}
	}
	if bound > s.bound && bound < ground.Uncountable {
		s.OnBound(bound)
	}
	s.bound = bound
	return nil
}

func (s *search) roots(yield func(*mdd.Node)) {
	s.frontiers[forward].roots(yield)
	s.frontiers[backward].roots(yield)
	for i := range s.derived {
		yield(&s.derived[i])
	}
}
