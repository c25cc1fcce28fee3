package lifted

import (
	"maps"
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

type axiom struct {
	*scope
	head   *relation
	params int
	body   *edge
}

// stratify sorts the axioms so that a negated predicate is complete before it is read.
func (s *Space) stratify() {
	strata := map[int][]*axiom{}
	for _, lifted := range s.task.Axioms {
		a := &axiom{scope: s.newScope(lifted.Slots), head: s.relations[lifted.Predicate], params: len(lifted.Params)}
		params := a.declare(lifted.Params)
		a.body = a.newQuery(a.conjunction(lifted.Body, false), params, params)
		level := s.task.Predicates[lifted.Predicate].Stratum
		strata[level] = append(strata[level], a)
	}
	for _, level := range slices.Sorted(maps.Keys(strata)) {
		s.strata = append(s.strata, strata[level])
	}
}

// derive makes the derived relations anew, by applying each stratum until nothing follows.
func (s *Space) derive() {
	for _, stratum := range s.strata {
		for _, a := range stratum {
			for r := a.head; len(r.holding) > 0; s.ticks++ {
				r.set(r.holding[len(r.holding)-1], false)
			}
		}
	}
	for _, stratum := range s.strata {
		for again := true; again && !s.stopped; {
			again = false
			for _, a := range stratum {
				grew := a.apply()
				again = again || grew
			}
		}
	}
	s.derived = !s.stopped
}

// apply reports whether the axiom has derived a new atom.
func (a *axiom) apply() bool {
	var fresh []int32 // set afterwards, as the join may be reading the head's lists
	a.each(a.body, func() bool {
		a.ticks += 2
		if row := a.head.intern(a.args()); !a.head.holds(row) {
			fresh = append(fresh, row)
		}
		return true
	})
	for _, row := range fresh {
		a.head.set(row, true)
	}
	return len(fresh) > 0
}

func (a *axiom) args() []pddl.Object { return a.slots[:a.params] }
