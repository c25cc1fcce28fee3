package lifted

import (
	"context"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/pddl"
)

// goal is the parts of the goal: literals of facts, and queries for the ways in which the others fail.
type goal struct {
	*scope
	literals []grounding.Literal
	failures []*edge
}

func (s *Space) splitGoal(f *pddl.Formula) {
	g := &s.goal
	if g.scope == nil {
		g.scope = s.newScope(s.task.GoalSlots)
	}
	switch {
	case f.Kind == pddl.And:
		for _, part := range f.Parts {
			s.splitGoal(part)
		}
	case f.Kind == pddl.Literal && s.relations[f.Atom.Predicate].basic:
		fact := s.intern(s.relations[f.Atom.Predicate], f.Atom.Args, nil)
		g.literals = append(g.literals, fact.Is(!f.Negated))
		s.facts[fact].wanted += signOf(!f.Negated)
	case f.Kind == pddl.Forall: // each counterexample counts, so that progress shows
		g.failures = append(g.failures, g.newQuery(g.conjunction(f, true), nil, g.declare(f.Vars)))
	default:
		g.failures = append(g.failures, g.newQuery(g.conjunction(f, true), nil, nil))
	}
}

func signOf(positive bool) int32 {
	if positive {
		return 1
	}
	return -1
}

// Unmet counts the parts of the goal that do not hold. It is 0 exactly in goal
// states. If ctx has ended, the count means nothing.
func (s *Space) Unmet(ctx context.Context) int {
	s.begin(ctx)
	unmet := 0
	for _, l := range s.goal.literals {
		if s.holds(l.Fact()) != l.Positive() {
			unmet++
		}
	}
	s.ticks += len(s.goal.literals)/4 + len(s.goal.failures)
	for _, failure := range s.goal.failures {
		s.goal.each(failure, func() bool {
			unmet++
			return true
		})
	}
	return unmet
}

// UnmetAfter is [Space.Unmet] for a successor, given the count for the state itself.
func (s *Space) UnmetAfter(ctx context.Context, unmet int, changes []grounding.Literal) int {
	if len(s.goal.failures) > 0 {
		s.FlipAll(changes)
		defer s.FlipAll(changes)
		return s.Unmet(ctx)
	}
	for _, l := range changes {
		unmet -= int(s.facts[l.Fact()].wanted * signOf(l.Positive()))
	}
	return unmet
}
