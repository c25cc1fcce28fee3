package grounding

import (
	"math/big"
	"strconv"

	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/pddl"
)

// varies reports whether a comparison has a function that some effect changes.
func (g *grounder) varies(c *pddl.Comparison) (varies bool) {
	c.Walk(func(e *pddl.Expression) {
		varies = varies || e.Kind == pddl.Apply && g.lifted.Numeric.Functions[e.Function].Changes
	})
	return varies
}

// difference grounds the left side of a comparison minus the right.
func (g *grounder) difference(c *pddl.Comparison, slots []pddl.Object, used *uses) (_ Expression, defined bool) {
	return g.expression(&pddl.Expression{Kind: pddl.Subtract, Parts: []*pddl.Expression{c.Left, c.Right}}, slots, used)
}

// mayCompare reports whether a formula of the kind Compare may hold. The answer is exact if it has no fluent.
func (g *grounder) mayCompare(f *pddl.Formula, slots []pddl.Object) bool {
	var used uses
	difference, defined := g.difference(f.Comparison, slots, &used)
	if defined && len(used.fluents) > 0 {
		return true
	}
	return (defined && f.Comparison.Relation.Admits(difference.Constant.Sign())) != f.Negated
}

// comparison is conjunction for a formula of the kind Compare.
func (in *instantiator) comparison(into []Literal, f *pddl.Formula, slots []pddl.Object) (_ []Literal, possible bool) {
	var used uses
	var body []Literal
	difference, possible := in.difference(f.Comparison, slots, &used)
	if possible {
		body, possible = in.relation(in.definedness(nil, used), difference, f.Comparison.Relation)
	}
	switch {
	case !f.Negated:
		return append(into, body...), possible
	case !possible || len(body) == 0:
		return into, !possible
	}
	return append(into, in.unless(normalize(body), nil)), true
}

// definedness appends the literals under which an expression has a value.
func (in *instantiator) definedness(into []Literal, used uses) []Literal {
	for _, f := range used.fluents {
		if defined := in.task.Numbers.Fluents[f].Defined; defined >= 0 {
			into = append(into, defined.True())
		}
	}
	for _, divisor := range used.divisors {
		into, _ = in.relation(into, divisor, pddl.Different)
	}
	return into
}

// relation appends the literals that say how an expression stands to 0.
func (in *instantiator) relation(into []Literal, e Expression, relation pddl.Relation) (_ []Literal, possible bool) {
	if e.IsConstant() {
		return into, relation.Admits(e.Constant.Sign())
	}
	switch relation {
	case pddl.AtLeast, pddl.Greater:
		into = append(into, in.positive(e, relation == pddl.Greater))
	case pddl.AtMost, pddl.Less:
		into = append(into, in.positive(e.negated(), relation == pddl.Less))
	case pddl.Same:
		into = append(into, in.positive(e, false), in.positive(e.negated(), false))
	case pddl.Different:
		into = append(into, in.helper([][]Literal{{in.positive(e, true)}, {in.positive(e.negated(), true)}}).True())
	}
	return into, true
}

// positive returns the literal that an expression is at least 0, or above it.
func (in *instantiator) positive(e Expression, strict bool) Literal {
	if len(e.Terms) > 0 {
		e = e.Scaled(rational.Quo(one, new(big.Rat).Abs(e.Terms[0].Factor)))
	}
	in.unspent += 4 * arithmeticWork
	key := strconv.FormatBool(strict) + e.text(func(f Fluent) string { return "#" + strconv.Itoa(int(f)) })
	f, known := in.comparisons[key]
	if !known {
		f = in.task.addFact(Atom{Predicate: -1})
		in.comparisons[key] = f
		in.task.Numbers.Comparisons = append(in.task.Numbers.Comparisons, Comparison{f, e, strict})
		in.bytes += expressionBytes * int64(2+len(e.Terms))
	}
	return f.True()
}
