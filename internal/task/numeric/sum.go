package numeric

import (
	"math"
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/rational"
)

const (
	// MaxWhole is the size below which a float64 holds every whole number.
	MaxWhole = 1 << 53
	// Slack is more than the error of a sum that is not exact, as a part of the sizes of its terms.
	Slack = 1e-11
)

// Sum is an expression of fluents in their units. It is linear if it has no products.
type Sum struct {
	Constant float64
	Terms    []Term // sorted by their fluents, each once
	Products []Product
	// Whole says that all its numbers are whole, below [MaxWhole] and so exact, that all its
	// fluents are whole, and that it has no quotient. Otherwise its numbers are the nearest float64s.
	Whole bool

	exact grounding.Expression
}

// Term is a fluent times a factor.
type Term struct {
	Factor float64
	Fluent grounding.Fluent
}

// Product is Factor × Left × Right or, if Quotient, Factor × Left / Right. A quotient by 0 counts as 0.
type Product struct {
	Factor      float64
	Left, Right Sum
	Quotient    bool
}

// newSum takes an expression that is in units already.
func newSum(e grounding.Expression, units units) Sum {
	s := Sum{Whole: true, exact: e}
	number := func(r *big.Rat) float64 {
		s.Whole = s.Whole && isSmallWhole(r)
		return rational.Float(r)
	}
	s.Constant = number(e.Constant)
	for _, term := range e.Terms {
		s.Terms = append(s.Terms, Term{number(term.Factor), term.Fluent})
		s.Whole = s.Whole && units[term.Fluent] != nil
	}
	for _, p := range e.Products {
		left, right := newSum(p.Left, units), newSum(p.Right, units)
		s.Products = append(s.Products, Product{number(p.Factor), left, right, p.Quotient})
		s.Whole = s.Whole && left.Whole && right.Whole && !p.Quotient
	}
	return s
}

func isSmallWhole(r *big.Rat) bool { return r.IsInt() && r.Num().BitLen() <= 53 }

// IsConstant reports whether the sum has no fluent.
func (s *Sum) IsConstant() bool { return len(s.Terms)+len(s.Products) == 0 }

// IsWholeLinear reports whether the sum is whole and has no products. Only such a sum is exact enough for a proof.
func (s *Sum) IsWholeLinear() bool { return s.Whole && len(s.Products) == 0 }

// Factor returns that of a fluent among the terms, or 0.
func (s *Sum) Factor(f grounding.Fluent) float64 {
	if i := slices.IndexFunc(s.Terms, func(term Term) bool { return term.Fluent == f }); i >= 0 {
		return s.Terms[i].Factor
	}
	return 0
}

// EachFluent visits the fluents in the sum, some perhaps twice.
func (s *Sum) EachFluent(visit func(grounding.Fluent)) {
	for _, term := range s.Terms {
		visit(term.Fluent)
	}
	for i := range s.Products {
		s.Products[i].Left.EachFluent(visit)
		s.Products[i].Right.EachFluent(visit)
	}
}

// Value returns about the value of the sum.
func (s *Sum) Value(values []float64) float64 {
	value, _ := s.Measure(values)
	return value
}

// Measure returns about the value of the sum, and the sum of its terms' sizes. The value is exact if the
// sum is whole and the size below [MaxWhole]. Otherwise it is off by less than [Slack] times the size.
func (s *Sum) Measure(values []float64) (value, size float64) {
	value, size = s.Constant, math.Abs(s.Constant)
	for _, term := range s.Terms {
		part := term.Factor * values[term.Fluent]
		value, size = value+part, size+math.Abs(part)
	}
	for i := range s.Products {
		p := &s.Products[i]
		left, leftSize := p.Left.Measure(values)
		right, rightSize := p.Right.Measure(values)
		if p.Quotient {
			right, rightSize = inverse(right, rightSize)
		}
		value, size = value+p.Factor*left*right, size+2*math.Abs(p.Factor)*leftSize*rightSize
	}
	return value, size
}

// inverse measures 1/x. Where the terms of x nearly cancel, nothing is known of that.
func inverse(x, size float64) (value, inverseSize float64) {
	if x != 0 {
		value = 1 / x
	}
	if math.Abs(x) <= 1e-6*size {
		return value, math.Inf(1)
	}
	return value, 2 * size * value * value
}

// quickly returns the value of the sum, if float64s give it exactly.
func (s *Sum) quickly(values []float64) (_ float64, exact bool) {
	value, size := s.Measure(values)
	return value, s.Whole && size < MaxWhole
}
