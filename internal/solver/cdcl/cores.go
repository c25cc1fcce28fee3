package cdcl

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

// Work, in constraints looked at.
const (
	// sliceWork is what passes between two looks at the cost to beat, and at the memory.
	sliceWork = 10_000_000
	// shrinkWork goes into making a core smaller, beside as much as it took to find.
	shrinkWork = 3_000_000
	// mostTrialWork bounds the attempt to do without one of its literals.
	mostTrialWork = 200_000
)

// coefficientBytes is about what a coefficient takes, in the model and in the solver.
const coefficientBytes = 64

// Cores steers [MinimizeByCores].
type Cores struct {
	// Kinds splits the variables that have a cost into sets of one cost each, such as an action at all its times.
	Kinds [][]mip.Var
	// Landmarks are sets of kinds such that every solution has a 1 in some kind of each.
	Landmarks [][]int
	// Below returns a cost that a solution must beat. It may fall meanwhile.
	Below func() int64
	// OnBound is told that no solution costs less, and OnSolution of each that is cheaper than all before.
	OnBound    func(cost int64)
	OnSolution func(values []float64)
}

type coreSearch struct {
	Cores
	objective
	model *mip.Model
	below int64
}

// MinimizeByCores raises a bound on the cost until it meets a solution or the cost to beat: the OLL algorithm (Morgado, Dodaro and
// Marques-Silva, CP 2014). It assumes that nothing more is paid than the bound, the heaviest penalties first. Each refutation
// gives a core, a set of penalties of which one is due. As those speak of kinds, one core covers all the times of its actions.
//
// It does nothing for a program that [New] declines, or whose costs are not whole. It reports false if it was refused memory.
func MinimizeByCores(ctx context.Context, m *mip.Model, options Cores) (fits bool) {
	s := New(m)
	if s == nil || !countable(m.Cost) {
		return true
	}
	c := &coreSearch{options, objective{solver: s, penalties: map[Lit]*penalty{}}, m, mip.NoLimit}
	c.start()
	for floor, began := c.lowerFloor(math.MaxInt64), s.work; ctx.Err() == nil; {
		c.below = min(c.below, c.Below())
		c.OnBound(min(c.bound, c.below))
		if c.bound >= c.below {
			break
		}
		if !work.Of(ctx).Hold(coefficientBytes*int64(len(m.Index)) + 3*variableBytes*int64(len(s.level)) + 2*literalBytes*int64(cap(s.arena))) {
			return false
		}
		switch status, core := s.solveAssuming(ctx, c.assumptions(floor, c.below), sliceWork); {
		case status == mip.Stopped:
			continue
		case status == mip.Optimal:
			c.report()
			if len(c.waiting) == 0 {
				floor = c.lowerFloor(floor)
			}
			c.chargeWaiting()
		case len(core) == 0:
			c.bound = c.below
		default:
			c.relax(c.shrink(ctx, core, shrinkWork+s.work-began))
		}
		began = s.work
	}
	return true
}

// start makes a penalty for the use of each kind. The landmarks are cores of those that come for free.
func (c *coreSearch) start() {
	unused := make([]Lit, len(c.Kinds))
	for i, kind := range c.Kinds {
		if len(kind) == 0 {
			continue
		}
		literals := make([]Lit, len(kind))
		for j, v := range kind {
			literals[j] = Lit(2 * v)
		}
		cost := int64(c.model.Cost[kind[0]])
		unused[i] = c.charge(&penalty{newTotalizer(literals), 0, cost, cost})
	}
	for _, landmark := range c.Landmarks {
		var core []Lit
		for _, i := range landmark {
			if len(c.Kinds[i]) > 0 {
				core = append(core, unused[i])
			}
		}
		slices.Sort(core)
		if len(core) > 0 {
			c.relax(slices.Compact(core))
		}
	}
}

// report passes on the solution at hand, if it is the cheapest so far.
func (c *coreSearch) report() {
	values := c.solver.values(c.model.NumVars())
	if cost := mip.WholeCost(c.model, values); cost < c.below {
		c.below = cost
		c.OnSolution(values)
	}
}

// shrink drops the literals that a core can be shown to do without, with about that much work in all.
func (c *coreSearch) shrink(ctx context.Context, core []Lit, effort int64) []Lit {
	slices.Sort(core)
	for i, end := 0, c.solver.work+effort; i < len(core) && len(core) > 1 && c.solver.work < end && ctx.Err() == nil; {
		trial := min((end-c.solver.work)/int64(len(core)-i), mostTrialWork)
		status, smaller := c.solver.solveAssuming(ctx, slices.Concat(core[:i], core[i+1:]), trial)
		if status == mip.Optimal {
			c.report()
		}
		if len(smaller) == 0 {
			i++
			continue
		}
		slices.Sort(smaller)
		i, _ = slices.BinarySearch(smaller, core[i])
		core = smaller
	}
	return core
}
