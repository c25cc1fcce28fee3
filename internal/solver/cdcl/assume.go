package cdcl

import (
	"context"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

// solveAssuming is like [Solver.Solve] with some literals taken to be true, all on the first decision level. If there is no
// such solution, it returns a core: some of them that cannot all be true. That is empty if there is no solution at all.
func (s *Solver) solveAssuming(ctx context.Context, assumed []Lit, effort int64) (_ mip.Status, core []Lit) {
	meter := work.Of(ctx)
	defer s.pay(meter)
	s.backtrack(0)
	for limit := s.work + effort; !s.refuted; {
		consistent := s.propagate()
		switch {
		case !consistent && len(s.levels) == 1:
			return mip.Infeasible, s.assumptionsBehind(s.conflict)
		case !consistent:
			s.learn()
		case s.work >= limit && len(s.levels) > 0:
			return mip.Stopped, nil
		case s.work >= s.paid+100_000:
			s.pay(meter)
			if ctx.Err() != nil {
				return mip.Stopped, nil
			}
		case len(s.levels) == 0:
			if core := s.assumeAll(assumed); core != nil {
				return mip.Infeasible, core
			}
		case s.restartIsDue() && s.conflicts >= s.nextCleanup:
			s.restart()
		case s.restartIsDue():
			s.backtrack(1) // the assumptions stay
			s.sinceRestart = 0
		case len(s.trail) == len(s.level):
			return mip.Optimal, nil
		default:
			s.decide()
		}
	}
	return mip.Infeasible, nil
}

// assumeAll opens the first level. It returns a core, if propagation finds one.
func (s *Solver) assumeAll(assumed []Lit) (core []Lit) {
	s.levels = append(s.levels, int32(len(s.trail)))
	s.work += int64(len(assumed))
	for _, l := range assumed {
		switch s.value[l] {
		case no:
			return append(s.assumptionsBehind([]Lit{l}), l)
		case unset:
			s.assign(l, decided)
			if consistent := s.propagate(); !consistent {
				return s.assumptionsBehind(s.conflict)
			}
		}
	}
	return nil
}

// assumptionsBehind returns the decisions that made some literals false.
func (s *Solver) assumptionsBehind(literals []Lit) (core []Lit) {
	s.stack = append(s.stack[:0], literals...)
	for len(s.stack) > 0 {
		l := s.stack[len(s.stack)-1]
		s.stack = s.stack[:len(s.stack)-1]
		s.work++
		v := l.variable()
		if s.seen[v] != 0 || s.level[v] == 0 {
			continue
		}
		s.mark(v, implied)
		if s.reasons[v] == decided {
			core = append(core, l.Not())
		}
		s.stack = s.causes(s.stack, v)
	}
	for _, v := range s.marked {
		s.seen[v] = 0
	}
	s.marked = s.marked[:0]
	return core
}

// newVariable adds one, and returns the literal that it is 1.
func (s *Solver) newVariable() Lit {
	l := Lit(len(s.value))
	s.value, s.watches, s.weighted = append(s.value, unset, unset), append(s.watches, nil, nil), append(s.weighted, nil, nil)
	s.level, s.position, s.reasons = append(s.level, 0), append(s.position, 0), append(s.reasons, decided)
	s.phase, s.seen = append(s.phase, l.Not()), append(s.seen, 0)
	s.order.activity, s.order.place = append(s.order.activity, 0), append(s.order.place, -1)
	s.order.push(l.variable())
	return l
}

// require adds a clause for good, between searches.
func (s *Solver) require(literals ...Lit) {
	s.backtrack(0)
	s.work += 10
	s.lesson = s.lesson[:0]
	for _, l := range literals {
		switch s.value[l] {
		case yes:
			return
		case unset:
			s.lesson = append(s.lesson, l)
		}
	}
	if len(s.lesson) == 0 {
		s.refuted = true
		return
	}
	s.addClause(s.lesson)
}
