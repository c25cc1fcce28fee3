package search

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
)

// LazyOptions steer [LazyAStar], [LazyGreedy] and [Beam], which can also improve on a known plan.
type LazyOptions struct {
	Options
	// Below, if set, returns a cost that the plan must beat. It may fall during the search.
	// [Exhausted] then proves that no plan is cheaper than the last that it returned.
	Below func() pddl.Cost
	// Seed, unless it is 0, makes LazyGreedy break ties at random.
	Seed uint64
}

func (o *LazyOptions) below() pddl.Cost {
	if o.Below == nil {
		return math.MaxInt64
	}
	return o.Below()
}

// deferred is what is known of the cost from a state to the goal.
type deferred struct {
	value pddl.Cost
	// own says that the heuristic has seen the state. Until then the value comes from a parent's.
	own bool
}

// LazyAStar is [AStar] for a dear heuristic. A state waits with its parent's
// estimate less the action's cost (pathmax; Mérő 1984), and gets its own only
// when it reaches the front (as in Tolpin et al., IJCAI 2013). Among equal f it
// takes the lowest h, and then the newest.
func LazyAStar(ctx context.Context, space *Space, options LazyOptions) Result {
	r := start(ctx, space, options.Options)
	h := []deferred{{r.counts.InitialH, true}} // by state
	open := queue.Heap[states.ID]{NewestFirst: true}
	push := func(id states.ID) {
		if h[id].value != DeadEnd {
			open.Push(queue.Key{Value: int64(r.cost(id) + h[id].value), Tie: int64(h[id].value)}, id)
		}
	}

	push(states.Root)
	for open.Len() > 0 {
		if !r.mayGoOn(open.Bytes() + 16*int64(cap(h))) {
			return r.end(r.halt)
		}
		key, id := open.Pop()
		f, below := pddl.Cost(key.Value), options.below()
		switch {
		case f >= below && IsAdmissible(r.Heuristic):
			return r.end(Exhausted)
		case h[id].value == DeadEnd || f != r.cost(id)+h[id].value:
			continue // it has been queued again since
		case r.cost(id) >= below:
			continue
		case r.cost(id) >= ground.Uncountable:
			return r.end(GaveUp)
		case r.isGoal(id):
			r.prove(f)
			return r.found(r.tree.Path(id), IsAdmissible(r.Heuristic))
		}
		r.prove(f)
		if !h[id].own {
			inherited := h[id].value
			h[id] = deferred{max(inherited, r.estimate(id)), true}
			if h[id].value > inherited {
				push(id)
				continue
			}
		}
		for _, action := range r.expand(id) {
			state, way := r.generate(id, action)
			child, isNew := r.tree.Add(state, way)
			if isNew {
				h = append(h, deferred{})
			} else if way.Cost >= r.cost(child) {
				continue
			}
			r.tree.Nodes[child] = way
			h[child].value = max(h[child].value, h[id].value-space.cost(action))
			push(child)
		}
	}
	return r.end(Exhausted)
}
