// Package linear is the linear relaxation inside a branch and cut: it minimises a whole cost over
// whole variables that are not negative, under rows that come and go.
//
// The solver is not trusted. Its duals are rounded, and the bound that they prove is worked out
// in integers (as in Neumaier and Shcherbina, Math. Prog. 2004). Bad duals give a weak bound, never a false one.
package linear

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/divisor"
	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// maxCost is the greatest cost that the solver sees.
	maxCost = 1_000_000
	// perturbation is the most that is taken off a cost to break ties. Unlike the solver's own, it
	// stays the same from one solve to the next, so that the solution does not wander.
	perturbation = 1e-4
	// Tolerance is how far a value may be from a whole number, or a row from being met, and still count as such.
	Tolerance = 1e-5
	// About what a coefficient, a row or a variable takes, here and in the solver.
	bytesPerTerm, bytesPerLine = 100, 700
)

// Program is such a relaxation.
type Program struct {
	// RaisesDuals lets a certificate be mended by raising multipliers, beside lowering them. Where variables
	// without cost have large coefficients, lowering one mostly calls for lowering all.
	RaisesDuals bool

	solver mip.Linear
	unit   int64   // of costs
	costs  []int64 // in that unit, rounded down
	// hasFree says that some variable has no cost. The duals must then be exact fractions, which rules out a perturbation.
	hasFree bool

	vars   []int32 // for each of the solver's columns
	column []int32 // for each variable, or -1 once it is fixed at 0
	rows   []entry // in the solver's order
	sent   int     // how many of them it has
	pool   []*Row  // cuts that it does not hold now
	known  map[uint64]bool
	terms  int64 // in all rows and cuts

	values    []float64
	basicVars []bool
	last      certificate
	root      certificate // the last that rests on no assumption
}

// Solution is the outcome of a solve.
type Solution struct {
	// Bound is proven for all whole solutions below the limit that was given. It is that limit if there are none,
	// and [mip.NoLimit] only if there are none at any cost.
	Bound int64
	// Point has no Values without a solution. It lasts until the next solve.
	Point
	// Cost is that of the point, roughly.
	Cost float64
}

// Point has a value for each variable. Support lists those that are not 0.
type Point struct {
	Values  []float64
	Support []int32
}

// New makes a program without rows, for solutions that cost less than below, which may be [mip.NoLimit].
func New(solver mip.Linear, costs []int64, below int64) *Program {
	p := &Program{solver: solver, unit: Unit(costs, below), known: map[uint64]bool{}, values: make([]float64, len(costs))}
	for v, cost := range costs {
		p.costs = append(p.costs, min(cost/p.unit, maxCost))
		if cost >= below {
			p.column = append(p.column, -1)
			continue
		}
		p.column, p.vars = append(p.column, int32(len(p.vars))), append(p.vars, int32(v))
		p.hasFree = p.hasFree || p.costs[v] == 0
	}
	shown, dice := make([]float64, len(p.vars)), rand.New(rand.NewPCG(0, 0))
	for i, v := range p.vars {
		shown[i] = float64(p.costs[v])
		if !p.hasFree {
			shown[i] -= perturbation * dice.Float64()
		}
	}
	solver.AddVars(shown)
	return p
}

// Unit returns the unit to which a program rounds costs down: the least multiple of the
// common factor of those below the limit in which none is above a million.
func Unit(costs []int64, below int64) int64 {
	var factor, largest int64
	for _, cost := range costs {
		if cost < below {
			factor, largest = divisor.Common(factor, cost), max(largest, cost)
		}
	}
	if factor == 0 {
		return 1
	}
	return factor * ((largest/factor + maxCost - 1) / maxCost)
}

// Bytes returns about the memory that the program takes in a solve.
func (p *Program) Bytes() int64 {
	bytes := 8*p.terms + bytesPerLine*int64(len(p.costs)+len(p.rows))
	for _, e := range p.rows {
		bytes += bytesPerTerm * int64(len(e.Vars))
	}
	return bytes
}

// Allowed reports whether a variable can still be above 0.
func (p *Program) Allowed(v int32) bool { return p.column[v] >= 0 }

// Solve looks for the cheapest fractional solution. The limit must never rise from one call to the next.
func (p *Program) Solve(ctx context.Context, below int64) (Solution, error) {
	p.send(ctx)
	vertex, err := p.vertex(ctx)
	if err != nil || vertex.Status == mip.Stopped {
		return Solution{}, err
	}
	if vertex.Status == mip.Infeasible {
		if p.refutes(ctx, vertex.Duals, below) {
			return Solution{Bound: below}, nil
		}
		return Solution{}, nil
	}
	clear(p.values)
	point, cost := Point{Values: p.values}, 0.0
	for i, v := range p.vars {
		if x := vertex.Values[i]; x > Tolerance/10 {
			p.values[v], point.Support = x, append(point.Support, v)
			cost += x * float64(p.costs[v])
		}
	}
	p.basicVars = append(p.basicVars[:0], vertex.BasicVars...)
	// A certificate loses a little for each unit of the limit, so that is kept near.
	limit := min(p.inUnits(below), 2*int64(min(cost, 1e15))+2)
	p.certify(ctx, &p.last, vertex.Duals, 1, limit)
	if !slices.ContainsFunc(p.rows, func(e entry) bool { return e.role == assumed }) {
		p.root.copy(&p.last)
	}
	p.age(vertex.BasicRows)
	bound := min(below, mip.NoLimit-1) // a cost may overflow
	if units := p.last.bound(); units < p.inUnits(below) {
		bound = units * p.unit
	}
	return Solution{bound, point, cost * float64(p.unit)}, nil
}

// vertex asks the solver, unless a row rules everything out by itself. It gives no ray for a program without
// coefficients, and does not look at the rows of one without variables.
func (p *Program) vertex(ctx context.Context) (mip.Vertex, error) {
	broken := slices.IndexFunc(p.rows, p.isHopeless)
	if broken < 0 && len(p.vars) > 0 {
		return p.solver.Solve(ctx)
	}
	v := mip.Vertex{Status: mip.Optimal, Duals: make([]float64, len(p.rows)), BasicRows: make([]bool, len(p.rows))}
	if broken >= 0 {
		v.Status, v.Duals[broken] = mip.Infeasible, 1
	}
	return v, nil
}

func (p *Program) isHopeless(e entry) bool {
	if e.role == withdrawn || e.Least <= 0 {
		return false
	}
	for i, v := range e.Vars {
		if e.Coefs[i] > 0 && p.Allowed(v) {
			return false
		}
	}
	return true
}

// inUnits restates a limit for the rounded costs: a solution below the one is below the other.
func (p *Program) inUnits(below int64) int64 { return (below-1)/p.unit + 1 }

// refutes reports whether a ray proves that no solution is below the limit.
func (p *Program) refutes(ctx context.Context, ray []float64, below int64) bool {
	largest := Tolerance
	for _, y := range ray {
		largest = math.Max(largest, y)
	}
	for i := range ray {
		ray[i] /= largest
	}
	p.certify(ctx, &p.last, ray, 0, p.inUnits(below))
	return p.last.total.Sign() > 0 && (below != mip.NoLimit || p.last.lossless)
}

// Fix takes away the variables whose reduced cost, without assumptions, leaves no room for them below the limit.
// It must follow a solve that had a solution.
func (p *Program) Fix(ctx context.Context, below int64) {
	room, ok := p.root.room(p.inUnits(below))
	if !ok {
		return
	}
	work.Of(ctx).Spend(work.Units(3 * len(p.vars)))
	var gone []int32
	for i, v := range p.vars {
		if p.root.reduced[v] > room && !p.basicVars[i] {
			gone = append(gone, int32(i))
		}
	}
	if 20*len(gone) <= len(p.vars) { // not worth a change
		return
	}
	p.solver.DeleteVars(gone)
	for _, i := range gone {
		p.column[p.vars[i]] = -1
	}
	p.vars = slices.DeleteFunc(p.vars, func(v int32) bool { return p.column[v] < 0 })
	for i, v := range p.vars {
		p.column[v] = int32(i)
	}
}
