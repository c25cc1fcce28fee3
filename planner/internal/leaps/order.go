package leaps

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/scc"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// needsOf returns what each action needs to be left alone, or nil if that is too much or ctx ends.
func needsOf(ctx context.Context, t *ground.Task) [][]grounding.Literal {
	needs, size, meter := make([][]grounding.Literal, len(t.Actions)), 0, work.Of(ctx)
	for a := range needs {
		needs[a] = t.Needs(a)
		size += len(needs[a])
		meter.Spend(work.Units(300 + 60*len(needs[a])))
		if size > maxSize || ctx.Err() != nil {
			return nil
		}
	}
	return needs
}

// runningOrder returns the order in which the possible actions of a leap run. Any order is sound. This
// one has an action after those that it would disable, as far as cycles allow, so that many fit in a leap.
func runningOrder(t *ground.Task, possible []int32, needs [][]grounding.Literal) []int32 {
	// The vertices are the actions, and then the literals.
	actions := int32(len(t.Actions))
	edges := make([][]int32, len(t.Actions)+2*len(t.Facts))
	for _, a := range possible {
		ground.EachEffect(&t.Actions[a], func(l grounding.Literal) { edges[a] = append(edges[a], actions+int32(l.Not())) })
		for _, l := range needs[a] {
			// Two that use up a literal never share a leap, so their order is of no account.
			if !ground.Has(t.Actions[a].Effects, l.Not()) {
				edges[actions+int32(l)] = append(edges[actions+int32(l)], a)
			}
		}
	}
	order := make([]int32, 0, len(possible))
	for _, component := range scc.ComponentsFrom(edges, possible) {
		for _, v := range slices.Backward(component) {
			if v < actions {
				order = append(order, v)
			}
		}
	}
	return order
}
