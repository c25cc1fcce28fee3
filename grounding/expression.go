package grounding

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/internal/support/rational"
)

// Expression is the sum of a constant, of terms and of products. It is linear if it has no products.
// Expressions share their numbers and slices, which never change.
type Expression struct {
	Constant *big.Rat
	Terms    []Term // sorted by their fluents, each once
	Products []Product
}

// Term is a fluent times a factor that is not 0.
type Term struct {
	Factor *big.Rat
	Fluent Fluent
}

// Product is Factor × Left × Right or, if Quotient, Factor × Left / Right. A quotient by 0 counts as 0.
type Product struct {
	Factor      *big.Rat
	Left, Right Expression
	Quotient    bool
}

var zero, one, minusOne = rational.Int(0), rational.Int(1), rational.Int(-1)

func constant(value *big.Rat) Expression { return Expression{Constant: value} }

func valueOf(f Fluent) Expression { return Expression{Constant: zero, Terms: []Term{{one, f}}} }

// IsConstant reports whether e has no fluent.
func (e Expression) IsConstant() bool { return len(e.Terms)+len(e.Products) == 0 }

func (e Expression) isZero() bool { return e.IsConstant() && e.Constant.Sign() == 0 }

// Value evaluates e, given the value of each fluent.
func (e Expression) Value(value func(Fluent) *big.Rat) *big.Rat {
	total := new(big.Rat).Set(e.Constant)
	for _, term := range e.Terms {
		total = rational.Add(total, multiple(term.Factor, value(term.Fluent)))
	}
	for _, p := range e.Products {
		right := p.Right.Value(value)
		if p.Quotient && right.Sign() != 0 {
			right.Inv(right)
		}
		total = rational.Add(total, multiple(p.Factor, rational.Mul(p.Left.Value(value), right)))
	}
	return total
}

// substitute returns e with an expression in the place of each fluent.
func (e Expression) substitute(by func(Fluent) Expression) Expression {
	parts := make([]Expression, 0, 1+len(e.Terms)+len(e.Products))
	parts = append(parts, constant(e.Constant))
	for _, term := range e.Terms {
		parts = append(parts, by(term.Fluent).Scaled(term.Factor))
	}
	for _, p := range e.Products {
		combine := Expression.times
		if p.Quotient {
			combine = Expression.over
		}
		parts = append(parts, combine(p.Left.substitute(by), p.Right.substitute(by)).Scaled(p.Factor))
	}
	return sum(parts...)
}

// EachFluent visits the fluents in e, some perhaps twice.
func (e Expression) EachFluent(visit func(Fluent)) {
	for _, term := range e.Terms {
		visit(term.Fluent)
	}
	for _, p := range e.Products {
		p.Left.EachFluent(visit)
		p.Right.EachFluent(visit)
	}
}

// Scaled returns e times a number.
func (e Expression) Scaled(factor *big.Rat) Expression {
	if factor.Sign() == 0 {
		return constant(zero)
	}
	if rational.IsOne(factor) {
		return e
	}
	scaled := Expression{multiple(e.Constant, factor), slices.Clone(e.Terms), slices.Clone(e.Products)}
	for i, term := range e.Terms {
		scaled.Terms[i].Factor = multiple(term.Factor, factor)
	}
	for i, p := range e.Products {
		scaled.Products[i].Factor = rational.Mul(p.Factor, factor)
	}
	return scaled
}

// multiple is a product that shares a number where it can.
func multiple(number, factor *big.Rat) *big.Rat {
	switch {
	case number.Sign() == 0:
		return zero
	case rational.IsOne(number):
		return factor
	}
	return rational.Mul(number, factor)
}

func (e Expression) negated() Expression { return e.Scaled(minusOne) }

func (e Expression) plus(other Expression) Expression { return sum(e, other) }

func (e Expression) minus(other Expression) Expression { return sum(e, other.negated()) }

func sum(parts ...Expression) Expression {
	total, terms := constant(zero), []Term(nil)
	for _, part := range parts {
		if total.Constant.Sign() == 0 {
			total.Constant = part.Constant
		} else if part.Constant.Sign() != 0 {
			total.Constant = rational.Add(total.Constant, part.Constant)
		}
		terms, total.Products = append(terms, part.Terms...), append(total.Products, part.Products...)
	}
	slices.SortFunc(terms, func(x, y Term) int { return cmp.Compare(x.Fluent, y.Fluent) })
	for _, term := range terms {
		if last := len(total.Terms) - 1; last >= 0 && total.Terms[last].Fluent == term.Fluent {
			total.Terms[last].Factor = rational.Add(total.Terms[last].Factor, term.Factor)
		} else {
			total.Terms = append(total.Terms, term)
		}
	}
	total.Terms = slices.DeleteFunc(total.Terms, func(term Term) bool { return term.Factor.Sign() == 0 })
	return total
}

func (e Expression) times(other Expression) Expression {
	switch {
	case other.IsConstant():
		return e.Scaled(other.Constant)
	case e.IsConstant():
		return other.Scaled(e.Constant)
	}
	return Expression{Constant: zero, Products: []Product{{Factor: one, Left: e, Right: other}}}
}

func (e Expression) over(other Expression) Expression {
	switch {
	case e.isZero() || other.isZero():
		return constant(zero)
	case other.IsConstant():
		return e.Scaled(rational.Quo(one, other.Constant))
	}
	return Expression{Constant: zero, Products: []Product{{Factor: one, Left: e, Right: other, Quotient: true}}}
}

// text returns e in PDDL notation.
func (e Expression) text(name func(Fluent) string) string {
	var parts []string
	add := func(factor *big.Rat, text string) {
		if !rational.IsOne(factor) {
			text = "(* " + rational.Text(factor) + " " + text + ")"
		}
		parts = append(parts, text)
	}
	for _, term := range e.Terms {
		add(term.Factor, name(term.Fluent))
	}
	for _, p := range e.Products {
		operator := "*"
		if p.Quotient {
			operator = "/"
		}
		add(p.Factor, "("+operator+" "+p.Left.text(name)+" "+p.Right.text(name)+")")
	}
	if e.Constant.Sign() != 0 || len(parts) == 0 {
		parts = append(parts, rational.Text(e.Constant))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return "(+ " + strings.Join(parts, " ") + ")"
}
