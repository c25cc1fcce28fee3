package tally

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/order"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/rows"
)

const (
	// One part in explainShare of the work may go to finding out why counts have no order.
	explainShare = 3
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

// settle looks for an order of whole counts, and opens nodes for the other counts in their node.
func (p *prover) settle(ctx context.Context, n *node, solution linear.Solution) {
	p.settled++
	d := p.doubtOf(solution.Point, n.bound)
	if d.length >= order.MaxTimes {
		p.givenUp = min(p.givenUp, n.bound)
		return
	}
	below, doubts := p.below, p.doubts.Len()
	p.order(ctx, d)
	p.treeBytes += 60 * int64(len(d.counts))
	var classes []order.Class
	if before := *p.spent; p.below == below && p.doubts.Len() == doubts && explainShare*p.explained < before {
		classes = order.Explain(ctx, p.table, p.query(d))
		p.explained += *p.spent - before
	}
	others := p.otherCounts(classes, d)
	if classes != nil {
		p.learnt = append(p.learnt, others)
	}
	work.Of(ctx).Spend(30 * others.Size)
	n.failures++
	for _, child := range n.children(others.Ways()...) {
		p.push(child)
	}
}

func (p *prover) doubtOf(point linear.Point, bound int64) *doubt {
	d := &doubt{bound: bound}
	for _, v := range p.model.Counts(point).Support {
		c := order.Count{Action: p.model.Actions[v], Times: int(min(math.Round(point.Values[v]), order.MaxTimes))}
		p.model.EachReading(v, point.Values, func(f grounding.Fluent, total float64) {
			c.Readings = append(c.Readings, order.Reading{Fluent: f, Total: total})
		})
		if c.Times > 0 {
			d.counts, d.length = append(d.counts, c), d.length+c.Times
		}
	}
	return d
}

// otherCounts claims that some class is used less often, or else those that change something are used more often in all.
// Without classes, each action is one.
func (p *prover) otherCounts(classes []order.Class, d *doubt) *rows.Claim {
	if classes == nil {
		classes = []order.Class{{Actions: p.model.Actions, Changes: true}}
		for _, c := range d.counts {
			classes = append(classes, order.Class{Actions: []int{c.Action}, Times: c.Times, Changes: true})
		}
	}
	var ways []*rows.Claim
	var changers []int
	total := 0
	for _, c := range classes {
		if c.Changes {
			changers, total = append(changers, c.Actions...), total+c.Times
		} else {
			c.Times = min(c.Times, 1)
		}
		if c.Times > 0 {
			ways = append(ways, rows.Meets(p.usedAtLeast(c.Actions, c.Times).Not()))
		}
	}
	return rows.AnyOf(append(ways, rows.Meets(p.usedAtLeast(changers, total+1)))...)
}

// usedAtLeast returns a row on the sum of the counts of some actions. An action without a count is in no plan.
func (p *prover) usedAtLeast(actions []int, times int) *linear.Row {
	var counts []int32
	for _, a := range actions {
		if v, exists := slices.BinarySearch(p.model.Actions, a); exists {
			counts = append(counts, int32(v))
		}
	}
	slices.Sort(counts)
	p.treeBytes += 200 + 16*int64(len(counts))
	return linear.AtLeast(slices.Compact(counts), int64(times))
}

func (p *prover) query(d *doubt) order.Query {
	return order.Query{
		Counts: d.counts, Below: pddl.Cost(p.below), Enough: pddl.Cost(d.bound),
		States: (3*d.length + spareStates) << (d.tries / 2), Evenly: d.tries%2 == 1, Dice: p.dice,
	}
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
	q := p.query(d)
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
