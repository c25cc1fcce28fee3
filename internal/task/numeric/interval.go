package numeric

import (
	"math"

	"github.com/ipplan/ipplan/grounding"
)

// Interval is the numbers from Least to Most. Either may be infinite.
type Interval struct{ Least, Most float64 }

// Everything is the interval of all numbers.
func Everything() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// Empty reports whether it has no number.
func (v Interval) Empty() bool { return v.Least > v.Most }

// Hull returns the least interval that has both.
func (v Interval) Hull(w Interval) Interval {
	return Interval{min(v.Least, w.Least), max(v.Most, w.Most)}
}

// Within returns the numbers that are in both.
func (v Interval) Within(w Interval) Interval {
	return Interval{max(v.Least, w.Least), min(v.Most, w.Most)}
}

// around returns an interval that has the number which a float64 stands for, or is rounded from.
func around(x float64, exact bool) Interval {
	if exact && math.Abs(x) < MaxWhole {
		return Interval{x, x}
	}
	return Interval{x, x}.widened()
}

func (v Interval) widened() Interval {
	return Interval{below(v.Least), -below(-v.Most)}
}

func below(x float64) float64 {
	if math.IsNaN(x) || x < -1e300 {
		return math.Inf(-1)
	}
	x = min(x, 1e300)
	return x - Slack*math.Abs(x)
}

// rounded widens the ends of a result, but for those that are whole and were computed from whole numbers.
func (v Interval) rounded(operands ...Interval) Interval {
	wide, exact := v.widened(), true
	for _, w := range operands {
		exact = exact && w.Least == math.Trunc(w.Least) && w.Most == math.Trunc(w.Most)
	}
	if exact && math.Abs(v.Least) < MaxWhole {
		wide.Least = v.Least
	}
	if exact && math.Abs(v.Most) < MaxWhole {
		wide.Most = v.Most
	}
	return wide
}

// Plus returns an interval that has each sum of a number from each.
func (v Interval) Plus(w Interval) Interval {
	return Interval{v.Least + w.Least, v.Most + w.Most}.rounded(v, w)
}

// Times returns an interval that has each product of a number from each.
func (v Interval) Times(w Interval) Interval {
	times := func(x, y float64) float64 {
		if x == 0 || y == 0 { // even by infinity
			return 0
		}
		return math.Copysign(max(math.Abs(x*y), math.SmallestNonzeroFloat64), x*y)
	}
	a, b, c, d := times(v.Least, w.Least), times(v.Least, w.Most), times(v.Most, w.Least), times(v.Most, w.Most)
	return Interval{min(a, b, c, d), max(a, b, c, d)}.rounded(v, w)
}

func (v Interval) over(w Interval) Interval {
	switch {
	case w.Least > 0 || w.Most < 0:
		return v.Times(Interval{1 / w.Most, 1 / w.Least}.widened())
	case w.Least == 0:
		return v.Times(Interval{0, math.Inf(1)})
	}
	return Everything()
}

// whole returns the whole numbers in it.
func (v Interval) whole() Interval { return Interval{math.Ceil(v.Least) + 0, math.Floor(v.Most) + 0} }

// Over returns an interval that has the sum's value wherever each fluent is in its own.
func (s *Sum) Over(rangeOf func(grounding.Fluent) Interval) Interval {
	total := around(s.Constant, isSmallWhole(s.exact.Constant))
	for i, term := range s.Terms {
		total = total.Plus(around(term.Factor, s.Whole || isSmallWhole(s.exact.Terms[i].Factor)).Times(rangeOf(term.Fluent)))
	}
	for i := range s.Products {
		p, combine := &s.Products[i], Interval.Times
		if p.Quotient {
			combine = Interval.over
		}
		total = total.Plus(around(p.Factor, s.Whole).Times(combine(p.Left.Over(rangeOf), p.Right.Over(rangeOf))))
	}
	return total
}
