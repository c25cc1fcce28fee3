package mip

import "context"

// Keeper is a solver that can keep a linear program from one solve to the next.
type Keeper interface {
	// Keep lends use an empty program, for its own goroutine and until it returns.
	Keep(use func(Linear) error) error
}

// Linear minimises a cost over variables that are not negative, under rows of the form Σ terms ≥ least.
// Each solve starts from the basis of the last. A change that fails makes the next solve fail.
type Linear interface {
	// AddVars adds a variable for each cost.
	AddVars(costs []float64)
	// AddRows adds the rows of a model, whose upper bounds are not read.
	AddRows(rows *Model)
	// SetLeast changes the right-hand side of a row. With -Inf the row says nothing.
	SetLeast(row int, least float64)
	// DeleteVars and DeleteRows take ascending indexes. The others close ranks.
	DeleteVars(vars []int32)
	DeleteRows(rows []int32)
	// Solve pauses whenever the meter of ctx does, and stops when ctx ends or the numbers are too hard.
	Solve(ctx context.Context) (Vertex, error)
}

// Vertex is the outcome of solving a [Linear]. Its slices last until the next solve.
type Vertex struct {
	Status Status
	Values []float64
	// Duals has a multiplier for each row. For an infeasible program they are a ray that shows it.
	Duals []float64
	// BasicVars and BasicRows say what is in the basis. Deleting a basic row, or a variable that is not, keeps it.
	BasicVars, BasicRows []bool
}
