// Package modeling writes logic and products as the rows of an integer program
// (Williams, Model Building in Mathematical Programming). Each big M comes from the bounds of the variables.
//
// A variable or a row is named by a family and by what it is about, which cost nothing unless names are wanted.
package modeling

import (
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// Builder adds to a model.
type Builder struct {
	Model *mip.Model
	// Name is nil where no person will read the model.
	Name func(family string, about []any) string
	// MaxM is the greatest big M that a row gets. A row that needs more is one of the Implications.
	MaxM         float64
	Implications []mip.Implication
	// Refuted says that a row without variables is false.
	Refuted bool
	// Relaxed says that a product has been left free, since neither of its factors is bounded.
	Relaxed bool

	bits     map[mip.Var][]Expr
	products map[[2]mip.Var]Expr
}

// AddVar adds a variable.
func (b *Builder) AddVar(lower, upper, cost float64, integer bool, family string, about ...any) mip.Var {
	if b.Name != nil {
		b.Model.VarNames = append(b.Model.VarNames, b.Name(family, about))
	}
	return b.Model.AddVar(lower, upper, cost, integer)
}

// Fraction adds a variable between 0 and 1 that the integer variables force to be whole.
func (b *Builder) Fraction(family string, about ...any) Expr {
	return Variable(b.AddVar(0, 1, 0, false, family, about...))
}

// Binary adds a variable that is 0 or 1.
func (b *Builder) Binary(family string, about ...any) Expr {
	return Variable(b.AddVar(0, 1, 0, true, family, about...))
}

// Implies adds the row x ≤ y, for expressions between 0 and 1.
func (b *Builder) Implies(x, y Expr, family string, about ...any) {
	if !x.Is(0) && !y.Is(1) {
		b.AtMost(x.Minus(y), 0, family, about...)
	}
}

// AtMost adds the row e ≤ bound.
func (b *Builder) AtMost(e Expr, bound float64, family string, about ...any) {
	b.row(-mip.Inf, e, bound, family, about)
}

// AtLeast adds the row e ≥ bound.
func (b *Builder) AtLeast(e Expr, bound float64, family string, about ...any) {
	b.row(bound, e, mip.Inf, family, about)
}

// Equal adds the row x = y.
func (b *Builder) Equal(x, y Expr, family string, about ...any) {
	b.row(0, x.Minus(y), 0, family, about)
}

// Between adds the row lower ≤ e ≤ upper.
func (b *Builder) Between(lower float64, e Expr, upper float64, family string, about ...any) {
	b.row(lower, e, upper, family, about)
}

func (b *Builder) row(lower float64, e Expr, upper float64, family string, about []any) {
	e = e.Merged()
	if len(e.Terms) == 0 {
		if lower <= e.Offset && e.Offset <= upper {
			return
		}
		b.Refuted = true
	}
	if b.Name != nil {
		b.Model.RowNames = append(b.Model.RowNames, b.Name(family, about))
	}
	b.Model.AddRow(lower-e.Offset, upper-e.Offset, e.Terms)
}

// All is the conjunction y of parts: y ≤ each part, and y ≥ Σ parts − (n−1). It may change the list.
func (b *Builder) All(parts []Expr, family string, about ...any) Expr {
	parts = slices.DeleteFunc(parts, func(e Expr) bool { return e.Is(1) })
	switch {
	case slices.ContainsFunc(parts, func(e Expr) bool { return e.Is(0) }):
		return Constant(0)
	case len(parts) == 0:
		return Constant(1)
	case len(parts) == 1:
		return parts[0]
	}
	y := b.Fraction(family, about...)
	for _, part := range parts {
		b.Implies(y, part, "and", append([]any{family}, about...)...)
	}
	b.AtMost(Sum(parts...).Minus(y), float64(len(parts)-1), "and", append([]any{family}, about...)...)
	return y
}

// Any is the disjunction y of parts: y ≥ each part, and y ≤ Σ parts. It may change the list.
func (b *Builder) Any(parts []Expr, family string, about ...any) Expr {
	parts = slices.DeleteFunc(parts, func(e Expr) bool { return e.Is(0) })
	switch {
	case slices.ContainsFunc(parts, func(e Expr) bool { return e.Is(1) }):
		return Constant(1)
	case len(parts) <= 1:
		return Sum(parts...)
	}
	y := b.Fraction(family, about...)
	for _, part := range parts {
		b.Implies(part, y, "or", append([]any{family}, about...)...)
	}
	b.Implies(y, Sum(parts...), "or", append([]any{family}, about...)...)
	return y
}
