package mip

import (
	"math"
	"slices"
)

// Implication is a row that holds only where a variable of 0 or 1 has one value: Σ Value[i]·Index[i] ≥ Least.
type Implication struct {
	When  Var
	Is    bool
	Index []Var
	Value []float64
	Least float64
	// M is how far the sum can fall short of Least elsewhere. It is infinite where no bound is known.
	M    float64
	Name string
}

// BrokenBy reports whether a solution breaks the row, whose numbers must be whole.
func (row *Implication) BrokenBy(values []float64) bool {
	sum := 0.0
	for i, v := range row.Index {
		sum += row.Value[i] * values[v]
	}
	return (values[row.When] > 0.5) == row.Is && sum < row.Least-0.5
}

// Terms returns those of the sum.
func (row *Implication) Terms() []Term {
	terms := make([]Term, len(row.Index))
	for i, v := range row.Index {
		terms[i] = Term{v, row.Value[i]}
	}
	return terms
}

// AddImplication adds a row with its big M, and reports whether that is finite. Otherwise it adds nothing.
func (m *Model) AddImplication(row Implication) (added bool) {
	if math.IsInf(row.M, 0) {
		return false
	}
	terms, least, factor := row.Terms(), row.Least, row.M
	if row.Is {
		least, factor = least-row.M, -row.M
	}
	if i := slices.Index(row.Index, row.When); i >= 0 {
		terms[i].Coef += factor
	} else {
		terms = append(terms, Term{row.When, factor})
	}
	if len(m.RowNames) == m.NumRows() && row.Name != "" {
		m.RowNames = append(m.RowNames, row.Name)
	}
	m.AddRow(least, Inf, terms)
	return true
}
