package highs

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/mip"
)

// tolerance is ten times HiGHS's own, to leave room for rounding.
const tolerance = 1e-5

// checkShape refuses a model that would make native code read out of bounds.
func checkShape(m *mip.Model, start []float64) error {
	vars, rows := m.NumVars(), m.NumRows()
	switch {
	case len(m.Lower) != vars || len(m.Upper) != vars || len(m.Integer) != vars ||
		len(m.RowUpper) != rows || len(m.RowStart) != rows || len(m.Value) != len(m.Index):
		return errors.New("the model's slices differ in length")
	case max(vars, rows, len(m.Index)) >= math.MaxInt32:
		return errors.New("the model is too large for HiGHS")
	case !slices.IsSorted(m.RowStart) || rows > 0 && (m.RowStart[0] != 0 || int(m.RowStart[rows-1]) > len(m.Index)):
		return errors.New("the model's rows are out of order")
	case slices.ContainsFunc(m.Index, func(v mip.Var) bool { return v < 0 || int(v) >= vars }):
		return errors.New("a row of the model uses a variable that does not exist")
	case start != nil && len(start) != vars:
		return fmt.Errorf("the start has %d values for %d variables", len(start), vars)
	}
	for _, numbers := range [][]float64{m.Cost, m.Lower, m.Upper, m.RowLower, m.RowUpper, m.Value} {
		if slices.ContainsFunc(numbers, math.IsNaN) {
			return errors.New("the model holds a NaN")
		}
	}
	return nil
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
