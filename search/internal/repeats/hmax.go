package repeats

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// shave is more than the rounding error of an estimate, as a part of it.
const shave = 1e-9

// Estimator works on a graph for one search. Its estimates are whole, or +Inf for a dead end.
type Estimator struct {
	*Graph
	initial []progress

	progress []progress // by operator
	cost     []float64  // by proposition
	lack     []float64  // by proposition: how far its sum is below 0
	open     queue.Heap[int32]
	steps    int // edges that the current estimate has followed

	// cheapest has, during HMax only, the least that it costs to close the lack of each proposition.
	cheapest []float64

	inZone     []bool
	zone, cut  []int32
	multiplier []float64 // by operator: how often it takes to get into the zone, or 0 outside the cut
}

type progress struct {
	cost      float64
	reached   float64 // the cost of the supporter
	missing   int32   // preconditions
	supporter int32   // the dearest precondition, or -1 while some are missing
}

// NewEstimator returns one.
func (g *Graph) NewEstimator() *Estimator {
	n := len(g.props)
	e := &Estimator{Graph: g, cost: make([]float64, n), lack: make([]float64, n), inZone: make([]bool, n), multiplier: make([]float64, len(g.ops))}
	for _, op := range g.ops {
		e.initial = append(e.initial, progress{cost: op.cost, missing: int32(len(op.pre)), supporter: -1})
	}
	e.progress = slices.Clone(e.initial)
	return e
}

// HMax is the cost of the dearest goal. A comparison costs what it takes to reach any of its achievers,
// and then to close its lack by the one that does so most cheaply.
func (e *Estimator) HMax(s numeric.State) (float64, work.Units) {
	e.begin(s)
	e.cheapest = e.cheapest[:0]
	for p := range e.props {
		least := math.Inf(1)
		for _, from := range e.props[p].achievers {
			least = min(least, e.times(int32(p), from.gain)*e.ops[from.to].cost)
		}
		e.cheapest = append(e.cheapest, least)
	}
	e.explore()
	e.cheapest = e.cheapest[:0]
	return e.finish(e.cost[goal])
}

// begin finds which propositions hold, and what the others lack.
func (e *Estimator) begin(s numeric.State) {
	copy(e.progress, e.initial)
	e.steps = 0
	for p := range e.props {
		prop := &e.props[p]
		holds := p == start || prop.literal >= 0 && s.Holds(prop.literal)
		if !holds && prop.sum != nil {
			value, size := prop.sum.Measure(s.Values)
			if size >= numeric.MaxWhole {
				value += numeric.Slack * size
			}
			e.lack[p], holds = -value, value >= 0
		}
		if e.cost[p] = math.Inf(1); holds {
			e.cost[p] = 0
		}
	}
}

// times returns how often an achiever must run, if it alone is to make a proposition true.
func (e *Estimator) times(p int32, gain float64) float64 {
	if e.lack[p] <= gain {
		return 1
	}
	return e.lack[p] / gain
}

// explore is Dijkstra's algorithm: propositions are settled cheapest first, so the last precondition of an operator is its dearest.
func (e *Estimator) explore() {
	e.zone = e.zone[:0]
	for p, cost := range e.cost {
		if cost == 0 {
			e.zone = append(e.zone, int32(p))
		}
	}
	for _, p := range e.zone {
		e.settle(p)
	}
	for p, ok := e.pop(); ok; p, ok = e.pop() {
		e.settle(p)
	}
}

func (e *Estimator) settle(p int32) {
	for _, op := range e.props[p].users {
		o := &e.progress[op]
		if o.missing--; o.missing == 0 {
			o.supporter, o.reached = p, e.cost[p]
			e.offer(op)
		}
	}
}

// offer lowers the costs of what an operator achieves.
func (e *Estimator) offer(op int32) {
	o := &e.progress[op]
	e.steps += 1 + len(e.ops[op].post)
	for _, to := range e.ops[op].post {
		if o.reached >= e.cost[to.to] {
			continue
		}
		cost := o.reached + e.times(to.to, to.gain)*o.cost
		if len(e.cheapest) > 0 && e.props[to.to].sum != nil {
			cost = o.reached + e.cheapest[to.to]
		}
		if cost < e.cost[to.to] {
			e.cost[to.to], e.steps = cost, e.steps+8
			e.open.Push(queue.Key{Value: int64(math.Float64bits(cost))}, to.to)
		}
	}
}

// pop returns the cheapest proposition that waits. The bits of numbers that are not negative have their order.
func (e *Estimator) pop() (_ int32, ok bool) {
	for e.open.Len() > 0 {
		if key, p := e.open.Pop(); uint64(key.Value) == math.Float64bits(e.cost[p]) {
			return p, true
		}
	}
	return 0, false
}

// finish rounds an estimate up to what a plan can cost.
func (e *Estimator) finish(estimate float64) (float64, work.Units) {
	return math.Ceil(estimate*(1-shave)/e.grain) * e.grain, work.Units(100 + 2*e.size + 6*len(e.props) + 5*e.steps)
}
