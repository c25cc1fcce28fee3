// Package stepwise finds the plan with the fewest steps, and the lowest cost at those steps, by a search whose
// moves are whole steps. It is breadth-first heuristic search (Zhou and Hansen, AIJ 2006): a layer has the
// states that so many steps reach and no fewer do, less those from which the best known plan cannot be beaten.
//
// A best plan reaches each of its states in the fewest steps, and at the lowest cost for those, or else
// its beginning could be replaced. So one way to each state is enough. Symmetric states have plans of the
// same steps and cost, side constraints included, so one way to each orbit is enough too.
package stepwise

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/symmetry"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// mostSteps is the most that a state may have. Where that many actions are independent, clause learning does better.
	mostSteps = 50_000
	// lookupWork is about what it takes to look up a state.
	lookupWork = 70
)

// Measure is what plans are compared by.
type Measure struct {
	Steps int
	Cost  pddl.Cost
}

// Unbeaten is the measure of no plan.
var Unbeaten = Measure{math.MaxInt32, math.MaxInt64}

func (m Measure) less(other Measure) bool {
	return m.Steps < other.Steps || m.Steps == other.Steps && m.Cost < other.Cost
}

// Options steer [Search].
type Options struct {
	// Variables, if set, gives the estimates. Symmetries may be nil too.
	Variables  *finite.Task
	Symmetries *symmetry.Group
	// Best returns the measure of the best known plan, which may fall during the search.
	Best func() Measure
	// OnLayer is told that no plan has fewer than so many steps, and about what the next layer will take. It reports whether to go on.
	OnLayer func(steps int, next work.Units) bool
	// TablesFirst is work that goes into the estimates at the start. Later they get as much as the next layer would take.
	TablesFirst work.Units
}

// Outcome is how a search ends.
type Outcome int

// The outcomes.
const (
	Stopped  Outcome = iota
	TooLarge         // for the memory
	Proven           // no plan beats the result's measure
)

// Result is what a search has found. Plan is nil unless it beats the best known.
type Result struct {
	Outcome Outcome
	Measure
	Plan [][]int
}

// way leads to a state by one of its parent's steps, which are numbered in the stepper's order.
type way struct{ parent, step int32 }

// layer has states as they were reached, and not their canonical forms, so that the ways to them are real.
type layer struct {
	first  int32 // the number of its first state
	states []uint64
	costs  []pddl.Cost
}

type search struct {
	Options
	task      *ground.Task
	meter     work.Meter
	stepper   *stepper
	estimator *estimator
	canonizer *symmetry.Canonizer

	seen      *tuple.Set[uint64] // by canonical state
	key       ground.State
	ways      []way
	now, next layer
	steps     int // to the states of now
	least     int // a bound on the steps of a better plan, by the states of next
	best      Measure
	found     *way // to a goal state, if best is the search's own
	spent     work.Units
}

// Search runs until it has proven a plan the best, or that there is none, or is stopped.
func Search(ctx context.Context, task *ground.Task, options Options) Result {
	start := task.Start()
	if start.HoldsAll(task.Goal) {
		return Result{Proven, Measure{}, [][]int{}}
	}
	s := &search{
		Options: options, task: task, meter: work.Of(ctx), stepper: newStepper(task), estimator: newEstimator(options.Variables),
		seen: tuple.NewSet[uint64](len(start)), key: task.Start(), best: options.Best(),
	}
	if options.Symmetries != nil {
		s.canonizer = options.Symmetries.NewCanonizer()
	}
	defer s.meter.Hold(0)
	s.store(start, way{}, 0)
	for forecast := s.TablesFirst; len(s.next.costs) > 0 && s.found == nil; s.steps++ {
		s.now, s.next = s.next, layer{int32(s.seen.Len()), s.now.states[:0], s.now.costs[:0]}
		s.estimator.improve(ctx, forecast, s.bytes())
		before := s.spent
		if outcome := s.expandLayer(ctx); outcome != Proven {
			return Result{Outcome: outcome}
		}
		forecast = (s.spent - before) / work.Units(len(s.now.costs)) * work.Units(len(s.next.costs))
		if s.found == nil && len(s.next.costs) > 0 && !s.OnLayer(min(s.least, s.best.Steps), forecast) {
			return Result{Outcome: Stopped}
		}
	}
	return Result{Proven, s.best, s.plan()}
}

// expandLayer fills the next layer, and returns Proven if it gets through.
func (s *search) expandLayer(ctx context.Context) Outcome {
	s.least = Unbeaten.Steps
	width := len(s.key)
	for i, cost := range s.now.costs {
		if best := s.Best(); best.less(s.best) {
			s.best, s.found = best, nil
		}
		state := ground.State(s.now.states[i*width:][:width])
		through := true
		if _, may := s.estimator.promising(state, Measure{s.steps, cost}, s.best); may {
			through = s.expand(ctx, state, s.now.first+int32(i), cost)
		}
		s.pay()
		if !through || ctx.Err() != nil {
			return Stopped
		}
		if i%64 == 0 && !s.meter.Hold(s.bytes()+s.estimator.bytes()) {
			return TooLarge
		}
	}
	return Proven
}

func (s *search) expand(ctx context.Context, state ground.State, id int32, cost pddl.Cost) bool {
	by := way{id, -1}
	return s.stepper.each(state, func(_ []int, price pddl.Cost, next ground.State) bool {
		by.step++
		reached := Measure{s.steps + 1, min(cost+price, ground.Uncountable)}
		switch {
		case !reached.less(s.best):
		case next.HoldsAll(s.task.Goal):
			s.best, s.found = reached, &way{by.parent, by.step}
		default:
			if steps, may := s.estimator.promising(next, reached, s.best); may {
				s.least = min(s.least, steps)
				s.store(next, by, reached.Cost)
			}
		}
		if by.step%1024 != 1023 {
			return true
		}
		s.pay()
		return by.step < mostSteps && ctx.Err() == nil
	})
}

// store puts a state in the next layer, unless its orbit has been reached sooner, or as soon and as cheaply.
func (s *search) store(state ground.State, by way, cost pddl.Cost) {
	key := state
	if s.canonizer != nil {
		key = s.key
		s.stepper.spent += s.canonizer.Canonical(key, state)
	}
	s.stepper.spent += lookupWork
	id, isNew := s.seen.Add(key)
	if i := int(id - s.next.first); isNew {
		s.ways, s.next.states, s.next.costs = append(s.ways, by), append(s.next.states, state...), append(s.next.costs, cost)
		s.stepper.spent += lookupWork
	} else if i >= 0 && cost < s.next.costs[i] {
		s.ways[id], s.next.costs[i] = by, cost
		copy(s.next.states[i*len(state):], state)
	}
}

func (s *search) pay() {
	due := s.stepper.spent + s.estimator.spent
	s.stepper.spent, s.estimator.spent = 0, 0
	s.spent += due
	s.meter.Spend(due)
}

// bytes is the memory of the states, with room for a slice to be copied as it grows.
func (s *search) bytes() int64 {
	words := cap(s.ways) + cap(s.now.states) + cap(s.now.costs) + cap(s.next.states) + cap(s.next.costs)
	return 2 * (s.seen.Bytes() + 8*int64(words))
}

// plan takes the steps to the goal state again.
func (s *search) plan() (plan [][]int) {
	if s.found == nil {
		return nil
	}
	ways := []way{*s.found}
	for id := s.found.parent; id != 0; id = s.ways[id].parent {
		ways = append(ways, s.ways[id])
	}
	state := s.task.Start()
	for _, by := range slices.Backward(ways) {
		var taken []int
		s.stepper.each(state, func(step []int, _ pddl.Cost, _ ground.State) bool {
			taken = append(taken[:0], step...)
			by.step--
			return by.step >= 0
		})
		plan, state = append(plan, taken), s.task.After(state, taken)
	}
	return plan
}
