// Package abstractions estimates the cost to the goal by pattern databases under saturated
// cost partitioning (Seipp, Keller and Helmert, JAIR 2020).
//
// Each abstraction in turn takes only as much of each operator's cost as its distances need, and leaves
// the rest to the next, so their sum is admissible. The estimate is the greatest sum over several orders.
// Abstractions and orders are added while the search runs (Seipp, ICAPS 2021), for the states that it expands.
package abstractions

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/divisor"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// samplesPerRound is how many of the states expanded between two improvements the second is made for.
const samplesPerRound = 100

// Heuristic serves one search at a time.
type Heuristic struct {
	task       *finite.Task
	unit       int64 // the greatest common divisor of the costs, in which the collection counts
	collection *collection
	lookup     *lookup
	version    int32

	base    ground.State // the last that was expanded
	changes []change
	// recent is a fair sample of the states expanded since the last improvement (reservoir sampling; Vitter 1985).
	recent   [][]int32
	expanded int
	random   *rand.Rand
}

// New returns a heuristic that knows nothing until it is first improved. Its work goes on the meter of ctx.
func New(ctx context.Context, task *finite.Task) *Heuristic {
	h := &Heuristic{task: task, base: task.Ground.Start(), recent: [][]int32{slices.Clone(task.Init)}, random: rand.New(rand.NewPCG(1, 1))}
	for i := range task.Operators {
		h.unit = divisor.Common(h.unit, int64(task.Operators[i].Cost))
	}
	h.unit = max(h.unit, 1)
	costs := make([]int64, len(task.Operators))
	for i := range costs {
		costs[i] = min(int64(task.Operators[i].Cost)/h.unit, ceiling)
	}
	h.collection = newCollection(ctx, task, costs, h.random)
	h.pack()
	return h
}

// Improve spends about so much work on more abstractions and orders, unless it has so much
// memory already. It returns by what part the estimates of recent states have risen.
func (h *Heuristic) Improve(budget work.Units, room int64) (gain float64) {
	if h.Bytes() >= room {
		return 0
	}
	gain = h.collection.improve(h.recent, budget, room-2*h.lookup.bytes())
	h.recent, h.expanded = nil, 0
	h.pack()
	h.version++
	return gain
}

// pack makes the lookup for the collection as it is.
func (h *Heuristic) pack() {
	h.lookup = newLookup(h.collection)
	values := make([]int32, len(h.task.Variables))
	h.task.Read(h.base, values)
	var changes []change
	for v, value := range values {
		if value != 0 {
			changes = append(changes, change{Var: int32(v), Value: value})
		}
	}
	h.lookup.rebase(changes)
	h.collection.meter.Spend(work.Units(50 * len(values)))
}

// Version counts the improvements. Estimates may differ between versions.
func (h *Heuristic) Version() int32 { return h.version }

// Bytes returns the memory that it holds.
func (h *Heuristic) Bytes() int64 { return h.collection.bytes() + h.lookup.bytes() }

// Estimate returns a lower bound on the cost from a state, and whether it may reach the goal at all.
// It is quick for a state that differs little from the last that was expanded.
func (h *Heuristic) Estimate(s ground.State) (_ int64, alive bool, _ work.Units) {
	estimate, alive, took := h.lookup.estimate(h.changesTo(s))
	return min(estimate, ceiling/h.unit) * h.unit, alive, took + work.Units(40+len(s))
}

// Expanding is told of each state whose successors come next.
func (h *Heuristic) Expanding(s ground.State) work.Units {
	changes := h.changesTo(s)
	took := h.lookup.rebase(changes) + work.Units(25*len(changes))
	copy(h.base, s)
	h.expanded++
	if len(h.recent) < samplesPerRound {
		h.recent = append(h.recent, slices.Clone(h.lookup.base))
	} else if i := h.random.IntN(h.expanded); i < samplesPerRound {
		copy(h.recent[i], h.lookup.base)
	}
	return took
}

// changesTo lists the variables in which a state differs from the base, until the next call.
func (h *Heuristic) changesTo(s ground.State) []change {
	changes := h.changes[:0]
	for i, word := range s {
		for differs := word ^ h.base[i]; differs != 0; differs &= differs - 1 {
			bit := bits.TrailingZeros64(differs)
			a, exists := h.task.Of(grounding.Fact(i<<6 + bit))
			if !exists {
				continue
			}
			holds := word>>bit&1 != 0
			if !holds { // as in finite.Task.Read, unless another of its facts takes its place
				a.Value = int32(h.task.Variables[a.Var].Size() - 1)
			}
			if at := slices.IndexFunc(changes, func(c change) bool { return c.Var == a.Var }); at < 0 {
				changes = append(changes, a)
			} else if holds {
				changes[at] = a
			}
		}
	}
	h.changes = changes
	return slices.DeleteFunc(changes, func(c change) bool { return c.Value == h.lookup.base[c.Var] })
}
