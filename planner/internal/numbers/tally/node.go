package tally

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/rows"
)

const (
	// progress is the part by which a round of cuts must raise the cost to count as a gain.
	progress = 0.001
	// How many rounds of cuts without a gain a node gets, before it is split.
	rootPatience, nodePatience = 10, 1
	// rootWork is the most that goes to those at the root.
	rootWork = 400 * work.Millisecond
	// Below the root, one part in cutShare of the work may go to looking for cuts.
	cutShare = 4
)

// node is the counts that meet some assumptions.
type node struct {
	rows.Parts
	bound int64
	// failures counts the whole counts above it that were no plan. More are likely near those, so it waits for other nodes.
	failures int
	// origin is the branching that made it, if that is still to be judged.
	origin *branching
}

// expand cuts until a node is closed, or returns its children. It tells of each rise of the node's bound.
func (p *prover) expand(ctx context.Context, n *node, onBound func(int64)) ([]*node, error) {
	p.program.Assume(ctx, n.Rows)
	isRoot, patience := len(n.Rows) == 0, nodePatience
	if isRoot {
		patience = rootPatience
	}
	for idle, lastGain := 0, math.Inf(-1); n.bound < p.below; idle++ {
		if !work.Of(ctx).Hold(p.bytes()) {
			return nil, ErrTooLarge
		}
		solution, err := p.program.Solve(ctx, p.below)
		if err != nil || ctx.Err() != nil {
			return nil, err
		}
		n.bound = max(n.bound, solution.Bound)
		onBound(n.bound)
		p.history.judge(n.origin, solution)
		n.origin = nil
		if n.bound >= p.below {
			break
		}
		if solution.Values == nil {
			p.failed = append(p.failed, n)
			break
		}
		p.program.Fix(ctx, p.below)
		if solution.Cost > lastGain+progress*math.Abs(solution.Cost) {
			idle, lastGain = 0, solution.Cost
		}
		isWhole := !slices.ContainsFunc(p.model.Counts(solution.Point).Support, func(v int32) bool { return isFractional(solution.Values[v]) })
		if (idle < patience && (!isRoot || *p.spent < rootWork) || isWhole) && p.cut(ctx, solution.Point, isRoot) {
			continue
		}
		if splits := p.splits(ctx, n, solution); len(splits) > 0 {
			return p.branch(ctx, n, splits)
		}
		p.settle(ctx, n, solution)
		break
	}
	return nil, nil
}

// cut adds rows that a point breaks, and reports whether there were any.
func (p *prover) cut(ctx context.Context, point linear.Point, isRoot bool) bool {
	added, before := p.program.Recall(ctx), *p.spent
	if !isRoot && (added > 0 || cutShare*p.cuts > before) {
		return added > 0
	}
	for _, row := range p.model.Cuts(point, p.program.Allowed) {
		if p.program.Cut(row) {
			added++
		}
	}
	p.cuts += *p.spent - before
	return added > 0
}

// children returns one for each of some claims. Where those are rows, no two have a solution in common.
func (n *node) children(ways ...*rows.Claim) (children []*node) {
	assumed := n.Parts
	for _, way := range ways {
		children = append(children, &node{Parts: assumed.With(way), bound: n.bound, failures: n.failures})
		if way != nil && way.Row != nil {
			assumed = assumed.With(rows.Meets(way.Row.Not()))
		}
	}
	return children
}

func isFractional(x float64) bool { return math.Abs(x-math.Round(x)) > linear.Tolerance }
