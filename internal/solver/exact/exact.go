// Package exact minimises a whole-numbered cost with a floating-point solver,
// and loses no unit of it, however large the numbers.
//
// HiGHS works to absolute tolerances of about 1e-6. From an objective of about
// 7e9 a float64 no longer resolves them, and it then cuts off solutions that are
// far better than the one it calls optimal. So it is only ever shown small whole
// numbers. Costs and rows are divided by their common factor, which nearly
// always suffices. Otherwise they are rounded down, so that its bounds hold but
// leave a gap. Cutting off the few solutions within that gap mostly closes it.
// Clause learning, which works in integers, does the rest.
//
// HiGHS also has rare faults of logic. So clause learning first has a short look
// for the cheapest solution, and a bound above that is not believed.
//
// Rows that carry the lower digits would close the gap too, but their duals are
// as large as the costs were, and HiGHS gets about one such model in 1,000 wrong.
package exact

import (
	"context"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// What the solver is trusted with.
const (
	// maxCoefficient keeps a variable that is whole within tolerance from moving a row by more than 0.01.
	maxCoefficient = 10_000
	// maxCost is the greatest coefficient of an objective.
	maxCost = 1_000_000
	// maxObjective is the greatest bound that is believed, 200 times below the first false one seen.
	maxObjective = 1 << 25
	// tolerance is taken off each bound before it is rounded up.
	tolerance = 0.05
	// closingGap ends a pass once its bound, less the tolerance, rounds up to its solution.
	closingGap = 0.9
)

// Options steer [Minimize]. The solver's AbsoluteGap, OnSolution and OnBound are not used.
// A NodeLimit or a TimeLimit holds for each pass, and leaves clause learning only its short look.
type Options struct {
	mip.Options
	// SolverOnly takes no solution and no bound from clause learning, which then only checks the solver.
	SolverOnly bool
	// OnSolution sees each better solution, and may keep the slice.
	OnSolution func(values []float64, by Method)
	// OnBound sees each rise of the proven bound.
	OnBound func(bound int64, by Method)
}

// Method is what found a solution or proved a bound.
type Method int

// The methods.
const (
	Solver Method = iota
	Learning
)

// Result is the outcome of [Minimize].
type Result struct {
	// Status is Optimal only if Bound is Cost, and Infeasible if no solution is below the limit.
	// Without any limit it may still be Stopped, if numbers were rounded and a variable can pass 1.
	Status mip.Status
	Values []float64 // nil without a solution
	Cost   int64
	// Bound is proven: no solution costs less.
	Bound int64
	// FoundBy made Values, and ProvenBy made Bound.
	FoundBy, ProvenBy Method
}

// Minimize finds the cheapest solution of m that costs less than below, which may be [mip.NoLimit].
//
// Variables that are not marked as integer must be whole wherever the others are.
// Costs must be whole and not negative, and stand on variables that are not negative. The same
// goes for a row with large coefficients, except that those may be negative.
// With Relax, the result has a status and a bound but no solution.
func Minimize(ctx context.Context, solver mip.Solver, m *mip.Model, below int64, options Options) (Result, error) {
	return minimize(ctx, solver, m, below, options, checkingWork)
}

func minimize(ctx context.Context, solver mip.Solver, m *mip.Model, below int64, options Options, look int64) (Result, error) {
	p, err := newProgram(m)
	if err != nil {
		return Result{}, err
	}
	s := &search{solver: solver, model: m, program: p, options: options, below: below, seen: mip.NoLimit}
	err = s.run(ctx, look)
	switch {
	case !s.closed():
		s.best.Status = mip.Stopped
	case s.best.Values == nil:
		s.best.Status = mip.Infeasible
	default:
		s.best.Status = mip.Optimal
	}
	return s.best, err
}
