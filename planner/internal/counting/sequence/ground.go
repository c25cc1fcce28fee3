package sequence

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// orderGround heeds what projections leave out: derived conditions, conditional effects and side
// constraints. Its landmark has the operators that applied somewhere, but were used up.
func orderGround(ctx context.Context, task *finite.Task, count linear.Point, most int) Outcome {
	g := task.Ground
	// A state of this search is one of the task, and then what is left of the count.
	next := g.Start()
	words := len(next)
	for _, o := range count.Support {
		next = append(next, uint64(times(count, o)))
	}
	states := tuple.NewSet[uint64](len(next))
	states.Add(next)
	arrivals, stack, blocked := []arrival{{}}, []int32{0}, make([]bool, len(task.Operators))
	for len(stack) > 0 {
		if states.Len() > most || ctx.Err() != nil {
			return Outcome{}
		}
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		state, left := ground.State(states.At(at)[:words]), states.At(at)[words:]
		if state.HoldsAll(g.Goal) {
			plan := []int{}
			for _, a := range pathTo(at, arrivals) {
				plan = append(plan, int(a))
			}
			return Outcome{Plan: plan}
		}
		work.Of(ctx).Spend(work.Units(10 * len(task.Operators)))
		for o := range task.Operators {
			a := task.Operators[o].Action
			if !state.HoldsAll(g.Actions[a].Pre) || !g.Fits(state, a) {
				continue
			}
			i, counted := slices.BinarySearch(count.Support, int32(o))
			if !counted || left[i] == 0 {
				blocked[o] = true
				continue
			}
			g.Apply(state, a, next[:words])
			copy(next[words:], left)
			next[words+i]--
			if to, isNew := states.Add(next); isNew {
				arrivals, stack = append(arrivals, arrival{at, int32(a)}), append(stack, to)
			}
			work.Of(ctx).Spend(work.Units(50 + 4*len(next) + 8*(len(g.Rules)+len(g.Actions[a].Conditional))))
		}
	}
	var l landmark
	for o := range int32(len(blocked)) {
		if blocked[o] {
			l.add([]int32{o}, times(count, o))
		}
	}
	return Outcome{Failure: l.failure()}
}
