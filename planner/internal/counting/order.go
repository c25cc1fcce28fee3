package counting

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/planner/internal/counting/sequence"
)

// firstStates bounds the first try at ordering a count. Each further try has four times as many.
const firstStates = 5000

// order deals with a whole count that breaks no row. It reports whether it has added one, so that the node is to be solved again.
func (p *prover) order(ctx context.Context, n *node, count linear.Point) (again bool) {
	met := func(row *linear.Row) bool { return row.Shortfall(count.Values) < 0.5 }
	if i := slices.IndexFunc(p.learnt, func(anyOf []*linear.Row) bool { return !slices.ContainsFunc(anyOf, met) }); i >= 0 {
		p.split(n, p.learnt[i])
		return false
	}
	states := firstStates << (2 * n.tries)
	if !work.Of(ctx).Hold(p.bytes() + int64(states)*int64(10*(len(p.task.Variables)+len(count.Support)))) {
		p.unsettled = min(p.unsettled, n.bound)
		return false
	}
	switch outcome := sequence.Order(ctx, p.task, count, states); {
	case outcome.Plan != nil:
		p.adopt(outcome.Plan)
		if n.bound < p.below {
			p.unsettled = min(p.unsettled, n.bound)
		}
	case outcome.Failure == nil:
		p.postpone(n, count)
	default:
		return p.learn(ctx, n, count, outcome.Failure)
	}
	return false
}

// postpone keeps a count for a longer search. The first time, it lets the counts with other operators go ahead.
func (p *prover) postpone(n *node, count linear.Point) {
	if n.tries == 0 {
		others := &linear.Row{Least: 1}
		for o, x := range count.Values {
			if x < 0.5 {
				others.Add(int32(o), 1)
			}
		}
		p.split(n, []*linear.Row{others})
		n.assumed = append(slices.Clip(n.assumed), others.Not())
	}
	n.tries++
	p.push(n)
}

// learn keeps what a failure teaches, and reports whether that is a new row. Otherwise it splits the node.
func (p *prover) learn(ctx context.Context, n *node, count linear.Point, failure *sequence.Failure) (cut bool) {
	if failure.Refute != nil && p.landmarks.Learn(count.Support, p.task.Goal, failure.Refute) {
		cut = p.cutByLandmarks(ctx, count) > 0
	}
	if len(failure.AnyOf) == 1 && !cut {
		cut = p.program.Cut(failure.AnyOf[0])
	}
	if cut {
		return true
	}
	p.learnt = append(p.learnt, failure.AnyOf)
	for _, row := range failure.AnyOf {
		p.treeBytes += 8 * int64(len(row.Vars))
	}
	p.split(n, failure.AnyOf)
	return false
}
