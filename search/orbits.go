package search

import (
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/shared"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/internal/task/symmetry"
)

// orbits knows the cheapest state so far of each set that symmetries map into each other (Domshlak,
// Katz and Shleyfman, ICAPS 2012). They are equally far from the goal, so a search needs only that one.
// It goes on with real states, so its paths are plans, and heuristics see only what is reachable.
type orbits struct {
	canonizer *symmetry.Canonizer
	key       ground.State
	keys      *tuple.Set[uint64]
	cheapest  []states.ID // by key

	spent work.Units
	saved int64 // states that were dropped or replaced
}

// Symmetries are given up if, after a trial, they have taken more work than expanding savingFactor states
// for each that they dropped. That stands for the descendants of a state, which are never counted.
const (
	orbitTrial   = 10 * work.Millisecond
	savingFactor = 4
)

// pay reports whether it is worth going on, given the work of one expansion.
func (o *orbits) pay(expansion work.Units) bool {
	return o.spent < orbitTrial || o.spent < savingFactor*work.Units(o.saved)*expansion
}

// newOrbits returns nil for a task without symmetries.
func (r *run) newOrbits() *orbits {
	group := shared.Of(r.ctx, r.space.task).Symmetries(r.ctx)
	if group == nil {
		return nil
	}
	o := &orbits{canonizer: group.NewCanonizer(), key: r.space.task.Start(), keys: tuple.NewSet[uint64](len(r.next))}
	*o.of(r, r.tree.State(states.Root)) = states.Root
	return o
}

// unmet stands for the cheapest state of an orbit that has none yet.
const unmet states.ID = -1

// of returns where the cheapest state of an orbit is noted, until the next call.
func (o *orbits) of(r *run, s ground.State) *states.ID {
	took := o.canonizer.Canonical(o.key, s) + lookupWork
	o.spent += took
	r.meter.Spend(took)
	number, isNew := o.keys.Add(o.key)
	if isNew {
		o.cheapest = append(o.cheapest, unmet)
	}
	return &o.cheapest[number]
}

func (o *orbits) bytes() int64 {
	if o == nil {
		return 0
	}
	return o.keys.Bytes() + 4*int64(cap(o.cheapest))
}
