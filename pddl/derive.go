package pddl

import (
	"maps"
	"slices"
)

// stratum is the axioms of one layer of derived predicates.
type stratum struct {
	rules    []*rule
	triggers map[int][]trigger // by the predicate of their literal
}

// rule is an axiom with a query to evaluate it.
type rule struct {
	*Axiom
	head  Atom
	query *query
}

// trigger is a recursive literal of a rule: a new atom that matches it may
// let the rule derive more.
type trigger struct {
	rule *rule
	// terms are those of the literal that a new atom binds, and positions their
	// places in it. Variables under a forall are not among them.
	terms     []Term
	positions []int
	// body is the rule's body without the alternatives that bypass the literal.
	body *Formula
}

// prepareAxioms sorts the axioms into strata and notes what each predicate rests on.
func (r *replay) prepareAxioms() {
	strata := map[int]*stratum{}
	for i := range r.task.Axioms {
		ax := &r.task.Axioms[i]
		level := r.task.Predicates[ax.Predicate].Stratum
		if strata[level] == nil {
			strata[level] = &stratum{triggers: map[int][]trigger{}}
		}
		ru := &rule{Axiom: ax, head: Atom{Predicate: ax.Predicate}}
		ru.query = r.newQuery(slotTypes(ax.Slots, ax.Params, ax.Body), nil)
		for _, v := range ax.Params {
			ru.head.Args = append(ru.head.Args, VariableTerm(v.Slot))
		}
		strata[level].rules = append(strata[level].rules, ru)
		r.findTriggers(strata[level], ru, ax.Body, ax.Params, func(f *Formula) *Formula { return f })
		r.task.eachSymbol(ax.Body, func(symbol int) {
			r.uses[ax.Predicate] = append(r.uses[ax.Predicate], symbol)
			r.feedsAxioms[symbol] = true
		})
	}
	for _, level := range slices.Sorted(maps.Keys(strata)) {
		r.strata = append(r.strata, strata[level])
	}
	r.stale = true
}

// findTriggers adds the triggers inside f, a part of a rule's body in whose scope
// vars are. Given a stand-in for f, enclose returns the body around it.
func (r *replay) findTriggers(s *stratum, ru *rule, f *Formula, vars []Variable, enclose func(*Formula) *Formula) {
	switch f.Kind {
	case Or:
		for _, part := range f.Parts {
			r.findTriggers(s, ru, part, vars, enclose)
		}
	case And, Exists:
		inner := slices.Concat(vars, f.Vars)
		for i, part := range f.Parts {
			r.findTriggers(s, ru, part, inner, func(standIn *Formula) *Formula {
				if standIn == part {
					return enclose(f)
				}
				changed := *f
				changed.Parts = slices.Clone(f.Parts)
				changed.Parts[i] = standIn
				return enclose(&changed)
			})
		}
	default:
		f.walk(func(literal *Formula) {
			if literal.Kind != Literal {
				return
			}
			used := r.task.Predicates[literal.Atom.Predicate]
			if !used.Derived || used.Stratum != r.task.Predicates[ru.Predicate].Stratum {
				return
			}
			t := trigger{rule: ru, body: enclose(f)}
			for i, arg := range literal.Atom.Args {
				if !arg.IsVariable() || slices.ContainsFunc(vars, func(v Variable) bool { return v.Slot == arg.Slot() }) {
					t.terms, t.positions = append(t.terms, arg), append(t.positions, i)
				}
			}
			s.triggers[literal.Atom.Predicate] = append(s.triggers[literal.Atom.Predicate], t)
		})
	}
}

// refresh brings the derived atoms up to date, if predicate is a derived one.
func (r *replay) refresh(predicate int) {
	if !r.stale || !r.task.Predicates[predicate].Derived {
		return
	}
	r.stale = false
	for _, ax := range r.task.Axioms {
		r.forget(ax.Predicate)
	}
	for _, s := range r.strata {
		r.saturate(s)
	}
}

// saturate applies the rules of a stratum until nothing new follows. After the
// first round, it looks only where the atoms of the last round lead.
func (r *replay) saturate(s *stratum) {
	var fresh []atomID
	apply := func(ru *rule, body *Formula) bool {
		return ru.query.search(ru.Params, body, true, func() bool {
			id := r.intern(ru.head, ru.query.slots)
			if changed := r.set(id, true); changed {
				fresh = append(fresh, id)
			}
			return false
		})
	}
	for _, ru := range s.rules {
		apply(ru, ru.Body)
	}
	var objects []Object
	ranAt := map[*trigger]int{} // for triggers that bind nothing: how many atoms there were at their last run
	for next := 0; next < len(fresh) && r.err == nil; next++ {
		atom := r.atoms[fresh[next]]
		triggers := s.triggers[atom.predicate]
		for i := range triggers {
			t := &triggers[i]
			if len(t.terms) == 0 {
				if next < ranAt[t] {
					continue
				}
				ranAt[t] = len(fresh)
			}
			objects = objects[:0]
			for _, position := range t.positions {
				objects = append(objects, atom.args[position])
			}
			t.rule.query.unify(t.terms, objects, func() bool { return apply(t.rule, t.body) })
		}
	}
}
