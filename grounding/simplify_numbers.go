package grounding

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
)

// readers lists the facts of the comparisons that read each fluent. The numbers may be nil.
func (n *Numbers) readers() csr.Lists {
	if n == nil {
		return csr.Lists{}
	}
	return csr.Build(len(n.Fluents), func(add func(key, item int32)) {
		for _, c := range n.Comparisons {
			c.Sum.EachFluent(func(f Fluent) { add(int32(f), int32(c.Fact)) })
		}
	})
}

// updates returns an action's, if it has any.
func (a *Action) updates() []Update {
	if a.Numeric == nil {
		return nil
	}
	return a.Numeric.Updates
}

// simplifyNumeric is simplifyConditional for updates and charges.
func (g *grounder) simplifyNumeric(a *Action) (dropped bool) {
	p := a.Numeric
	holds := func(l Literal) bool { return g.always(l) || has(a.Pre, l) }
	fails := func(when []Literal) bool {
		return contradictory(when) || slices.ContainsFunc(when, func(l Literal) bool { return holds(l.Not()) })
	}
	before, shortened := len(p.Updates), false
	p.Updates = slices.DeleteFunc(p.Updates, func(u Update) bool { return fails(u.When) })
	p.Charges = slices.DeleteFunc(p.Charges, func(c Charge) bool { return fails(c.When) })
	dropped = len(p.Updates) < before
	p.eachCondition(func(when *[]Literal) {
		if slices.ContainsFunc(*when, holds) { // they share their conditions
			*when, shortened = slices.DeleteFunc(slices.Clone(*when), holds), true
		}
	})
	if dropped || shortened {
		p.merge()
	}
	return dropped
}

// fixConstants puts its value in the place of each fluent that no action is left to change.
// It reports whether that has decided a comparison.
func (g *grounder) fixConstants() (decided bool) {
	t := g.task
	if t.Numbers == nil {
		return false
	}
	changes := make([]bool, len(t.Numbers.Fluents))
	for _, p := range t.numericParts {
		for _, u := range p.Updates {
			changes[u.Fluent] = true
		}
	}
	t.eachExpression(func(e *Expression) {
		fixed := false
		e.EachFluent(func(f Fluent) { fixed = fixed || !changes[f] })
		if fixed {
			g.unspent += 4 * arithmeticWork
			*e = e.substitute(func(f Fluent) Expression {
				if changes[f] {
					return valueOf(f)
				}
				return constant(t.Numbers.Initial(f))
			})
		}
	})
	for _, p := range t.numericParts {
		p.Reads = slices.DeleteFunc(p.Reads, func(f Fluent) bool { return !changes[f] })
		p.sumCharges()
	}
	return slices.ContainsFunc(t.Numbers.Comparisons, func(c Comparison) bool {
		return c.Sum.IsConstant() && !g.always(c.Fact.Is(t.Init[c.Fact]))
	})
}

// keepFluents drops the comparisons whose facts are gone, and the fluents that nothing needs. One that some action
// sets stays all the same, since that keeps the others which change it out of the action's step.
// For the same reason, the condition of a dropped update stays as that of a charge of 0.
func (t *Task) keepFluents(needed []bool, facts []Fact) {
	n := t.Numbers
	for _, p := range t.numericParts {
		for _, u := range p.Updates {
			needed[u.Fluent] = needed[u.Fluent] || u.Kind != Increase
		}
	}
	renumbered, kept := make([]Fluent, len(n.Fluents)), Fluent(0)
	for f, v := range n.Fluents {
		if v.Defined >= 0 {
			v.Defined = facts[v.Defined]
		}
		if needed[f] || v.Defined >= 0 {
			needed[f], renumbered[f], n.Fluents[kept] = true, kept, v
			kept++
		}
	}
	n.Fluents = n.Fluents[:kept]
	n.Comparisons = filterInPlace(n.Comparisons, func(c *Comparison) bool {
		c.Fact = facts[c.Fact]
		return c.Fact >= 0
	})
	for _, p := range t.numericParts {
		p.Updates = filterInPlace(p.Updates, func(u *Update) bool {
			keep := needed[u.Fluent]
			u.Fluent = renumbered[u.Fluent]
			if !keep && len(u.When) > 0 && !slices.ContainsFunc(p.Charges, func(c Charge) bool { return slices.Equal(c.When, u.When) }) {
				p.Charges = append(p.Charges, Charge{u.When, constant(zero)})
			}
			return keep
		})
		for i, f := range p.Reads {
			p.Reads[i] = renumbered[f]
		}
	}
	t.eachExpression(func(e *Expression) { *e = e.renumbered(renumbered) })
}

// renumbered returns e with other numbers for its fluents, which keep their order.
func (e Expression) renumbered(fluents []Fluent) Expression {
	e.Terms, e.Products = slices.Clone(e.Terms), slices.Clone(e.Products)
	for i, term := range e.Terms {
		e.Terms[i].Fluent = fluents[term.Fluent]
	}
	for i, p := range e.Products {
		e.Products[i].Left, e.Products[i].Right = p.Left.renumbered(fluents), p.Right.renumbered(fluents)
	}
	return e
}
