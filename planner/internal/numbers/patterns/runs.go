package patterns

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/pddl"
)

// regroupWork bounds the work on one plan.
const regroupWork = 200 * work.Millisecond

// runs returns a plan as a pattern that has no other.
func (c *Catalog) runs(sequence []int) []slot {
	var runs []slot
	for _, a := range sequence {
		if last := len(runs) - 1; last >= 0 && runs[last].action == a && c.rolls[a] {
			runs[last].least++
			runs[last].most++
		} else {
			runs = append(runs, slot{a, 1, 1})
		}
	}
	return runs
}

// regroup reorders a plan so that it has long runs: it pulls the later repeats of each action forward, as far as the plan stays one.
// Then it pulls the next related action, so that a window has much of one agent's work, and not a little of each.
func (c *Catalog) regroup(ctx context.Context, sequence []int) []int {
	ctx, cancel := work.Limit(ctx, regroupWork)
	defer cancel()
	state := c.Start()
	left, _ := c.Run(c.Start(), sequence)
	for i := 0; i < len(sequence) && ctx.Err() == nil; {
		work.Of(ctx).Spend(work.Units(500 + 5*(len(sequence)-i)))
		a, end := sequence[i], i+1
		for stride := len(sequence); stride > 0; {
			for end < len(sequence) && sequence[end] == a {
				end++
			}
			if !c.rolls[a] {
				break
			}
			rest, pulled := pull(sequence[i:], end-i, stride)
			if pulled > 0 && c.completes(ctx, state.Clone(), rest, left) {
				sequence = append(sequence[:i:i], rest...)
			} else {
				stride = pulled / 2
			}
		}
		cost, _ := c.Run(state, sequence[i:end])
		i, left = end, left-cost
		if next := slices.IndexFunc(sequence[i:], func(b int) bool { return c.related(a, b) }); next > 0 {
			rest := slices.Concat(sequence[i+next:][:1], sequence[i:i+next], sequence[i+next+1:])
			if c.completes(ctx, state.Clone(), rest, left) {
				sequence = append(sequence[:i:i], rest...)
			}
		}
	}
	return sequence
}

// related reports whether two actions have a fluent or a fact in common.
func (c *Catalog) related(a, b int) bool { return graph.Intersect(c.involves[a], c.involves[b]) }

// pull returns a sequence whose first run, of some length, is joined by up to so many later repeats, and how many those are.
func pull(sequence []int, length, most int) (_ []int, pulled int) {
	a, others := sequence[0], make([]int, 0, len(sequence))
	for _, b := range sequence[length:] {
		if b == a && pulled < most {
			pulled++
		} else {
			others = append(others, b)
		}
	}
	return append(slices.Repeat([]int{a}, length+pulled), others...), pulled
}

// completes reports whether a sequence leads from a state to the goal within a cost.
func (c *Catalog) completes(ctx context.Context, state numeric.State, sequence []int, most pddl.Cost) bool {
	work.Of(ctx).Spend(work.Units(len(sequence)) * c.ApplyWork(sequence[0]))
	cost, valid := c.Run(state, sequence)
	return valid && cost <= most && c.IsGoal(state)
}
