// Package mip holds a sparse mixed-integer program and the interface of a solver for it.
package mip

import "math"

// Inf is the absent bound; its negation is the absent lower bound.
var Inf = math.Inf(1)

// Var is the index of a variable.
type Var = int32

// Term is a variable with its coefficient.
type Term struct {
	Var  Var
	Coef float64
}

// Model is a minimisation problem, with its rows in compressed sparse form.
// The zero value is an empty model.
type Model struct {
	Cost, Lower, Upper []float64 // one entry a variable
	Integer            []bool

	RowLower, RowUpper []float64 // one entry a row
	RowStart           []int32   // where each row begins in Index and Value
	Index              []Var
	Value              []float64

	// VarNames and RowNames are free text, filled only for a model that a person will read.
	VarNames, RowNames []string
}

// NumVars returns the number of variables.
func (m *Model) NumVars() int { return len(m.Cost) }

// NumRows returns the number of constraints.
func (m *Model) NumRows() int { return len(m.RowLower) }

// AddVar adds a variable.
func (m *Model) AddVar(lower, upper, cost float64, integer bool) Var {
	m.Lower = append(m.Lower, lower)
	m.Upper = append(m.Upper, upper)
	m.Cost = append(m.Cost, cost)
	m.Integer = append(m.Integer, integer)
	return Var(len(m.Cost) - 1)
}

// AddRow adds the constraint lower ≤ Σ terms ≤ upper. No variable may occur twice.
func (m *Model) AddRow(lower, upper float64, terms []Term) {
	m.RowLower = append(m.RowLower, lower)
	m.RowUpper = append(m.RowUpper, upper)
	m.RowStart = append(m.RowStart, int32(len(m.Index)))
	for _, t := range terms {
		m.Index = append(m.Index, t.Var)
		m.Value = append(m.Value, t.Coef)
	}
}

// Row returns the variables and coefficients of a row.
func (m *Model) Row(r int) ([]Var, []float64) {
	end := len(m.Index)
	if r+1 < len(m.RowStart) {
		end = int(m.RowStart[r+1])
	}
	return m.Index[m.RowStart[r]:end], m.Value[m.RowStart[r]:end]
}

// LimitCost adds the row: objective ≤ most.
func (m *Model) LimitCost(most float64) {
	var terms []Term
	for v, c := range m.Cost {
		if c != 0 {
			terms = append(terms, Term{Var(v), c})
		}
	}
	m.AddRow(-Inf, most, terms)
}
