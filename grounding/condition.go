package grounding

import "github.com/ipplan/ipplan/pddl"

// condition is a formula with its relations looked up and its quantifiers planned.
type condition struct {
	*pddl.Formula
	relation *relation
	parts    []*condition
	// joins find the bindings that could decide a quantifier: witnesses of an
	// Exists, counterexamples to a Forall. All others rest on unreachable atoms.
	joins []join
	// static says that no fluent atom and no function that changes occurs in it.
	static bool
	// quantified says that a quantifier does.
	quantified bool
}

func (g *grounder) condition(f *pddl.Formula) *condition {
	c := &condition{Formula: f, static: true, quantified: len(f.Vars) > 0}
	for _, part := range f.Parts {
		sub := g.condition(part)
		c.parts = append(c.parts, sub)
		c.static = c.static && sub.static
		c.quantified = c.quantified || sub.quantified
	}
	switch f.Kind {
	case pddl.Literal:
		c.relation = g.relations[f.Atom.Predicate]
		c.static = !c.relation.fluent
	case pddl.Compare:
		c.static = !g.varies(f.Comparison)
	case pddl.Exists:
		c.joins = g.joins(f.Vars, f.Parts[0])
	case pddl.Forall:
		c.joins = g.joins(f.Vars, negate(f.Parts[0]))
	}
	return c
}

// joins plans the search for the bindings of vars under which f may hold.
func (g *grounder) joins(vars []pddl.Variable, f *pddl.Formula) []join {
	var joins []join
	for _, q := range g.queries(query{vars: vars}, f, maxQueries) {
		j, _ := plan(&q, g.domains(&q), -1)
		joins = append(joins, j)
	}
	return joins
}

// each visits the bindings of joins, some perhaps twice, until visit returns false.
// It reports whether it saw them all.
func (g *grounder) each(joins []join, slots []pddl.Object, visit func() bool) bool {
	for i := range joins {
		if goOn := g.search(&joins[i], slots, anyAge, visit); !goOn {
			return false
		}
	}
	return true
}

// possible evaluates c with deletes ignored: a fluent atom may be false, and
// may be true once it has been reached. For a static c the answer is exact.
func (g *grounder) possible(c *condition, slots []pddl.Object) bool {
	switch c.Kind {
	case pddl.Literal:
		if c.Negated && !c.static {
			return true
		}
		g.unspent += lookupWork
		return (c.relation.find(c.Atom.Args, slots) < 0) == c.Negated
	case pddl.Equal:
		return (c.Atom.Args[0].Resolve(slots) == c.Atom.Args[1].Resolve(slots)) != c.Negated
	case pddl.Compare:
		return !c.static || g.mayCompare(c.Formula, slots)
	case pddl.Exists:
		return !g.each(c.joins, slots, func() bool { return !g.possible(c.parts[0], slots) })
	case pddl.Forall:
		return g.each(c.joins, slots, func() bool { return g.possible(c.parts[0], slots) })
	}
	decisive := c.Kind == pddl.Or
	for _, part := range c.parts {
		if g.possible(part, slots) == decisive {
			return decisive
		}
	}
	return !decisive
}
