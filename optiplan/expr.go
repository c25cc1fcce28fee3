package optiplan

import (
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// expr is a linear expression. Its methods return new expressions.
type expr struct {
	offset float64
	terms  []mip.Term
}

func constant(c float64) expr { return expr{offset: c} }

func variable(v mip.Var) expr { return expr{terms: []mip.Term{{Var: v, Coef: 1}}} }

func truth(value bool) expr {
	if value {
		return constant(1)
	}
	return constant(0)
}

func sum(parts ...expr) expr {
	var e expr
	for _, part := range parts {
		e.offset += part.offset
		e.terms = append(e.terms, part.terms...)
	}
	return e
}

func (e expr) plus(other expr) expr {
	return expr{e.offset + other.offset, slices.Concat(e.terms, other.terms)}
}

func (e expr) minus(other expr) expr { return e.plus(other.times(-1)) }

func (e expr) times(factor float64) expr {
	scaled := expr{e.offset * factor, slices.Clone(e.terms)}
	for i := range scaled.terms {
		scaled.terms[i].Coef *= factor
	}
	return scaled
}

// not is the negation of an expression that is 0 or 1.
func (e expr) not() expr { return constant(1).minus(e) }

// is reports whether e is the given constant.
func (e expr) is(c float64) bool { return len(e.terms) == 0 && e.offset == c }

func (e expr) value(values []float64) float64 {
	v := e.offset
	for _, t := range e.terms {
		v += t.Coef * values[t.Var]
	}
	return v
}
