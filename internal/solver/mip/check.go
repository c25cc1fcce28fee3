package mip

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Check returns an error unless the model is well formed, as every solver takes it to be.
func (m *Model) Check() error {
	vars, rows := m.NumVars(), m.NumRows()
	switch {
	case len(m.Lower) != vars || len(m.Upper) != vars || len(m.Integer) != vars ||
		len(m.RowUpper) != rows || len(m.RowStart) != rows || len(m.Value) != len(m.Index):
		return errors.New("the model's slices differ in length")
	case max(vars, rows, len(m.Index)) >= math.MaxInt32:
		return errors.New("the model is too large for HiGHS")
	case !slices.IsSorted(m.RowStart) || rows > 0 && (m.RowStart[0] != 0 || int(m.RowStart[rows-1]) > len(m.Index)):
		return errors.New("the model's rows are out of order")
	}
	for _, numbers := range [][]float64{m.Cost, m.Lower, m.Upper, m.RowLower, m.RowUpper, m.Value} {
		if slices.ContainsFunc(numbers, math.IsNaN) {
			return errors.New("the model holds a NaN")
		}
	}
	lastUse := slices.Repeat([]int32{-1}, vars)
	for r := range int32(rows) {
		used, _ := m.Row(int(r))
		for _, v := range used {
			switch {
			case v < 0 || int(v) >= vars:
				return fmt.Errorf("row %d uses the variable %d, which does not exist", r, v)
			case lastUse[v] == r:
				return fmt.Errorf("row %d has the variable %d twice", r, v)
			}
			lastUse[v] = r
		}
	}
	return nil
}
