package search

import (
	"context"

	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// Optimal says how to search for a cheapest plan.
type Optimal struct {
	// Bound returns the cost of the best plan known, or NoBound. It may fall meanwhile.
	Bound func() pddl.Cost
	// OnBound is told each time it is proven that no plan costs less.
	OnBound func(pddl.Cost)
	// MaxBytes bounds the memory.
	MaxBytes int64
	// OnWork, if set, is told of each piece of work, in the units of [Greedy.Work]. It may take its time.
	OnWork func(int64)
}

// estimate is what A* knows of the cost from a state to the goal.
type estimate struct {
	value int64
	// own says that the heuristic has looked at the state. Until then the value is inherited from a parent.
	own bool
}

// Cheapest runs A* with the landmark-cut heuristic. A state waits with its
// parent's estimate, and gets its own only when it reaches the front.
func (s *Space) Cheapest(ctx context.Context, o Optimal) ([]int, Outcome) {
	heuristic, t, next := newLMCut(s.task), newTree(s.task), s.task.Start()
	pruner := newStubborn(s.task)
	t.add(next, root)
	estimates := []estimate{{}}
	var open heap[int32] // by cost plus estimate, then by estimate, newest first
	var order, proven int64
	wait := func(id int32) {
		order++
		h := estimates[id].value
		open.push(int64(t.nodes[id].cost)+h, min(h, 1<<30)<<32-order&(1<<32-1), id)
	}
	var actions []int32
	for wait(0); open.len() > 0; {
		if ctx.Err() != nil {
			return nil, Stopped
		}
		if t.bytes()+16*int64(cap(estimates))+24*int64(cap(open.entries)) > o.MaxBytes {
			return nil, TooLarge
		}
		e, bound := open.pop(), int64(o.Bound())
		id, cost, state := e.item, int64(t.nodes[e.item].cost), t.state(e.item)
		h := &estimates[id]
		switch {
		case e.key >= bound:
			return nil, Exhausted
		case e.key >= int64(ground.Uncountable):
			return nil, Stopped
		case h.value == unreached || e.key != cost+h.value:
			continue // it has been queued again since
		case state.HoldsAll(s.task.Goal):
			return t.path(id), Found
		case e.key > proven:
			proven = e.key
			o.OnBound(pddl.Cost(proven))
		}
		if !h.own {
			inherited := h.value
			cuts := int64(0)
			*h = estimate{max(inherited, heuristic.estimate(ctx, state, func([]int32) { cuts++ })), true}
			if o.OnWork != nil {
				o.OnWork((int64(len(heuristic.ops)) + 50) * (2 + cuts/3))
			}
			if h.value > inherited {
				if h.value != unreached {
					wait(id)
				}
				continue
			}
		}
		remaining := h.value
		actions = pruner.prune(state, s.applicable(actions[:0], state))
		for _, a := range actions {
			step := s.task.Actions[a].Cost
			n := node{id, a, pddl.Cost(cost) + step}
			s.task.Apply(state, int(a), next)
			child, isNew := t.add(next, n)
			switch {
			case isNew:
				estimates = append(estimates, estimate{})
			case n.cost >= t.nodes[child].cost || estimates[child].value == unreached:
				continue
			}
			t.nodes[child] = n
			estimates[child].value = max(estimates[child].value, remaining-int64(step))
			wait(child)
		}
	}
	return nil, Exhausted
}
