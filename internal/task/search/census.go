package search

import (
	"context"

	"github.com/ipplan/ipplan/internal/task/ground"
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

// Count walks the reachable states, cheapest first, up to about the given number of successors.
func (s *Space) Count(ctx context.Context, successors int) Census {
	var c Census
	t, next := newTree(s.task), s.task.Start()
	t.add(next, root)
	var open heap[int32] // by cost, then depth
	var actions []int32
	closed := map[int32]bool{}
	for open.push(0, 0, 0); open.len() > 0; {
		e := open.pop()
		if successors < 0 || ctx.Err() != nil || e.key >= int64(ground.Uncountable) {
			return c
		}
		if closed[e.item] {
			continue
		}
		closed[e.item] = true
		c.States, c.Depth = len(closed), max(c.Depth, int(e.tie))
		state := t.state(e.item)
		if state.HoldsAll(s.task.Goal) {
			c.Solvable = true
			continue
		}
		actions = s.applicable(actions[:0], state)
		successors -= (len(actions) + 1) * (1 + len(state)/8 + len(s.task.Rules)/32)
		for _, a := range actions {
			s.task.Apply(state, int(a), next)
			if id, _ := t.add(next, root); !closed[id] {
				open.push(e.key+int64(s.task.Actions[a].Cost), e.tie+1, id)
			}
		}
	}
	c.Complete = true
	return c
}
