// Package symbolic finds a cheapest plan by bidirectional search on sets of states, which are held as decision
// diagrams (Torralba, Alcázar, Kissmann and Edelkamp, AIJ 2017). Given potentials, it adds to the cost of each transition
// what that does to the heuristic (Fišer, Torralba and Hoffmann, AAAI 2022), which makes the forward search A*.
//
// It is exact for conditional effects and derived predicates.
package symbolic

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/potentials"
)

type units = work.Units

// endless is the budget of work that is not to be cut short.
const endless = units(math.MaxInt64)

// Options steer a search.
type Options struct {
	// Potentials may be nil, for a blind search.
	Potentials *potentials.Function
	Seed       uint64
	// Below returns the cost of the best plan that is known, or [ground.Uncountable]. Only cheaper ones are looked for.
	Below func() pddl.Cost
	// OnPlan sees each cheaper plan, as actions of the ground task.
	OnPlan func(actions []int)
	// OnBound sees each rise of the cost that no plan is below.
	OnBound func(pddl.Cost)
	// OnPerimeter, if set, sees the backward search's layers now and then.
	OnPerimeter func(*Perimeter)
}

// Outcome says why a search has ended.
type Outcome int

// The outcomes.
const (
	Stopped    Outcome = iota // the context has ended
	Proven                    // the bound has met the best plan, or is too high to count on
	Unsolvable                // there is no plan
	TooLarge                  // memory was refused
)

// Fits reports whether a task can be searched.
func Fits(t *finite.Task) bool {
	tooLarge := func(v finite.Variable) bool { return v.Size() > mdd.MaxValues }
	return !t.Unsolvable && len(t.Ground.Limits) == 0 && len(t.Variables) <= mdd.MaxVariables && !slices.ContainsFunc(t.Variables, tooLarge)
}

// longest is the limit on the length of a plan, so that sums cannot overflow.
const longest = length(ground.Uncountable / 2)

// progress is what outlasts a change of the order of the variables.
type progress struct {
	Options
	initial      int64 // the potential of the initial state
	below, bound pddl.Cost
	done         bool
	radius       length // of the last perimeter
	// uncountable says that a plan may have been passed over because it is too long.
	uncountable bool
}

// costOf returns the least cost of a plan of at least some length.
func (p *progress) costOf(l length) pddl.Cost { return p.Potentials.Cost(p.initial + l) }

// limit returns the least length of a plan that is no cheaper than the best.
func (p *progress) limit() length {
	return min(p.Potentials.Scale(p.below-1)+1-p.initial, longest)
}

// search is the two searches under one order.
type search struct {
	*progress
	*encoding
	goal      mdd.Node
	frontiers [2]frontier
	meeting   *meeting // of a plan that has yet to be reported
	// setup is the work on the forward relations, and searched that on the layers.
	setup, searched units
	published       units // the backward search's work at the last perimeter
}

// Search runs on a task that fits.
func Search(ctx context.Context, t *finite.Task, o Options) Outcome {
	return searchInRounds(ctx, t, o, firstRound, leastBudget)
}

// searchInRounds looks for a better order after each round, and begins anew if it finds one.
func searchInRounds(ctx context.Context, t *finite.Task, o Options, round, leastBudget units) Outcome {
	if o.Potentials == nil {
		o.Potentials = potentials.Zero(t)
	}
	p := &progress{Options: o, initial: o.Potentials.Sum(t.Init), below: min(o.Below(), ground.Uncountable)}
	graph := causalGraph(ctx, t)
	if graph == nil {
		return TooLarge
	}
	s := newSearch(ctx, t, order(ctx, graph, rand.New(rand.NewPCG(o.Seed, 1))), p)
	var err error
	for ; err == nil && !p.done; round *= roundGrowth {
		if round > lastRound {
			round = endless
		}
		err = s.run(round, leastBudget)
		var place []int
		if err == nil && !p.done {
			err = s.Try(endless, func() { place = s.betterOrder(round) })
		}
		if place != nil {
			s = newSearch(ctx, t, place, p)
		}
	}
	switch {
	case errors.Is(err, mdd.ErrMemory):
		return TooLarge
	case err != nil:
		return Stopped
	case p.below == ground.Uncountable && !p.uncountable:
		return Unsolvable
	}
	return Proven
}

func newSearch(ctx context.Context, t *finite.Task, place []int, p *progress) *search {
	return &search{progress: p, encoding: newEncoding(ctx, t, place), frontiers: [2]frontier{{direction: forward, dropped: never}, {direction: backward, dropped: never}}}
}
