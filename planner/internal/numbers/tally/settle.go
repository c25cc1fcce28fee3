package tally

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/order"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/rows"
)

const (
	// maxLength is the most actions that are put in order.
	maxLength = 1_000_000
	// The first search for an order looks at spareStates more states than three for each action. Every other try doubles that.
	spareStates, maxTries = 500, 24
)

// doubt is whole counts, of which it is not known whether they have an order.
type doubt struct {
	counts []order.Count
	length int
	bound  int64
	tries  int
}

// settle looks for an order of whole counts, and returns nodes for the other counts in their node.
func (p *prover) settle(ctx context.Context, n *node, solution linear.Solution) []*node {
	d := &doubt{bound: n.bound}
	var others []*rows.Claim
	for _, v := range p.model.Counts(solution.Point).Support {
		if times := int(min(math.Round(solution.Values[v]), maxLength)); times > 0 {
			d.counts, d.length = append(d.counts, order.Count{Action: p.model.Actions[v], Times: times}), d.length+times
			others = append(others, rows.Meets(linear.AtLeast([]int32{v}, int64(times)).Not()))
		}
	}
	if d.length >= maxLength {
		p.givenUp = min(p.givenUp, n.bound)
		return nil
	}
	if last := p.model.Last; !last.Holds(solution.Values) {
		p.search(ctx, d)
		return n.children(last.Ways()...)
	}
	p.order(ctx, d)
	// Other counts have less of one of these actions, or else more actions in all.
	all := make([]int32, len(p.model.Actions))
	for v := range all {
		all[v] = int32(v)
	}
	p.treeBytes += 8 * int64(len(all)+4*len(d.counts))
	n.failures++
	return n.children(append(others, rows.Meets(linear.AtLeast(all, int64(d.length+1))))...)
}

// order searches once more, and keeps the doubt unless that settles it.
func (p *prover) order(ctx context.Context, d *doubt) {
	if d.bound >= p.below {
		return
	}
	switch complete, fits := p.search(ctx, d); {
	case complete || d.bound >= p.below:
	case fits:
		d.tries++
		p.doubts.Push(queue.Key{Value: d.bound, Tie: int64(d.tries)}, d)
	default:
		p.givenUp = min(p.givenUp, d.bound)
	}
}

// search reports whether it has seen all orders, and whether it had the memory to try.
func (p *prover) search(ctx context.Context, d *doubt) (complete, fits bool) {
	q := order.Query{
		Counts: d.counts, Below: pddl.Cost(p.below), Enough: pddl.Cost(d.bound),
		States: (3*d.length + spareStates) << (d.tries / 2), Evenly: d.tries%2 == 1, Dice: p.dice,
	}
	if d.tries > maxTries || !work.Of(ctx).Hold(p.bytes()+order.Bytes(p.table, q)) {
		return false, false
	}
	outcome := order.Search(ctx, p.table, q)
	if outcome.Plan != nil {
		p.OnPlan(outcome.Plan)
		p.lower(int64(outcome.Cost))
	}
	return outcome.Complete, true
}
