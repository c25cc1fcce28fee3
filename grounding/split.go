package grounding

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/pddl"
)

// splitQuantifiers returns the task with the independent parts of each quantifier apart.
func splitQuantifiers(lifted *pddl.Task) *pddl.Task {
	t := *lifted
	t.Goal, t.Operators, t.Axioms = t.Goal.Split(), slices.Clone(t.Operators), slices.Clone(t.Axioms)
	for i := range t.Operators {
		op := &t.Operators[i]
		op.Pre, op.Effects = op.Pre.Split(), slices.Clone(op.Effects)
		for j, e := range op.Effects {
			op.Effects[j] = splitEffect(e)
		}
	}
	for i := range t.Axioms {
		t.Axioms[i].Body = t.Axioms[i].Body.Split()
	}
	return &t
}

// splitEffect moves the variables that only the condition uses into the condition,
// if there are several: the effect fires if there is any binding for them.
func splitEffect(e pddl.Effect) pddl.Effect {
	var named, witnesses []pddl.Variable
	atoms := slices.Concat(e.Add, e.Del)
	for _, v := range e.Vars {
		if slices.ContainsFunc(atoms, func(a pddl.Atom) bool { return slices.Contains(a.Args, pddl.VariableTerm(v.Slot)) }) {
			named = append(named, v)
		} else {
			witnesses = append(witnesses, v)
		}
	}
	if len(witnesses) > 1 && len(e.Updates) == 0 { // an increase counts each binding
		e.Vars, e.When = named, &pddl.Formula{Kind: pddl.Exists, Vars: witnesses, Parts: []*pddl.Formula{e.When}, Pos: e.When.Pos}
	}
	e.When = e.When.Split()
	return e
}

// project returns an atom that is reached for each binding of an existential's
// free variables under which it is possible. A query that joins such atoms
// meets each binding once, where it would meet every combination of witnesses.
// It reports false if the existential alone would leave a variable to range over its type.
func (g *grounder) project(q *query, f *pddl.Formula) (pattern, bool) {
	if atom, known := g.projections[f]; known {
		return atom, true
	}
	free := freeTerms(f)
	vars := slices.DeleteFunc(slices.Clone(q.vars), func(v pddl.Variable) bool { return !slices.Contains(free, pddl.VariableTerm(v.Slot)) })
	for _, v := range vars {
		if alone := (query{vars: []pddl.Variable{v}}); !alone.gainsFrom(f) {
			return pattern{}, false
		}
	}
	atom := pattern{newRelation(-1, len(vars), true), termsOf(vars)}
	g.projections[f] = atom
	g.register(&schema{
		what: "a quantifier", pos: f.Pos, slots: slices.Clone(q.schema.slots), identity: atom.terms,
		body: g.condition(f), heads: []pattern{atom}, seen: tuple.NewSet[pddl.Object](len(vars)),
	}, query{vars: vars})
	return atom, true
}

// freeTerms lists the variables of f that no quantifier in it binds.
func freeTerms(f *pddl.Formula) []pddl.Term {
	terms := slices.Clone(f.Atom.Args)
	for _, part := range f.Parts {
		terms = append(terms, freeTerms(part)...)
	}
	quantified := termsOf(f.Vars)
	terms = slices.DeleteFunc(terms, func(t pddl.Term) bool { return !t.IsVariable() || slices.Contains(quantified, t) })
	slices.Sort(terms)
	return slices.Compact(terms)
}
