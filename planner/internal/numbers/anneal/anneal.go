// Package anneal makes a plan of a numeric task cheaper by simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983).
// It changes only the runs that the plan is built around. The actions that lead from one to the next are found anew,
// so to reorder two visits is one change, however many moves lie between them.
package anneal

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/internal/task/walk"
)

const (
	// stint is how much is done between two looks at the context.
	stint = 200 * work.Microsecond
	// maxLength is the number of actions from which a plan does not grow, as it could for ever where costs are negative.
	maxLength = 2000
)

// Weights say what a plan weighs for each unit of cost, each action and each step.
type Weights struct{ Cost, Action, Step float64 }

// Annealer has the plan that is being changed.
type Annealer struct {
	drafter
	h       *subgoals.Heuristic
	random  *rand.Rand
	steps   int // of the plan, if they have a weight
	longest int // that a plan may be
	wishes  []walk.Run
	actions []int
	names   map[call]int32
}

// New returns one for a task. The heuristic's costs decide between ways.
func New(t *numeric.Task, h *subgoals.Heuristic, random *rand.Rand) *Annealer {
	return &Annealer{drafter: drafter{Router: h.NewRouter(), start: t.Start()}, h: h, random: random, names: nameActions(t)}
}

// Improve anneals a plan for some work, and returns the lightest that it has met. The temperature falls from heat times
// the mean weight of a leg to 0. If the memory is refused, it returns the plan as it is.
func (a *Annealer) Improve(ctx context.Context, plan []int, weights Weights, heat float64, budget work.Units) []int {
	meter, runs := work.Of(ctx), runsOf(plan)
	defer meter.Hold(0)
	if granted := meter.Hold(a.h.Bytes() + int64(3*len(runs)*(200+8*len(a.start.Values)+8*len(a.start.State)))); !granted {
		return plan
	}
	a.weights, a.longest, a.steps = weights, max(len(plan), maxLength), 0
	defer a.clear()
	a.try(change{runs: runs}, math.Inf(1))
	least, thinned, spent, most := a.energy(), len(a.legs), work.Units(0), 16*budget
	for len(a.legs) > 0 && spent < budget && ctx.Err() == nil {
		// At first each leg is dropped in turn, so that those go which are only the way to another.
		// Where that takes long, there is more work for the rest.
		if thinned = min(thinned, len(a.legs)) - 1; thinned >= 0 {
			a.try(change{from: thinned, to: thinned + 1}, 0)
			budget = max(budget, min(4*spent, most))
		} else {
			temperature := heat * a.meanWeight() * (1 - float64(spent)/float64(budget))
			a.try(a.someChange(), temperature*a.random.ExpFloat64())
		}
		if a.energy() < least-1e-6 {
			least, plan = a.energy(), a.spell(nil, a.legs)
		}
		if a.Spent > stint {
			meter.Spend(a.Spent)
			spent, a.Spent = spent+a.Spent, 0
		}
	}
	return plan
}

func runsOf(plan []int) (runs []walk.Run) {
	for i, action := range plan {
		if i == 0 || action != plan[i-1] || runs[len(runs)-1].Times == walk.MaxTimes {
			runs = append(runs, walk.Run{Action: int32(action)})
		}
		runs[len(runs)-1].Times++
	}
	return runs
}

func (a *Annealer) energy() float64 { return a.weight + a.weights.Step*float64(a.steps) }

// spell appends the actions of some legs.
func (a *Annealer) spell(plan []int, legs []*leg) []int {
	for _, l := range legs {
		plan = walk.Spell(plan, l.way...)
	}
	a.Spent += work.Units(10*len(legs) + 3*len(plan))
	return plan
}

// try makes a change if that leaves a plan, which is heavier by at most some tolerance.
func (a *Annealer) try(c change, tolerance float64) {
	a.Spent += work.Units(150 + 5*len(c.runs))
	valid := a.redo(c, tolerance+min(a.weights.Step, 2*a.meanWeight()))
	steps := a.steps
	if valid && a.weights.Step > 0 {
		steps = a.countSteps()
	}
	if valid && a.rise+a.weights.Step*float64(steps-a.steps) <= tolerance+1e-9 && a.length+a.growth <= a.longest {
		a.accept()
		a.steps = steps
	}
}

// countSteps schedules the plan as it would be with the draft.
func (a *Annealer) countSteps() int {
	a.actions = a.spell(a.actions[:0], slices.Concat(a.legs[:a.from], a.draft, a.legs[a.to:]))
	for _, action := range a.actions {
		a.Spent += 150 + a.Task.ApplyWork(action)
	}
	a.Spent += work.Units(10*len(a.Task.Logic.Facts) + 5*len(a.Task.Fluents))
	return len(a.Task.Schedule(a.actions))
}
