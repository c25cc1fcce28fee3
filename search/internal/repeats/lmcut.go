package repeats

import (
	"math"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// maxSteps cuts an estimate short, with a weaker bound, after about 50 ms.
const maxSteps = 10_000_000

// LMCut finds sets of actions that every plan must use so often in all: Σ count(a) / multiplier(a) ≥ 1.
// It counts the cheapest way to do that, takes each action's share of it off its cost, and goes on until the goal is free.
func (e *Estimator) LMCut(s numeric.State) (float64, work.Units) {
	e.begin(s)
	e.explore()
	if math.IsInf(e.cost[goal], 1) {
		return e.finish(e.cost[goal])
	}
	total := 0.0
	for e.cost[goal] > 0 && e.steps < maxSteps {
		e.findCut()
		least := math.Inf(1)
		for _, op := range e.cut {
			least = min(least, e.multiplier[op]*e.progress[op].cost)
		}
		total += least
		e.cheapen(least)
	}
	return e.finish(total)
}

// findCut finds the zone from which the goal is free, and the operators that lead into it.
func (e *Estimator) findCut() {
	e.zone, e.cut, e.inZone[goal] = append(e.zone[:0], goal), e.cut[:0], true
	for i := 0; i < len(e.zone); i++ {
		for _, from := range e.props[e.zone[i]].achievers {
			if o := &e.progress[from.to]; o.cost == 0 && o.supporter >= 0 && !e.inZone[o.supporter] {
				e.zone, e.inZone[o.supporter] = append(e.zone, o.supporter), true
			}
		}
	}
	for _, p := range e.zone {
		e.steps += 1 + len(e.props[p].achievers)
		for _, from := range e.props[p].achievers {
			if supporter := e.progress[from.to].supporter; supporter < 0 || e.inZone[supporter] {
				continue
			}
			if e.multiplier[from.to] == 0 {
				e.cut, e.multiplier[from.to] = append(e.cut, from.to), math.Inf(1)
			}
			e.multiplier[from.to] = min(e.multiplier[from.to], e.times(p, from.gain))
		}
	}
	for _, p := range e.zone {
		e.inZone[p] = false
	}
}

// cheapen takes the shares of an amount off the operators of the cut, and repairs the costs of the propositions.
// What is left of a cost is rounded down, so that the shares never add up to more than it.
func (e *Estimator) cheapen(amount float64) {
	for _, op := range e.cut {
		o := &e.progress[op]
		o.cost, e.multiplier[op] = o.cost-amount/e.multiplier[op]-e.ops[op].cost*1e-14, 0
		if o.cost < e.ops[op].cost*shave {
			o.cost = 0
		}
		e.offer(op)
	}
	for p, ok := e.pop(); ok; p, ok = e.pop() {
		e.steps += len(e.props[p].users) / 2
		for _, op := range e.props[p].users {
			if o := &e.progress[op]; o.supporter == p && o.reached > e.cost[p] {
				e.support(op)
			}
		}
	}
}

// support finds an operator's dearest precondition anew.
func (e *Estimator) support(op int32) {
	o := &e.progress[op]
	for _, q := range e.ops[op].pre {
		if e.cost[q] > e.cost[o.supporter] {
			o.supporter = q
		}
	}
	if now := e.cost[o.supporter]; now != o.reached {
		o.reached = now
		e.offer(op)
	}
}
