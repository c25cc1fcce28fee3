package exact

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/divisor"
)

// term is a variable with a whole coefficient.
type term struct {
	variable    mip.Var
	coefficient int64
}

// inequality is Σ terms ≤ most, over variables that are whole and not negative.
type inequality struct {
	terms []term
	most  int64
}

func (row inequality) holds(values []float64) bool {
	sum := new(big.Int)
	for _, t := range row.terms {
		if times := int64(math.Round(values[t.variable])); times != 0 {
			sum.Add(sum, new(big.Int).Mul(big.NewInt(t.coefficient), big.NewInt(times)))
		}
	}
	return sum.Cmp(big.NewInt(row.most)) <= 0
}

// addRoughly adds a row with small coefficients that admits all that this one
// does. It admits no more if a common factor makes them small.
func (row inequality) addRoughly(m *mip.Model) {
	unit := unitFor(row.terms, maxCoefficient)
	var terms []mip.Term
	for _, t := range row.terms {
		if units := floorDivide(t.coefficient, unit); units != 0 {
			terms = append(terms, mip.Term{Var: t.variable, Coef: float64(units)})
		}
	}
	m.AddRow(-mip.Inf, float64(floorDivide(row.most, unit)), terms)
}

// loosenLargeRows replaces each row with a large coefficient by rough ones, and returns what it said.
func loosenLargeRows(m *mip.Model) ([]inequality, error) {
	isLarge := func(coefficient float64) bool { return math.Abs(coefficient) > maxCoefficient }
	if !slices.ContainsFunc(m.Value, isLarge) {
		return nil, nil
	}
	old := *m
	m.RowLower, m.RowUpper, m.RowStart, m.Index, m.Value = nil, nil, nil, nil, nil
	var large []inequality
	for r := range old.NumRows() {
		vars, coefficients := old.Row(r)
		if !slices.ContainsFunc(coefficients, isLarge) {
			m.AddRow(old.RowLower[r], old.RowUpper[r], nil)
			m.Index, m.Value = append(m.Index, vars...), append(m.Value, coefficients...)
			continue
		}
		var terms, negated []term
		for i, v := range vars {
			if !isWhole(coefficients[i]) || m.Lower[v] < 0 {
				return nil, fmt.Errorf("row %d has large coefficients, and cannot be rounded safely", r)
			}
			terms, negated = append(terms, term{v, int64(coefficients[i])}), append(negated, term{v, -int64(coefficients[i])})
		}
		if most := math.Floor(old.RowUpper[r]); isWhole(most) {
			large = append(large, inequality{terms, int64(most)})
		}
		if least := math.Ceil(old.RowLower[r]); isWhole(least) {
			large = append(large, inequality{negated, -int64(least)})
		}
	}
	for _, row := range large {
		row.addRoughly(m)
	}
	return large, nil
}

// unitFor returns the least multiple of the coefficients' common factor in which none is above most.
func unitFor(terms []term, most int64) int64 {
	var factor, largest int64
	for _, t := range terms {
		size := max(t.coefficient, -t.coefficient)
		factor, largest = divisor.Common(factor, size), max(largest, size)
	}
	if factor == 0 {
		return 1
	}
	return factor * ((largest/factor + most - 1) / most)
}

func isWhole(x float64) bool { return x == math.Trunc(x) && math.Abs(x) <= 1<<62 }

func floorDivide(n, divisor int64) int64 {
	if n%divisor < 0 {
		return n/divisor - 1
	}
	return n / divisor
}
