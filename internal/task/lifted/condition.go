package lifted

import (
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// scope has the variables of one operator, axiom or goal.
type scope struct {
	*Space
	slots       []pddl.Object
	types       []int // of each slot
	constraints int   // how many it has numbered
}

// conjunction holds if its parts do, for some binding of its own variables.
type conjunction struct {
	vars  []pddl.Term
	parts []*constraint
}

type constraintKind uint8

const (
	inRelation constraintKind = iota
	sameObject
	anyOf // one of the cases holds; negated, it stands for a universal
)

// constraint is one part of a conjunction.
type constraint struct {
	id       int
	kind     constraintKind
	negated  bool
	relation *relation
	terms    []pddl.Term // of anyOf, the free variables
	cases    []conjunction
	tests    []*edge // one for each case, given the free variables
}

func (s *Space) newScope(slots int) *scope {
	return &scope{Space: s, slots: make([]pddl.Object, slots), types: make([]int, slots)}
}

// declare notes the types of variables, and returns them as terms.
func (s *scope) declare(vars []pddl.Variable) []pddl.Term {
	terms := make([]pddl.Term, len(vars))
	for i, v := range vars {
		s.types[v.Slot], terms[i] = v.Type, pddl.VariableTerm(v.Slot)
	}
	return terms
}

// conjunction returns a formula, or its negation, with its outer existentials opened.
func (s *scope) conjunction(f *pddl.Formula, negated bool) conjunction {
	var c conjunction
	s.conjoin(&c, f, negated)
	return c
}

func (s *scope) conjoin(c *conjunction, f *pddl.Formula, negated bool) {
	switch {
	case f.Kind == pddl.Literal:
		s.add(c, constraint{kind: inRelation, negated: f.Negated != negated, relation: s.relations[f.Atom.Predicate], terms: f.Atom.Args})
	case f.Kind == pddl.Equal:
		s.add(c, constraint{kind: sameObject, negated: f.Negated != negated, terms: f.Atom.Args})
	case (f.Kind == pddl.And || f.Kind == pddl.Exists) != negated:
		c.vars = append(c.vars, s.declare(f.Vars)...)
		for _, part := range f.Parts {
			s.conjoin(c, part, negated)
		}
	case f.Kind == pddl.And || f.Kind == pddl.Or:
		var cases []conjunction
		for _, part := range f.Parts {
			cases = append(cases, s.conjunction(part, negated))
		}
		s.add(c, s.disjunction(cases, false))
	default: // a universal holds if it has no counterexample
		s.add(c, s.disjunction([]conjunction{s.conjunction(f, !negated)}, true))
	}
}

func (s *scope) add(c *conjunction, part constraint) {
	part.id = s.constraints
	s.constraints++
	c.parts = append(c.parts, &part)
}

func (s *scope) disjunction(cases []conjunction, negated bool) constraint {
	d := constraint{kind: anyOf, negated: negated, cases: cases}
	for _, c := range cases {
		d.tests = append(d.tests, s.newQuery(c, nil, nil))
		for _, part := range c.parts {
			for _, t := range without(part.terms, c.vars) {
				if t.IsVariable() && !slices.Contains(d.terms, t) {
					d.terms = append(d.terms, t)
				}
			}
		}
	}
	return d
}

// satisfies evaluates a constraint whose variables are bound.
func (s *scope) satisfies(c *constraint) bool {
	switch c.kind {
	case inRelation:
		s.ticks += 2
		return c.relation.holds(c.relation.find(c.terms, s.slots)) != c.negated
	case sameObject:
		return (c.terms[0].Resolve(s.slots) == c.terms[1].Resolve(s.slots)) != c.negated
	default:
		return slices.ContainsFunc(c.tests, s.exists) != c.negated
	}
}

func (c *constraint) isInequality() bool { return c.kind == sameObject && c.negated }

func without(terms, others []pddl.Term) []pddl.Term {
	return slices.DeleteFunc(slices.Clone(terms), func(t pddl.Term) bool { return slices.Contains(others, t) })
}

func within(terms, others []pddl.Term) []pddl.Term {
	return slices.DeleteFunc(slices.Clone(terms), func(t pddl.Term) bool { return !slices.Contains(others, t) })
}

func overlap(terms, others []pddl.Term) bool {
	return slices.ContainsFunc(terms, func(t pddl.Term) bool { return slices.Contains(others, t) })
}
