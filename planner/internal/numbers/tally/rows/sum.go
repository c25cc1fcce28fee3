package rows

import (
	"cmp"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/divisor"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// sum is a linear expression in the program's variables. Its numbers are whole, or NaN where they have grown too large to be exact.
// A variable may be in several terms.
type sum []term

type term struct {
	variable int32
	coef     float64
}

// exact returns a result of whole numbers, or NaN if it may have been rounded.
func exact(x float64) float64 {
	if math.Abs(x) >= numeric.MaxWhole || x != math.Trunc(x) {
		return math.NaN()
	}
	return x
}

// plus appends a multiple of another sum.
func (s sum) plus(factor float64, other sum) sum {
	for _, t := range other {
		s = append(s, term{t.variable, exact(exact(factor) * exact(t.coef))})
	}
	return s
}

func (s sum) value(values []float64) (total float64) {
	for _, t := range s {
		total += t.coef * values[t.variable]
	}
	return total
}

func (s sum) isExact() bool {
	return !slices.ContainsFunc(s, func(t term) bool { return math.IsNaN(t.coef) })
}

// merged has each variable once, in order, and none with the coefficient 0.
func (s sum) merged() (merged sum) {
	for _, t := range slices.SortedStableFunc(slices.Values(s), func(a, b term) int { return cmp.Compare(a.variable, b.variable) }) {
		if len(merged) == 0 || merged[len(merged)-1].variable != t.variable {
			merged = append(merged, term{variable: t.variable})
		}
		last := &merged[len(merged)-1]
		last.coef = exact(last.coef + exact(t.coef))
	}
	return slices.DeleteFunc(merged, func(t term) bool { return t.coef == 0 })
}

// atLeast returns a row that all whole values meet at which the sum is at least that much. It is nil if it would say nothing.
// The row is divided by its common factor, or by more if its coefficients are too large, and rounded up (Chvátal 1973).
func (s sum) atLeast(least float64) *linear.Row {
	s = s.merged()
	rising := !slices.ContainsFunc(s, func(t term) bool { return t.coef < 0 })
	if rising && least <= 0 || math.IsNaN(exact(least)) || !s.isExact() {
		return nil
	}
	var factor, largest int64
	for i := range s {
		if rising {
			s[i].coef = min(s[i].coef, least)
		}
		size := int64(math.Abs(s[i].coef))
		factor, largest = divisor.Common(factor, size), max(largest, size)
	}
	unit := int64(1)
	if factor > 0 {
		unit = factor * ceilDivide(largest/factor, linear.MaxCoef)
	}
	row := &linear.Row{Least: ceilDivide(int64(least), unit)}
	for _, t := range s {
		row.Add(t.variable, int32(ceilDivide(int64(t.coef), unit)))
	}
	return row
}

// atMost is the converse of atLeast.
func (s sum) atMost(most float64) *linear.Row { return sum{}.plus(-1, s).atLeast(-most) }

func ceilDivide(n, by int64) int64 {
	if n%by > 0 {
		return n/by + 1
	}
	return n / by
}
