package search

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
)

// LazyOptions steer [LazyAStar], [LazyGreedy] and [Beam], which can also improve on a known plan.
type LazyOptions struct {
	Options
	// Below, if set, returns a cost that the plan must beat. It may fall during the search.
	// [Exhausted] then proves that no plan is cheaper than the last that it returned. It is not asked if an action may lower the metric.
	Below func() pddl.Cost
	// Seed, unless it is 0, makes LazyGreedy break ties at random.
	Seed uint64
	// Symmetries makes LazyAStar keep only one of the states that differ by interchangeable objects.
	Symmetries bool
	// Extra, if set, is an admissible heuristic that LazyAStar asks just before it expands a state. Its estimates may rise meanwhile.
	Extra Heuristic
}

func (o *LazyOptions) below(space *Space) pddl.Cost {
	if o.Below == nil || space.numbers != nil && space.numbers.MayFall {
		return math.MaxInt64
	}
	return o.Below()
}

// deferred is what is known of the cost from a state to the goal.
type deferred struct {
	value pddl.Cost
	// version is that of the heuristic when it saw the state, or inherited.
	version int32
	// replaced says that a symmetric state has been reached at less cost.
	replaced bool
}

// inherited marks a value that comes from a parent's.
const inherited = -1

// lazyAStar is the state of [LazyAStar].
type lazyAStar struct {
	*run
	h      []deferred // by state
	orbits *orbits    // nil without symmetries
	open   queue.Heap[states.ID]
}

// LazyAStar is [AStar] for proofs. Under a dear heuristic, a state waits with its parent's estimate less the action's
// cost (pathmax; Mérő 1984), and gets its own only when it reaches the front (as in Tolpin et al., IJCAI 2013).
// Under [Abstractions] it gets one at once, and another there if the heuristic has improved.
// A state that cannot beat Below is not even stored. Among equal f it takes the lowest h, and then the newest.
func LazyAStar(ctx context.Context, space *Space, options LazyOptions) Result {
	ctx, spent := work.Count(ctx)
	a := &lazyAStar{run: start(ctx, space, options.Options), open: queue.Heap[states.ID]{NewestFirst: true}}
	admissible := IsAdmissible(a.Heuristic)
	if options.Symmetries && space.numbers == nil {
		a.orbits = a.newOrbits()
	}
	a.h = []deferred{{value: a.counts.InitialH, version: a.version()}}
	a.push(states.Root)
	for a.open.Len() > 0 {
		if !a.mayGoOn(a.open.Bytes() + 16*int64(cap(a.h)) + a.orbits.bytes()) {
			return a.end(a.halt)
		}
		key, id := a.open.Pop()
		a.meter.Spend(popWork)
		f, below := pddl.Cost(key.Value), options.below(space)
		switch {
		case f >= below && admissible:
			return a.end(Exhausted)
		case a.h[id].value == DeadEnd || f != a.cost(id)+a.h[id].value:
			continue // it has been queued again since
		case a.cost(id) >= below || a.h[id].replaced:
			continue
		case a.cost(id) >= ground.Uncountable:
			return a.end(GaveUp)
		case a.isGoal(id):
			a.prove(f)
			return a.found(a.tree.Path(id), admissible)
		}
		a.prove(f)
		if raised := a.reconsider(id, options.Extra); raised {
			a.push(id)
			continue
		}
		if !admissible {
			below = math.MaxInt64
		}
		for _, action := range a.expand(id) {
			a.follow(id, action, below)
		}
		if a.orbits != nil && !a.orbits.pay((*spent-a.orbits.spent)/work.Units(a.counts.Expanded)) {
			a.orbits = nil
		}
	}
	return a.end(Exhausted)
}

// About what it takes to get a state from the open list, and to look one up among millions.
const popWork, lookupWork = 300, 200

func (a *lazyAStar) version() int32 {
	if a.learner == nil {
		return 0
	}
	return a.learner.version()
}

// reconsider asks the heuristics that may know more of a state, until one raises its estimate.
func (a *lazyAStar) reconsider(id states.ID, extra Heuristic) (raised bool) {
	h, known := &a.h[id], a.h[id].value
	if extra != nil {
		h.value = max(known, capped(extra.Estimate(a.state(id))))
	}
	if h.value == known && h.version != a.version() {
		h.value, h.version = max(known, a.estimate(id)), a.version()
	}
	return h.value > known
}

func (a *lazyAStar) push(id states.ID) {
	if h := a.h[id].value; h != DeadEnd {
		a.open.Push(queue.Key{Value: int64(a.cost(id) + h), Tie: int64(h)}, id)
	}
}

// follow queues a successor, unless it is known at no more cost, or cannot lead to a plan below some cost.
func (a *lazyAStar) follow(parent states.ID, action int, below pddl.Cost) {
	state, way := a.generate(parent, action)
	h := deferred{value: max(a.h[parent].value-(way.Cost-a.cost(parent)), 0), version: inherited}
	if a.learner != nil && way.Cost+h.value < below {
		h = deferred{value: max(h.value, a.estimateOf(a.space.state(state))), version: a.version()}
	}
	if h.value == DeadEnd || way.Cost+h.value >= below {
		return
	}
	a.meter.Spend(lookupWork)
	if a.orbits == nil {
		a.store(state, way, h)
		return
	}
	known := a.tree.Find(state)
	if known >= 0 && way.Cost >= a.cost(known) {
		return
	}
	cheapest := a.orbits.of(a.run, state)
	if *cheapest != unmet && *cheapest != known {
		a.orbits.saved++
		if way.Cost >= a.cost(*cheapest) {
			return
		}
		h.value, a.h[*cheapest].replaced = max(h.value, a.h[*cheapest].value), true
	}
	*cheapest = a.store(state, way, h)
}

// store queues a state, unless it is known at no more cost.
func (a *lazyAStar) store(state ground.State, way states.Node, h deferred) states.ID {
	id, isNew := a.tree.Add(state, way)
	switch {
	case isNew:
		a.h = append(a.h, h)
	case way.Cost >= a.cost(id):
		return id
	default:
		a.tree.Nodes[id] = way
		a.h[id] = deferred{value: max(h.value, a.h[id].value), version: max(h.version, a.h[id].version)}
	}
	a.push(id)
	return id
}
