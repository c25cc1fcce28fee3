package counting

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// progress is the part by which a round of cuts must raise the cost to count as a gain.
	progress = 0.001
	// How many rounds of cuts without a gain a fractional count gets, before it is branched on.
	rootPatience, nodePatience = 10, 1
)

// node is the counts that meet some assumptions.
type node struct {
	assumed []*linear.Row
	bound   int64
	// tries counts the searches that could not tell whether its count is a plan.
	tries int
	// failures counts the whole counts above it that were no plan. More are likely near those, so it waits for other nodes.
	failures int
	// origin is the branching that made it, if that is still to be judged.
	origin *branching
}

func (p *prover) push(n *node) {
	p.treeBytes += 150 + 8*int64(len(n.assumed))
	p.open.Push(queue.Key{Value: n.bound, Tie: int64(n.failures + 1<<(2*n.tries))}, n)
}

// expand cuts until a node is closed, or splits it.
func (p *prover) expand(ctx context.Context, n *node) error {
	p.program.Assume(ctx, n.assumed)
	patience := nodePatience
	if len(n.assumed) == 0 {
		patience = rootPatience
	}
	for idle, lastGain := 0, math.Inf(-1); ctx.Err() == nil; idle++ {
		if !work.Of(ctx).Hold(p.bytes()) {
			return ErrTooLarge
		}
		p.below = min(p.below, p.Below())
		count, err := p.program.Solve(ctx, p.below)
		if err != nil || ctx.Err() != nil {
			return err
		}
		n.bound = max(n.bound, count.Bound)
		p.report(n.bound)
		p.brancher.judge(n.origin, count)
		n.origin = nil
		if n.bound >= p.below {
			return nil
		}
		if count.Values == nil {
			p.unsettled = min(p.unsettled, n.bound)
			return nil
		}
		p.program.Fix(ctx, p.below)
		if count.Cost > lastGain+progress*math.Abs(count.Cost) {
			idle, lastGain = 0, count.Cost
		}
		whole := !slices.ContainsFunc(count.Support, func(o int32) bool { return isFractional(count.Values[o]) })
		if idle > 1 || len(n.assumed) > 0 {
			p.searchNear(ctx, count.Point)
		}
		if n.bound >= p.below {
			return nil
		}
		if (whole || idle < patience) && p.cut(ctx, count.Point, len(n.assumed) == 0) {
			continue
		}
		if !whole {
			p.branch(ctx, n, count)
			return nil
		}
		if again := p.order(ctx, n, count.Point); !again {
			return nil
		}
	}
	return nil
}

func (p *prover) bytes() int64 { return p.program.Bytes() + p.landmarks.Bytes() + p.treeBytes }

func isFractional(x float64) bool { return math.Abs(x-math.Round(x)) > linear.Tolerance }

// split makes a child for each of some rows, of which every plan meets one. In it, that is the first to be met.
func (p *prover) split(n *node, anyOf []*linear.Row) {
	assumed := n.assumed
	for _, row := range anyOf {
		p.push(&node{assumed: append(slices.Clip(assumed), row), bound: n.bound, failures: n.failures + 1})
		assumed = append(slices.Clip(assumed), row.Not())
		p.treeBytes += 4 * int64(len(row.Vars))
	}
}
