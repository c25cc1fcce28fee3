// Package exhaustive has the searches that need nothing of a numeric task but that it is small:
// one for the lowest cost where costs can be negative or have no common unit, and one for the fewest steps.
package exhaustive

import (
	"context"
	"math/big"

	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
)

const (
	// maxBytes is the memory at which a search gives up, as its task is not small.
	maxBytes = 256 << 20
	// About what a label takes, and a step in rationals.
	labelBytes = 150
	labelWork  = 1500
)

// label is the cheapest known way to a state.
type label struct {
	cost   *big.Rat
	length int
	queued bool
}

// Cheapest walks all states, and again from each that it finds a cheaper way to (Bellman 1958; Ford 1956), with
// costs in rationals. If it gets through, it returns the cheapest plan and its cost, or nil if there is no plan.
// It gives up on too many states, and on a cycle that lowers the cost without end.
func Cheapest(ctx context.Context, t *numeric.Task) (plan []int, cost *big.Rat, through bool) {
	meter, s, next := work.Of(ctx), t.Start(), t.Start()
	defer meter.Hold(0)
	tree, labels := t.NewTree(s), []label{{cost: new(big.Rat)}}
	var actions []int
	for open := []states.ID{states.Root}; len(open) > 0; open = open[1:] {
		id := open[0]
		from := labels[id]
		if !fits(ctx, tree.Bytes()+labelBytes*int64(len(labels))) || from.length > len(labels) {
			return nil, nil, false
		}
		labels[id].queued = false
		tree.Load(id, s)
		actions, _ = t.Applicable(actions[:0], s)
		for _, a := range actions {
			meter.Spend(labelWork + t.WorkIn(s, a) + tree.Work())
			if countable := t.Apply(s, a, next); !countable {
				return nil, nil, false
			}
			way, cost := states.Node{Parent: id, Action: int32(a)}, rational.Add(from.cost, t.ExactCost(s, a))
			to, isNew := tree.Add(next, way)
			if isNew {
				labels = append(labels, label{})
			} else if cost.Cmp(labels[to].cost) >= 0 {
				continue
			}
			if !labels[to].queued {
				open = append(open, to)
			}
			tree.Nodes[to], labels[to] = way, label{cost, from.length + 1, true}
		}
	}
	plan, cost = cheapestGoal(t, tree, labels)
	return plan, cost, true
}

func cheapestGoal(t *numeric.Task, tree *numeric.Tree, labels []label) (plan []int, least *big.Rat) {
	s, best := t.Start(), states.ID(-1)
	before := t.Rest(s)
	for id := range states.ID(len(labels)) {
		if tree.Load(id, s); !t.IsGoal(s) {
			continue
		}
		if cost := rational.Add(labels[id].cost, rational.Sub(t.Rest(s), before)); least == nil || cost.Cmp(least) < 0 {
			best, least = id, cost
		}
	}
	if least == nil {
		return nil, nil
	}
	return tree.Path(best), least
}

// fits reports whether a search of that size may go on.
func fits(ctx context.Context, bytes int64) bool {
	return bytes < maxBytes && work.Of(ctx).Hold(2*(bytes>>20+1)<<20) && ctx.Err() == nil
}
