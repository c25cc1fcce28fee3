package modeling

import (
	"math"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

const (
	// MaxBound is the greatest size of a bound. Beyond it there is none, so that sums of bounds stay exact.
	MaxBound = 1e9
	// maxWidth is the widest range of a variable that is written in bits.
	maxWidth = 1 << 20
)

// Number adds a continuous variable.
func (b *Builder) Number(least, most float64, family string, about ...any) Expr {
	if least < -MaxBound {
		least = -mip.Inf
	}
	if most > MaxBound {
		most = mip.Inf
	}
	return Variable(b.AddVar(min(least, MaxBound), max(most, -MaxBound), 0, false, family, about...))
}

// Range returns what the bounds of its variables say of an expression.
func (b *Builder) Range(e Expr) (least, most float64) {
	least, most = e.Offset, e.Offset
	for _, t := range e.Merged().Terms {
		x, y := t.Coef*b.Model.Lower[t.Var], t.Coef*b.Model.Upper[t.Var]
		least, most = least+min(x, y), most+max(x, y)
	}
	return least, most
}

// Require says that e ≥ 0 wherever when is 1.
func (b *Builder) Require(when, e Expr, family string, about ...any) {
	if least, _ := b.Range(e); least < 0 {
		b.require(when, e, least, family, about)
	}
}

// require adds the row e ≥ least·(1 − when), given that e is at least that wherever when is 0.
func (b *Builder) require(when, e Expr, least float64, family string, about []any) {
	switch when, e = when.Merged(), e.Merged(); {
	case when.Is(0):
	case when.Is(1):
		b.AtLeast(e, 0, family, about...)
	case len(e.Terms) == 0 && e.Offset < 0:
		b.AtMost(when, 0, family, about...)
	case math.Abs(least) <= b.MaxM:
		b.AtLeast(e.Minus(when.Not().Times(least)), 0, family, about...)
	default:
		row := mip.Implication{Least: -e.Offset, M: -least}
		row.When, row.Is = b.asVariable(when, family, about)
		for _, t := range e.Terms {
			row.Index, row.Value = append(row.Index, t.Var), append(row.Value, t.Coef)
		}
		if b.Name != nil {
			row.Name = b.Name(family, about)
		}
		b.Implications = append(b.Implications, row)
	}
}

// asVariable returns a variable, and the value that it has just where an expression is 1.
func (b *Builder) asVariable(when Expr, family string, about []any) (_ mip.Var, is bool) {
	if t := when.Terms[0]; len(when.Terms) == 1 && math.Abs(t.Coef) == 1 && when.Offset == max(-t.Coef, 0) {
		return t.Var, t.Coef > 0
	}
	about = append([]any{family}, about...)
	named := b.Fraction("when", about...)
	b.Equal(named, when, "condition", about...)
	return named.Terms[0].Var, true
}

// Switch returns y = on × e, for an on that is 0 or 1. Where it is 1, e is known to be within low and high.
//
//	low·on ≤ y ≤ high·on
//	e − most·(1 − on) ≤ y ≤ e − least·(1 − on)
func (b *Builder) Switch(on, e Expr, low, high float64, family string, about ...any) Expr {
	on, e = on.Merged(), e.Merged()
	switch {
	case len(on.Terms) == 0:
		return e.Times(on.Offset).Merged()
	case len(e.Terms) == 0:
		return on.Times(e.Offset).Merged()
	}
	least, most := b.Range(e)
	low, high = max(low, least), min(high, most)
	if low > high {
		low, high = least, most
	}
	y := b.Number(min(low, 0), max(high, 0), family, about...)
	about = append([]any{family}, about...)
	b.require(on.Not(), y, low, "product", about)
	b.require(on.Not(), y.Times(-1), -high, "product", about)
	b.require(on, y.Minus(e), -most, "product", about)
	b.require(on, e.Minus(y), least, "product", about)
	return y
}

// Product returns x × y, whose variables must be whole.
func (b *Builder) Product(x, y Expr, family string, about ...any) Expr {
	x, y = x.Merged(), y.Merged()
	parts := []Expr{y.Times(x.Offset), Expr{Terms: x.Terms}.Times(y.Offset)}
	for _, s := range x.Terms {
		for _, t := range y.Terms {
			parts = append(parts, b.multiply(s.Var, t.Var, family, about).Times(s.Coef*t.Coef))
		}
	}
	return Sum(parts...).Merged()
}

// multiply writes the narrower of two variables in bits, each of which switches the other.
func (b *Builder) multiply(u, v mip.Var, family string, about []any) Expr {
	if b.width(u) > b.width(v) {
		u, v = v, u
	}
	if known, is := b.products[[2]mip.Var{u, v}]; is {
		return known
	}
	var product Expr
	if b.width(u) > maxWidth {
		product, b.Relaxed = b.Number(-mip.Inf, mip.Inf, family, about...), true
	} else {
		product = Variable(v).Times(b.Model.Lower[u])
		for i, bit := range b.bitsOf(u, family, about) {
			product = product.Plus(b.Switch(bit, Variable(v), -mip.Inf, mip.Inf, family, about...).Times(float64(int(1) << i)))
		}
	}
	if b.products == nil {
		b.products = map[[2]mip.Var]Expr{}
	}
	b.products[[2]mip.Var{u, v}] = product
	return product
}

func (b *Builder) width(v mip.Var) float64 { return b.Model.Upper[v] - b.Model.Lower[v] }

// bitsOf returns the bits of how far a variable is above its lower bound, the lowest first.
func (b *Builder) bitsOf(v mip.Var, family string, about []any) []Expr {
	if bits, known := b.bits[v]; known {
		return bits
	}
	above := Variable(v).Minus(Constant(b.Model.Lower[v]))
	if b.width(v) == 1 {
		return []Expr{above}
	}
	var bits []Expr
	var total Expr
	about = append([]any{family}, about...)
	for weight := 1.0; weight <= b.width(v); weight *= 2 {
		bit := b.Binary("bit", about...)
		bits, total = append(bits, bit), total.Plus(bit.Times(weight))
	}
	b.Equal(above, total, "bits", about...)
	if b.bits == nil {
		b.bits = map[mip.Var][]Expr{}
	}
	b.bits[v] = bits
	return bits
}
