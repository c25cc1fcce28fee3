package highs

import (
	"fmt"
	"math"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// tolerance is ten times HiGHS's own, to leave room for rounding.
const tolerance = 1e-5

// checkShape refuses what would make native code read out of bounds.
func checkShape(m *mip.Model, start []float64) error {
	if start != nil && len(start) != m.NumVars() {
		return fmt.Errorf("the start has %d values for %d variables", len(start), m.NumVars())
	}
	return m.Check()
}

// checkSolution reports the first bound or row that values break.
func checkSolution(m *mip.Model, values []float64) error {
	for v, x := range values {
		if !within(x, m.Lower[v], m.Upper[v], tolerance) {
			return fmt.Errorf("variable %d is %g, outside [%g, %g]", v, x, m.Lower[v], m.Upper[v])
		}
	}
	for r := range m.NumRows() {
		vars, coefs := m.Row(r)
		sum, scale := 0.0, 1.0
		for i, v := range vars {
			sum += coefs[i] * values[v]
			scale = max(scale, math.Abs(coefs[i]))
		}
		if !within(sum, m.RowLower[r], m.RowUpper[r], tolerance*scale+1e-6*float64(len(vars))) {
			return fmt.Errorf("row %d is %g, outside [%g, %g]", r, sum, m.RowLower[r], m.RowUpper[r])
		}
	}
	return nil
}

func within(x, lower, upper, slack float64) bool { return x >= lower-slack && x <= upper+slack }

func objective(m *mip.Model, values []float64) float64 {
	sum := 0.0
	for v, x := range values {
		sum += m.Cost[v] * x
	}
	return sum
}

// boundedBelow reports whether the variables' bounds alone keep the objective finite.
func boundedBelow(m *mip.Model) bool {
	for v, cost := range m.Cost {
		if cost > 0 && math.IsInf(m.Lower[v], -1) || cost < 0 && math.IsInf(m.Upper[v], 1) {
			return false
		}
	}
	return true
}

// solveEmpty solves a model without variables, in which every row is 0.
func solveEmpty(m *mip.Model) mip.Result {
	if checkSolution(m, nil) != nil {
		return mip.Result{Status: mip.Infeasible, Bound: math.Inf(1)}
	}
	return mip.Result{Status: mip.Optimal, Values: []float64{}}
}
