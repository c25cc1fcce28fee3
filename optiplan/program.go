package optiplan

import (
	"io"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// Var is the index of a variable of a [Program].
type Var = int32

// Term is a variable with its coefficient.
type Term struct {
	Var  Var
	Coef float64
}

// Program is a sparse integer program to minimise, with its rows in compressed
// sparse form. An absent bound is infinite. The zero value is an empty program.
type Program struct {
	Cost, Lower, Upper []float64 // one entry a variable
	Integer            []bool

	RowLower, RowUpper []float64 // one entry a row
	RowStart           []int32   // where each row begins in Index and Value
	Index              []Var
	Value              []float64

	// VarNames and RowNames are free text, filled only under [Request.Names].
	// What is added later may go without.
	VarNames, RowNames []string
}

// sparse returns the same program under the solvers' type, which knows nothing of planning.
func (p *Program) sparse() *mip.Model { return (*mip.Model)(p) }

// NumVars returns the number of variables.
func (p *Program) NumVars() int { return p.sparse().NumVars() }

// NumRows returns the number of constraints.
func (p *Program) NumRows() int { return p.sparse().NumRows() }

// AddVar adds a variable.
func (p *Program) AddVar(lower, upper, cost float64, integer bool) Var {
	return p.sparse().AddVar(lower, upper, cost, integer)
}

// AddRow adds the constraint lower ≤ Σ terms ≤ upper. No variable may occur twice.
func (p *Program) AddRow(lower, upper float64, terms []Term) {
	converted := make([]mip.Term, len(terms))
	for i, t := range terms {
		converted[i] = mip.Term(t)
	}
	p.sparse().AddRow(lower, upper, converted)
}

// Row returns the variables and coefficients of a row.
func (p *Program) Row(r int) ([]Var, []float64) { return p.sparse().Row(r) }

// LimitCost adds the row: objective ≤ most.
func (p *Program) LimitCost(most float64) { p.sparse().LimitCost(most) }

// WriteLP writes the program in the LP format.
func (p *Program) WriteLP(w io.Writer) error { return p.sparse().WriteLP(w) }

// WriteMPS writes the program in the free MPS format.
func (p *Program) WriteMPS(w io.Writer) error { return p.sparse().WriteMPS(w) }
