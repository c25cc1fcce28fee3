// Package numeric gives a ground task with numbers its meaning, as package ground does for a classical one.
//
// A value is a float64, and yet exact. Each fluent is counted in a unit of its own, in which nearly always
// all its values are whole numbers, and a float64 holds those up to 2^53. Any other value is kept as a
// rational, and a float64 very near to it is its name. So equal values are equal float64s, a heuristic
// may compute with them as they are, and only an effect on a fluent that is not whole takes more time.
package numeric

import (
	"context"
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
)

// sumWork is about what it takes to restate one expression in units.
const sumWork = 3 * work.Microsecond

// Task is a numeric ground task with the indexes that using it takes. It is safe for concurrent use.
type Task struct {
	// Logic has the facts, the rules, the mutex groups, the goal and the names, and the same actions without their numbers.
	// It takes a comparison for a fact that never changes, so a classical analysis of it proves nothing.
	Logic       *ground.Task
	Fluents     []Fluent
	Comparisons []Comparison
	Actions     []Action

	// Scale is how many units of cost make one of the problem's.
	Scale int64
	// ExactCosts says that each action's cost is a whole number of those units. Otherwise costs are rounded down.
	ExactCosts bool
	// MayFall says that an action may lower the metric. No sum of costs is then a bound.
	MayFall bool
	// Linear says that no sum has a product, and no update is a [grounding.Scale].
	Linear bool
	// Unsolvable says why the goal is out of reach, if the ranges of the fluents show that.
	Unsolvable string

	comparisons []int32   // for each fact, or -1
	readers     csr.Lists // the comparisons of each fluent
	generator   *states.Generator
	names       names
}

// Fluent is a number of the state, counted in its own unit.
type Fluent struct {
	Unit *big.Rat
	Init float64
	// Whole says that each value that it can come to have is a whole number.
	Whole bool
	// Range holds each such value.
	Range Interval
}

// Comparison is a fact that holds where its sum is at least 0 or, if Strict, above 0.
// One with a whole sum is never strict, and its factors have no common divisor.
type Comparison struct {
	Fact grounding.Fact
	Sum
	Strict bool
}

// Action is a ground action, with its numbers in units.
type Action struct {
	Pre, Effects []grounding.Literal
	Conditional  []grounding.Effect
	// Updates are sorted by their fluents. Where a fluent has several, some have a condition, and they take effect in turn.
	Updates []Update
	// Cost is always due, and Charges where their conditions hold. Either may be negative.
	Cost    pddl.Cost
	Charges []Charge
	// Least is at most what it costs in any reachable state, or is [Bottomless].
	Least pddl.Cost

	// Needs are the literals that no other action of its step may contradict, and Reads the fluents that none may change.
	// No derived fact and no comparison is among them. Both are sorted.
	Needs []grounding.Literal
	Reads []grounding.Fluent

	work          work.Units // to apply it
	rationalTerms int        // how many terms of its updates are not whole
}

// Consumes reports whether the action always makes false a literal that it needs.
func (a *Action) Consumes() bool {
	return slices.ContainsFunc(a.Effects, func(l grounding.Literal) bool { return ground.Has(a.Needs, l.Not()) })
}

// Update changes a fluent if all of When hold. By is read in the state before the action.
type Update struct {
	When   []grounding.Literal
	Fluent grounding.Fluent
	Kind   grounding.Change
	By     Sum
}

// Charge is a cost that is due if all of When hold.
type Charge struct {
	When   []grounding.Literal
	Amount Sum
}

// Index prepares a ground task with numbers for use. It drops the actions that the ranges of the
// fluents rule out, so the others may have new indexes. If ctx ends first, the error is its cause.
func Index(ctx context.Context, task *grounding.Task) (*Task, error) { return index(ctx, task, true) }

func index(ctx context.Context, task *grounding.Task, prune bool) (*Task, error) {
	t := &Task{Logic: ground.Index(task), Linear: true, names: newNames(), Actions: make([]Action, 0, len(task.Actions))}
	units := findUnits(ctx, task)
	t.Scale, t.ExactCosts = units.costScale(task)
	t.addFluents(task.Numbers, units)
	for i := 0; i < len(task.Actions) && ctx.Err() == nil; i++ {
		a := t.newAction(&task.Actions[i], units)
		work.Of(ctx).Spend(sumWork * work.Units(1+len(a.Updates)+len(a.Charges)))
		t.Actions = append(t.Actions, a)
	}
	if ctx.Err() == nil {
		if possible := t.findRanges(ctx); prune {
			t.keep(possible)
		}
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	t.boundCosts(task.Numbers.Rest)
	for i := range t.Actions {
		t.findNeeds(i)
		t.estimateWork(&t.Actions[i])
	}
	t.generator = states.NewGenerator(t.Logic)
	return t, nil
}

func (t *Task) addFluents(numbers *grounding.Numbers, units units) {
	for f, v := range numbers.Fluents {
		unit := units.of(grounding.Fluent(f))
		init, _ := t.names.of(rational.Quo(v.Init, unit)) // the limits of a number in PDDL are within those of a name
		t.Fluents = append(t.Fluents, Fluent{Unit: unit, Init: init, Whole: units[f] != nil})
	}
	t.comparisons = slices.Repeat([]int32{-1}, len(t.Logic.Facts))
	for i, c := range numbers.Comparisons {
		t.comparisons[c.Fact] = int32(i)
		t.Comparisons = append(t.Comparisons, units.comparison(c))
		t.Linear = t.Linear && len(c.Sum.Products) == 0
	}
	t.readers = csr.Build(len(t.Fluents), func(add func(key, item int32)) {
		for i := range t.Comparisons {
			t.Comparisons[i].EachFluent(func(f grounding.Fluent) { add(int32(f), int32(i)) })
		}
	})
}

func (t *Task) newAction(from *grounding.Action, units units) Action {
	a := Action{Pre: from.Pre, Effects: from.Effects, Conditional: from.Conditional, Reads: from.Numeric.Reads}
	for _, u := range from.Numeric.Updates {
		by := u.By
		if u.Kind != grounding.Scale {
			by = by.Scaled(rational.Quo(one, t.Fluents[u.Fluent].Unit))
		}
		a.Updates = append(a.Updates, Update{u.When, u.Fluent, u.Kind, units.sum(by)})
		t.Linear = t.Linear && len(by.Products) == 0 && u.Kind != grounding.Scale
	}
	fixed := rational.Quo(rational.Int(int64(from.Cost)), rational.Int(max(t.Logic.Lifted.CostScale, 1)))
	for _, c := range from.Numeric.Charges {
		if len(c.When) == 0 && c.Amount.IsConstant() {
			fixed = rational.Add(fixed, c.Amount.Constant)
			continue
		}
		a.Charges = append(a.Charges, Charge{c.When, units.sum(c.Amount.Scaled(rational.Int(t.Scale)))})
		t.Linear = t.Linear && len(c.Amount.Products) == 0
	}
	a.Cost = floorCost(rational.Mul(fixed, rational.Int(t.Scale)))
	return a
}

// keep drops the actions that are not possible.
func (t *Task) keep(possible []bool) {
	if !slices.Contains(possible, false) {
		return
	}
	task, all := *t.Logic.Task, t.Actions
	task.Actions, t.Actions = make([]grounding.Action, 0, len(all)), all[:0]
	for i, is := range possible {
		if is {
			task.Actions, t.Actions = append(task.Actions, t.Logic.Actions[i]), append(t.Actions, all[i])
		}
	}
	t.Logic = ground.Index(&task)
}

// Comparison returns what a fact stands for, or nil if it is no comparison.
func (t *Task) Comparison(f grounding.Fact) *Comparison {
	if i := t.comparisons[f]; i >= 0 {
		return &t.Comparisons[i]
	}
	return nil
}

// Readers returns the indexes of the comparisons that read a fluent.
func (t *Task) Readers(f grounding.Fluent) []int32 { return t.readers.Of(int32(f)) }
