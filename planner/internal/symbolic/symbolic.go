// Package symbolic finds a cheapest plan by bidirectional search on sets of states, which are held as decision
// diagrams (Torralba, Alcázar, Kissmann and Edelkamp, AIJ 2017). Given potentials, the forward search is A*
// on relations that each change the heuristic by one amount (Fišer, Torralba and Hoffmann, AAAI and ICAPS 2022).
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
}

// Outcome says why a search has ended.
type Outcome int

// The outcomes.
const (
	Stopped    Outcome = iota // the context has ended
	Proven                    // the bound has met the best plan, or [ground.Uncountable]
	Unsolvable                // there is no plan
	TooLarge                  // memory was refused
)

// Fits reports whether a task can be searched.
func Fits(t *finite.Task) bool {
	tooLarge := func(v finite.Variable) bool { return v.Size() > mdd.MaxValues }
	return !t.Unsolvable && len(t.Ground.Limits) == 0 && len(t.Variables) <= mdd.MaxVariables && !slices.ContainsFunc(t.Variables, tooLarge)
}

// progress is what outlasts a change of the order of the variables.
type progress struct {
	Options
	below, bound pddl.Cost
	// uncountable says that a plan may have been passed over because its cost is too large to count.
	uncountable bool
}

// search is the two searches under one order.
type search struct {
	*progress
	*encoding
	frontiers [2]frontier
	meeting   *meeting // of a plan that has yet to be reported
	searched  units    // the work, less that on the relations
}

// Search runs on a task that fits.
func Search(ctx context.Context, t *finite.Task, o Options) Outcome {
	return searchInRounds(ctx, t, o, firstRound, leastBudget)
}

// searchInRounds looks for a better order after each round, and begins anew if it finds one.
func searchInRounds(ctx context.Context, t *finite.Task, o Options, round, leastBudget units) Outcome {
	p := &progress{Options: o, below: min(o.Below(), ground.Uncountable)}
	s := newSearch(ctx, t, order(ctx, causalGraph(ctx, t), rand.New(rand.NewPCG(o.Seed, 1))), p)
	var err error
	for ; err == nil && p.bound < p.below; round *= roundGrowth {
		if round > lastRound {
			round = math.MaxInt64
		}
		for err == nil && p.bound < p.below && s.searched < round {
			err = s.turn(s.choose(leastBudget))
		}
		var place []int
		if err == nil && p.bound < p.below {
			err = s.Try(math.MaxInt64, func() { place = s.betterOrder(round) })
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
	s, blind := &search{progress: p, encoding: newEncoding(ctx, t, place)}, potentials.Zero(t)
	s.frontiers = [2]frontier{{direction: forward, heuristic: blind}, {direction: backward, heuristic: blind}}
	if p.Potentials != nil {
		s.frontiers[forward].heuristic = p.Potentials
	}
	return s
}
