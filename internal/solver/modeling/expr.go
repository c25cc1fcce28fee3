package modeling

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// Expr is a linear expression. Its methods return new expressions.
type Expr struct {
	Offset float64
	Terms  []mip.Term
}

// Constant returns an expression without variables.
func Constant(c float64) Expr { return Expr{Offset: c} }

// Variable returns the expression that is just v.
func Variable(v mip.Var) Expr { return Expr{Terms: []mip.Term{{Var: v, Coef: 1}}} }

// Truth returns 1 or 0.
func Truth(value bool) Expr {
	if value {
		return Constant(1)
	}
	return Constant(0)
}

// Sum adds expressions up.
func Sum(parts ...Expr) Expr {
	var e Expr
	for _, part := range parts {
		e.Offset += part.Offset
		e.Terms = append(e.Terms, part.Terms...)
	}
	return e
}

// Plus returns e + other.
func (e Expr) Plus(other Expr) Expr {
	return Expr{e.Offset + other.Offset, slices.Concat(e.Terms, other.Terms)}
}

// Minus returns e − other.
func (e Expr) Minus(other Expr) Expr { return e.Plus(other.Times(-1)) }

// Times returns e × factor.
func (e Expr) Times(factor float64) Expr {
	scaled := Expr{e.Offset * factor, slices.Clone(e.Terms)}
	for i := range scaled.Terms {
		scaled.Terms[i].Coef *= factor
	}
	return scaled
}

// Not is the negation of an expression that is 0 or 1.
func (e Expr) Not() Expr { return Constant(1).Minus(e) }

// Is reports whether e is the given constant.
func (e Expr) Is(c float64) bool { return len(e.Terms) == 0 && e.Offset == c }

// Merged returns e with its variables in order, each once, and without those that cancel.
func (e Expr) Merged() Expr {
	terms := slices.Clone(e.Terms)
	slices.SortFunc(terms, func(x, y mip.Term) int { return cmp.Compare(x.Var, y.Var) })
	n := 0
	for _, t := range terms {
		if n > 0 && terms[n-1].Var == t.Var {
			terms[n-1].Coef += t.Coef
		} else {
			terms[n] = t
			n++
		}
	}
	return Expr{e.Offset, slices.DeleteFunc(terms[:n], func(t mip.Term) bool { return t.Coef == 0 })}
}

// Value returns that of e in a solution.
func (e Expr) Value(values []float64) float64 {
	v := e.Offset
	for _, t := range e.Terms {
		v += t.Coef * values[t.Var]
	}
	return v
}
