package exact

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
)

// MaxM is the greatest big M that the solver is trusted with.
const MaxM = maxCoefficient

// Branch is like [Minimize], for a model with implications that have no such M. The solver is never shown one.
// Where its solution breaks one, the search splits in two: with the condition true and the row in force, and with the condition false.
//
// The model's numbers must be whole. It is not solved if a row's bound is too large for the solver's tolerances.
func Branch(ctx context.Context, solver mip.Solver, m *mip.Model, implications []mip.Implication, below int64, options Options) (Result, error) {
	if slices.ContainsFunc(m.RowLower, isHuge) || slices.ContainsFunc(m.RowUpper, isHuge) ||
		slices.ContainsFunc(implications, func(row mip.Implication) bool { return isHuge(row.Least) }) {
		return Result{Status: mip.Stopped}, nil
	}
	root := unshared(*m)
	root.Lower, root.Upper = withoutHuge(m.Lower, -mip.Inf), withoutHuge(m.Upper, mip.Inf)
	t := &tree{solver: solver, model: m, implications: implications, options: options, below: below}
	for i := range implications {
		if row := &implications[i]; row.Is && m.Lower[row.When] == 1 || !row.Is && m.Upper[row.When] == 0 {
			root.AddRow(row.Least, mip.Inf, row.Terms())
		}
	}
	closed, err := t.search(ctx, root, options.OnBound)
	switch {
	case !closed:
		t.best.Status = mip.Stopped
	case t.best.Values == nil:
		t.best.Status, t.best.Bound = mip.Infeasible, t.below
	default:
		t.best.Status, t.best.Bound = mip.Optimal, t.below
	}
	return t.best, err
}

func isHuge(x float64) bool { return math.Abs(x) > maxObjective && !math.IsInf(x, 0) }

func withoutHuge(bounds []float64, none float64) []float64 {
	bounds = slices.Clone(bounds)
	for v, bound := range bounds {
		if isHuge(bound) {
			bounds[v] = none
		}
	}
	return bounds
}

// tree is one call of Branch.
type tree struct {
	solver       mip.Solver
	model        *mip.Model
	implications []mip.Implication
	options      Options
	below        int64 // the caller's limit, and then the cost of the best solution
	best         Result
}

// search reports whether it has left no cheaper solution in a node.
func (t *tree) search(ctx context.Context, node mip.Model, onBound func(int64, Method)) (closed bool, _ error) {
	options := t.options
	options.OnSolution, options.OnBound = t.offer, onBound
	options.FirstSolution = t.below == mip.NoLimit && len(t.implications) > 0 // no bound can close a node yet
	result, err := Minimize(ctx, t.solver, &node, t.below, options)
	switch {
	case err != nil || result.Status == mip.Stopped && (!options.FirstSolution || result.Values == nil):
		return false, err
	case result.Bound >= t.below:
		return true, nil
	}
	row := t.broken(result.Values)
	if row == nil { // it is the first solution, and perhaps not the cheapest
		return t.search(ctx, node, onBound)
	}
	if node.Lower[row.When] == node.Upper[row.When] { // the row is in force, and the solver's tolerance has broken it
		return false, nil
	}
	for _, value := range [2]bool{row.Is, !row.Is} {
		if closed, err = t.search(ctx, t.fix(node, row.When, value), nil); !closed || result.Bound >= t.below {
			break
		}
	}
	return closed, err
}

// broken returns the first implication that a solution breaks, or nil.
func (t *tree) broken(values []float64) *mip.Implication {
	for i := range t.implications {
		if row := &t.implications[i]; row.BrokenBy(values) {
			return row
		}
	}
	return nil
}

// fix gives a variable a value, and adds the rows that this puts in force.
func (t *tree) fix(node mip.Model, v mip.Var, value bool) mip.Model {
	child := unshared(node)
	child.Lower, child.Upper = slices.Clone(node.Lower), slices.Clone(node.Upper)
	if value {
		child.Lower[v] = 1
	} else {
		child.Upper[v] = 0
	}
	for i := range t.implications {
		if row := &t.implications[i]; row.When == v && row.Is == value {
			child.AddRow(row.Least, mip.Inf, row.Terms())
		}
	}
	return child
}

func (t *tree) offer(values []float64, by Method) {
	if t.broken(values) != nil {
		return
	}
	t.below = mip.WholeCost(t.model, values)
	t.best.Values, t.best.Cost, t.best.FoundBy = values, t.below, by
	if t.options.OnSolution != nil {
		t.options.OnSolution(slices.Clone(values), by)
	}
}
