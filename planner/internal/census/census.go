// Package census counts the reachable states of a small task, by uniform-cost search.
package census

import (
	"context"

	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
)

// Census is what a walk over all reachable states found.
type Census struct {
	// Complete says that the walk saw every state that can be reached before a goal.
	Complete bool
	States   int
	Solvable bool
	// Depth is how many actions it takes, at most, to reach any of those states at its lowest cost.
	Depth int
}

// Take walks the reachable states, cheapest first, until ctx ends.
func Take(ctx context.Context, g *states.Generator) Census {
	var c Census
	task, meter, next := g.Task, work.Of(ctx), g.Task.Start()
	tree := states.NewTree(task, next)
	var actions []int
	closed := map[states.ID]bool{}
	var open queue.Heap[states.ID] // by cost, then depth
	open.Push(queue.Key{}, states.Root)
	for open.Len() > 0 {
		key, id := open.Pop()
		if ctx.Err() != nil || key.Value >= int64(ground.Uncountable) {
			return c
		}
		if closed[id] {
			continue
		}
		closed[id] = true
		c.States, c.Depth = len(closed), max(c.Depth, int(key.Tie))
		state := tree.State(id)
		if state.HoldsAll(task.Goal) {
			c.Solvable = true
			continue
		}
		actions = g.Applicable(actions[:0], state)
		meter.Spend(g.Work(len(actions)))
		for _, a := range actions {
			task.Apply(state, a, next)
			child, _ := tree.Add(next, states.Node{})
			if !closed[child] {
				open.Push(queue.Key{Value: key.Value + int64(task.Actions[a].Cost), Tie: key.Tie + 1}, child)
			}
		}
	}
	c.Complete = true
	return c
}
