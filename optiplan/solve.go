package optiplan

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/await"
	"github.com/ipplan/ipplan/pddl"
)

// ErrInfeasible reports a program that is proven to have no solution.
var ErrInfeasible = errors.New("the integer program has no solution")

// Solution is a solution of a model's program.
type Solution struct {
	// Steps holds the actions of each step that has any.
	Steps [][]int
	// Values has an entry for each variable.
	Values []float64
	// Cost is the objective, in the units of the task's action costs.
	Cost pddl.Cost
	// Optimal says that no solution of the program is cheaper.
	Optimal bool
}

// Solve minimises the program, with whatever has been added to it, on HiGHS,
// which it installs if need be. Added variables must be integer. One with a
// cost cannot be negative, and its cost must be whole and not negative.
//
// So a numeric task whose metric may fall is refused. So is one that multiplies two unbounded numbers, unless [Request.MaxRepeats] bounds one.
//
// If ctx ends first, the result is the best solution so far, or else the error is its cause.
func (m *Model) Solve(ctx context.Context) (*Solution, error) {
	program := m.Program.sparse()
	if err := program.Check(); err != nil {
		return nil, err
	}
	for v := m.encoded; v < program.NumVars(); v++ {
		if !program.Integer[v] {
			return nil, fmt.Errorf("the added variable %d is not integer; WriteLP can give such a program to another solver", v)
		}
	}
	if m.Refuted {
		return nil, ErrInfeasible
	}
	if m.relaxed {
		return nil, fmt.Errorf("%w that is exact: it multiplies two numbers that have no small bound", ErrNoModel)
	}
	solver, err := highs.Open(ctx, nil)
	if err != nil {
		return nil, err
	}
	result, err := m.minimize(ctx, solver)
	switch {
	case err != nil:
		return nil, err
	case result.Status == mip.Infeasible:
		return nil, ErrInfeasible
	case result.Values == nil:
		await.Deadline(ctx)
		return nil, cmp.Or(context.Cause(ctx), errors.New("the solver could neither find a solution nor rule one out"))
	}
	return &Solution{m.Steps(result.Values), result.Values, pddl.Cost(result.Cost), result.Status == mip.Optimal}, nil
}

func (m *Model) minimize(ctx context.Context, solver mip.Solver) (exact.Result, error) {
	if m.counts == nil {
		return exact.Minimize(ctx, solver, m.Program.sparse(), mip.NoLimit, exact.Options{})
	}
	implications := make([]mip.Implication, len(m.Implications))
	for i, row := range m.Implications {
		implications[i] = mip.Implication(row)
	}
	return exact.Branch(ctx, solver, m.Program.sparse(), implications, mip.NoLimit, exact.Options{})
}
