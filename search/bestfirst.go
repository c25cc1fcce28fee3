package search

import (
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
)

// strategy is what tells one best-first search from another.
type strategy struct {
	// f ranks a state by its cost so far and its estimate. The least is expanded first.
	f func(g, h pddl.Cost) pddl.Cost
	// reopen expands a state again when a cheaper way to it is found.
	reopen bool
	// bounds says that under an admissible heuristic, no plan costs less than the least f in the open list.
	bounds bool
}

// bestFirst is best-first graph search, as in Russell and Norvig. Among equal f
// it takes the lowest h, and then the oldest. It tests for the goal on expansion.
func (r *run) bestFirst(s strategy) Result {
	h := []pddl.Cost{r.counts.InitialH} // by state
	var open queue.Heap[states.ID]
	key := func(id states.ID) queue.Key {
		return queue.Key{Value: int64(s.f(r.cost(id), h[id])), Tie: int64(h[id])}
	}
	push := func(id states.ID) {
		if h[id] != DeadEnd {
			open.Push(key(id), id)
		}
	}

	push(states.Root)
	for open.Len() > 0 {
		queued, id := open.Pop()
		if queued != key(id) {
			continue // it has been reopened since
		}
		if s.bounds {
			r.prove(pddl.Cost(queued.Value))
		}
		if r.isGoal(id) {
			return r.found(r.tree.Path(id), s.bounds && IsAdmissible(r.Heuristic))
		}
		for _, action := range r.expand(id) {
			if !r.mayGoOn(open.Bytes() + 8*int64(cap(h))) {
				return r.end(r.halt)
			}
			state, way := r.generate(id, action)
			child, isNew := r.tree.Add(state, way)
			switch {
			case isNew:
				h = append(h, r.estimate(child))
				push(child)
			case s.reopen && way.Cost < r.cost(child):
				r.tree.Nodes[child] = way
				push(child)
			}
		}
	}
	return r.end(Exhausted)
}
