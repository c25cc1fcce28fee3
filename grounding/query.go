package grounding

import (
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// maxQueries bounds how far disjunctions are multiplied out to find bindings.
// Past it they are only tested, which is slower but just as exact.
const maxQueries = 32

// query is a conjunction that a binding must satisfy to be worth testing.
type query struct {
	vars    []pddl.Variable // the variables that it binds
	atoms   []pattern       // must be reachable
	filters []filter
	// partial says that the condition asks for more than the query does.
	partial bool
	// witnesses are the slots of the existential variables among vars.
	witnesses []int
	// schema is the one whose bindings it finds, and nil for a quantifier's.
	schema *schema
}

type pattern struct {
	relation *relation
	terms    []pddl.Term
}

// filter is an equality, an inequality, a static atom that must be absent, or a test of constants.
type filter struct {
	test   func(slots []pddl.Object) bool
	absent *relation
	terms  []pddl.Term
	equal  bool
}

func (f *filter) passes(slots []pddl.Object) bool {
	if f.test != nil {
		return f.test(slots)
	}
	if f.absent != nil {
		return f.absent.find(f.terms, slots) < 0
	}
	return (f.terms[0].Resolve(slots) == f.terms[1].Resolve(slots)) == f.equal
}

func (q query) clone() query {
	return query{slices.Clone(q.vars), slices.Clone(q.atoms), slices.Clone(q.filters), q.partial, slices.Clone(q.witnesses), q.schema}
}

// queries extends q to a list of queries, one of which holds wherever f does.
// A disjunction or an existential is opened only if it can bind a variable
// that would otherwise range over its whole type, or if it is static and ties variables together.
func (g *grounder) queries(q query, f *pddl.Formula, room int) []query {
	var deferred []*pddl.Formula
	g.conjoin(&q, f, &deferred)
	result := []query{q}
	for _, part := range deferred {
		var next []query
		for _, q := range result {
			next = append(next, g.open(q, part, room/len(result))...)
		}
		result = next
		if len(result) == 0 {
			break
		}
	}
	return result
}

func (g *grounder) conjoin(q *query, f *pddl.Formula, deferred *[]*pddl.Formula) {
	switch f.Kind {
	case pddl.And:
		for _, part := range f.Parts {
			g.conjoin(q, part, deferred)
		}
	case pddl.Literal:
		switch r := g.relations[f.Atom.Predicate]; {
		case !f.Negated:
			q.atoms = append(q.atoms, pattern{r, f.Atom.Args})
		case !r.fluent:
			q.filters = append(q.filters, filter{absent: r, terms: f.Atom.Args})
		}
	case pddl.Equal:
		q.filters = append(q.filters, filter{terms: f.Atom.Args, equal: !f.Negated})
	case pddl.Compare:
		if !g.varies(f.Comparison) {
			q.filters = append(q.filters, filter{terms: f.Atom.Args, test: func(slots []pddl.Object) bool { return g.mayCompare(f, slots) }})
		}
	default:
		*deferred = append(*deferred, f)
	}
}

func (g *grounder) open(q query, f *pddl.Formula, room int) []query {
	switch {
	case f.Kind == pddl.Exists && q.gainsFrom(f):
		q = q.clone()
		if q.schema != nil && len(q.witnesses) > 0 {
			if atom, ok := g.project(&q, f); ok {
				q.atoms = append(q.atoms, atom)
				return []query{q}
			}
		}
		q.vars = append(q.vars, f.Vars...)
		for _, v := range f.Vars {
			q.witnesses = append(q.witnesses, v.Slot)
		}
		return g.queries(q, f.Parts[0], room)
	case f.Kind == pddl.Or && len(f.Parts) <= room && (q.gainsFrom(f) || q.schema != nil && g.tiesVariables(f)):
		var result []query
		for _, part := range f.Parts {
			result = append(result, g.queries(q.clone(), part, room/len(f.Parts))...)
		}
		return result
	}
	q.partial = true
	return []query{q}
}

// gainsFrom reports whether f can bind a variable that no atom of q binds.
func (q *query) gainsFrom(f *pddl.Formula) bool {
	switch f.Kind {
	case pddl.Literal, pddl.Equal:
		return !f.Negated && slices.ContainsFunc(f.Atom.Args, q.leavesFree)
	case pddl.Forall:
		return false
	}
	return slices.ContainsFunc(f.Parts, q.gainsFrom)
}

// tiesVariables reports whether a disjunction is static, and each of its cases relates two variables.
// Left to a test, it would be tried on the product of their atoms, most of which it refuses for good.
func (g *grounder) tiesVariables(f *pddl.Formula) bool {
	var varies func(f *pddl.Formula) bool
	varies = func(f *pddl.Formula) bool {
		return f.Kind == pddl.Literal && g.relations[f.Atom.Predicate].fluent || slices.ContainsFunc(f.Parts, varies)
	}
	return !varies(f) && !slices.ContainsFunc(f.Parts, func(part *pddl.Formula) bool { return !relatesVariables(part) })
}

func relatesVariables(f *pddl.Formula) bool {
	if f.Kind == pddl.Literal || f.Kind == pddl.Equal {
		return !f.Negated && len(freeTerms(f)) > 1
	}
	return f.Kind == pddl.And && slices.ContainsFunc(f.Parts, relatesVariables)
}

func (q *query) leavesFree(t pddl.Term) bool {
	return slices.ContainsFunc(q.vars, func(v pddl.Variable) bool { return pddl.VariableTerm(v.Slot) == t }) &&
		!slices.ContainsFunc(q.atoms, func(p pattern) bool { return slices.Contains(p.terms, t) })
}

// negate returns the negation of f, in negation normal form.
func negate(f *pddl.Formula) *pddl.Formula {
	n := *f
	switch f.Kind {
	case pddl.Literal, pddl.Equal, pddl.Compare:
		n.Negated = !f.Negated
	case pddl.And:
		n.Kind = pddl.Or
	case pddl.Or:
		n.Kind = pddl.And
	case pddl.Exists:
		n.Kind = pddl.Forall
	case pddl.Forall:
		n.Kind = pddl.Exists
	}
	n.Parts = make([]*pddl.Formula, len(f.Parts))
	for i, part := range f.Parts {
		n.Parts[i] = negate(part)
	}
	return &n
}
