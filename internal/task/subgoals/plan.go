package subgoals

import (
	"cmp"
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/walk"
)

// maxErrands is how many [Heuristic.Errands] gives.
const maxErrands = 4

// plan is a relaxed plan.
type plan struct {
	counts    []float64  // how often each operator runs
	order     []int32    // those that do, each after what it needs
	supported bitset.Set // the literals that it achieves
	unknown   float64    // the cost of what it cannot account for
}

func newPlan(r *relaxation) plan {
	return plan{counts: make([]float64, len(r.operators)), supported: bitset.New(int(r.literals))}
}

// RelaxedPlan returns h^mrp: the cost of a relaxed plan, in which each action runs as often as the condition
// that needs it most. It is infinite only if the state has no plan.
func (h *Heuristic) RelaxedPlan(s numeric.State) float64 {
	if math.IsInf(h.Additive(s), 1) {
		return math.Inf(1)
	}
	return h.extract()
}

// Estimates are those of one state.
type Estimates struct {
	Additive, RelaxedPlan float64
	// Balanced is the cost of the relaxed plan once it also produces what it consumes.
	Balanced float64
}

// Evaluate returns all the estimates, unless it finds that the state has no plan.
func (h *Heuristic) Evaluate(s numeric.State) (e Estimates, alive bool) {
	if e.Additive = h.Additive(s); math.IsInf(e.Additive, 1) {
		return e, false
	}
	e.RelaxedPlan = h.extract()
	h.restock()
	e.Balanced = h.planCost()
	return e, true
}

// Runs appends those of the last relaxed plan, each after what it needs.
func (h *Heuristic) Runs(into []walk.Run) []walk.Run {
	for _, o := range h.order {
		if h.operators[o].action == o {
			into = append(into, walk.Run{Action: o, Times: int32(min(h.counts[o], walk.MaxTimes))})
		}
	}
	return into
}

// Errands appends a few runs of the last relaxed plan that do not apply: those that restock, and those that are nearest to applying.
func (h *Heuristic) Errands(into []walk.Run) []walk.Run {
	first := len(into)
	into = h.Runs(into)
	errands := slices.DeleteFunc(into[first:], func(run walk.Run) bool { return h.waits[run.Action].cost == 0 })
	remoteness := func(run walk.Run) float64 {
		if slices.Contains(h.producers, run.Action) {
			return 0
		}
		return h.waits[run.Action].cost
	}
	slices.SortStableFunc(errands, func(x, y walk.Run) int { return cmp.Compare(remoteness(x), remoteness(y)) })
	return into[:first+min(len(errands), maxErrands)]
}

func (h *Heuristic) extract() (cost float64) {
	for _, o := range h.order {
		h.counts[o] = 0
	}
	h.order, h.unknown = h.order[:0], 0
	clear(h.supported)
	h.support(h.task.Logic.Goal)
	return h.planCost()
}

func (h *Heuristic) planCost() float64 {
	total := h.unknown
	for _, o := range h.order {
		if h.operators[o].action == o {
			total += h.counts[o] * h.costs[o]
		}
	}
	return total
}

// support adds the ways to some settled literals.
func (h *Heuristic) support(literals []grounding.Literal) {
	for _, l := range literals {
		n := &h.nodes[l]
		if h.spent += 4; n.supporter == none || h.supported.Has(int32(l)) {
			continue
		}
		h.supported.Add(int32(l))
		if n.enabler == none {
			h.unknown += n.first
		} else {
			h.include(n.enabler, n.first)
		}
		h.include(n.supporter, n.times)
	}
}

// include makes an operator run at least so many times, and so its action.
func (h *Heuristic) include(o int32, times float64) {
	op := &h.operators[o]
	if h.counts[o] == 0 {
		h.support(op.pre)
	}
	if h.spent += 20; h.counts[o] == 0 { // it may have come in for its own precondition
		h.order = append(h.order, o)
	}
	h.counts[o] = max(h.counts[o], times)
	if op.action != none && op.action != o {
		h.include(op.action, times)
	}
}
