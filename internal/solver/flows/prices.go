package flows

import (
	"context"
	"math"

	"github.com/ipplan/ipplan/internal/support/work"
)

// The method is the primal-dual hybrid gradient with diagonal step sizes (Pock and Chambolle, ICCV 2011),
// in its reflected Halpern form with restarts (Lu and Yang 2024). Any positive weights keep it convergent.
const (
	// dualWeight lets the prices move faster than the flows.
	dualWeight = 1.8
	// nodeWeight does so for potentials against prices, and holderWeight for the arcs that hold limits against the others.
	nodeWeight, holderWeight = 2.5, 2

	// iterationWork is about what an iteration takes, for each arc.
	iterationWork = 11
)

// iterate is a value of the method, with the one at the last restart and the size of its steps.
type iterate struct{ now, anchor, step float32 }

// blend says how much of the next point, the present one and the anchor make up the new one.
type blend struct{ next, present, anchor float32 }

func (x *iterate) move(next float32, by blend) {
	x.now = by.next*next + by.present*x.now + by.anchor*x.anchor
}

// sizeSteps makes each step the inverse of the weighted number of terms that the value is in.
func (n *Network) sizeSteps() {
	weight := func(a Arc) float32 {
		if n.facts[a].holds {
			return holderWeight
		}
		return 1
	}
	ofArcs, ofNodes, ofLimits := make([]float32, len(n.arcs)), make([]float32, len(n.nodes)), make([]float32, len(n.limits))
	for i := range Arc(len(n.arcs)) {
		a := &n.arcs[i]
		ofArcs[i] += 2 * nodeWeight
		ofNodes[a.from] += weight(i)
		ofNodes[a.to] += weight(i)
		for _, l := range a.limits {
			if l != NoLimit {
				ofArcs[i]++
				ofLimits[l] += weight(i)
			}
		}
	}
	for i := 1; i < len(n.limits); i++ {
		l := &n.limits[i]
		ofArcs[l.holder]++
		l.price.step = dualWeight / (ofLimits[i] + weight(l.holder))
	}
	for i := range n.nodes {
		n.nodes[i].potential.step = nodeWeight * dualWeight / max(ofNodes[i], 1)
	}
	for i := range Arc(len(n.arcs)) {
		n.arcs[i].flow.step = weight(i) / (dualWeight * ofArcs[i])
	}
}

// improvePrices restarts the method, and does some iterations.
func (n *Network) improvePrices(ctx context.Context, iterations int) {
	n.sizeSteps()
	for i := range n.arcs {
		a := &n.arcs[i]
		a.flow.anchor, a.net = a.flow.now, a.cost
	}
	for i := range n.nodes {
		n.nodes[i].potential.anchor = n.nodes[i].potential.now
	}
	for i := 1; i < len(n.limits); i++ {
		l := &n.limits[i]
		l.price.anchor = l.price.now
		n.arcs[l.holder].net -= l.price.now
	}
	for k := 2; k <= iterations && ctx.Err() == nil; k++ {
		pull := 1 / float32(k)
		n.iterate(blend{2 * (1 - pull), pull - 1, pull})
		work.Of(ctx).Spend(iterationWork * work.Units(len(n.arcs)))
	}
	n.iterate(blend{next: 1}) // without the reflection, so that each value is within its range
}

// iterate lets the flows follow the prices, and then the prices rise where the flows break a limit.
func (n *Network) iterate(by blend) {
	arcs, nodes, limits := n.arcs, n.nodes, n.limits
	for i := range arcs {
		a := &arcs[i]
		from, to, first, second := &nodes[a.from], &nodes[a.to], &limits[a.limits[0]], &limits[a.limits[1]]
		slope := a.net + to.potential.now - from.potential.now + first.price.now + second.price.now
		flow := zeroBelow(a.flow.now-a.flow.step*slope, 0)
		ahead := 2*flow - a.flow.now
		a.flow.move(flow, by)
		a.ahead, a.net = ahead, a.cost
		from.outflow += ahead
		to.outflow -= ahead
		first.load += ahead
		second.load += ahead
	}
	for i := range nodes {
		v := &nodes[i]
		v.potential.move(v.potential.now+v.potential.step*(v.supply-v.outflow), by)
		v.outflow = 0
	}
	for i := 1; i < len(limits); i++ {
		l := &limits[i]
		holder := &arcs[l.holder]
		l.price.move(zeroBelow(l.price.now+l.price.step*(l.load-holder.ahead), l.floor), by)
		l.load = 0
		holder.net -= l.price.now
	}
}

// zeroBelow returns x, or 0 if that is below a floor. It has no branch, as the processor could not foresee one.
func zeroBelow(x, floor float32) float32 {
	below := int32(math.Float32bits(x-floor)) >> 31
	return math.Float32frombits(math.Float32bits(x) &^ uint32(below))
}
