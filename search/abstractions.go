package search

import (
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/shared"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search/internal/abstractions"
)

// The heuristic is improved each time that its search has grown by three fifths, with about as much work
// as that took. The work is halved, at most twice, while improvements of some length bring next to nothing.
const (
	firstImprovement = 200 * work.Microsecond
	workPerAction    = 2 * work.Microsecond // on top of that
	longImprovement  = 10 * work.Millisecond
	leastGain        = 0.01
	maxHalvings      = 2
)

// Abstractions is the sum of many pattern databases under saturated cost partitioning (Seipp, Keller and
// Helmert, JAIR 2020). It is admissible, takes a few table look-ups a state, and grows stronger as its search goes on.
// It knows nothing of derived facts, and lets a conditional effect happen or not.
func Abstractions(space *Space) Heuristic {
	return Admissible(&scp{metered: newMetered(), space: space, unsolvable: space.task.Unsolvable != ""})
}

type scp struct {
	metered
	space      *Space
	tables     *abstractions.Heuristic // nil until the first estimate, and for a task without a plan
	unsolvable bool

	// The next improvement is due when the search has done that much work.
	searched, due work.Units
	halvings      int
}

func (h *scp) Estimate(s State) pddl.Cost {
	if h.tables == nil && !h.unsolvable {
		h.begin()
	}
	switch {
	case h.unsolvable:
		return DeadEnd
	case h.tables == nil:
		return 0
	}
	estimate, alive, took := h.tables.Estimate(s.bits)
	h.meter.Spend(took)
	h.searched += took + h.space.generator.SuccessorWork()
	if !alive {
		return DeadEnd
	}
	return pddl.Cost(estimate)
}

func (h *scp) begin() {
	switch variables := shared.Of(h.ctx, h.space.task).Variables(h.ctx); {
	case variables == nil:
	case variables.Unsolvable:
		h.unsolvable = true
	default:
		h.tables = abstractions.New(h.ctx, variables)
		h.improve()
	}
}

func (h *scp) expanding(s State) {
	if h.tables == nil {
		return
	}
	h.meter.Spend(h.tables.Expanding(s.bits))
	if h.searched > h.due {
		h.improve()
	}
}

func (h *scp) improve() {
	budget := max(firstImprovement+workPerAction*work.Units(len(h.space.task.Actions)), h.due/5*3)
	h.due += budget
	// It takes an eighth of the memory at most, which its search counts twice.
	gain := h.tables.Improve(budget>>h.halvings, h.meter.Room()/8)
	if gain < leastGain && budget > longImprovement {
		h.halvings = min(h.halvings+1, maxHalvings)
	} else {
		h.halvings = 0
	}
}

func (h *scp) version() int32 {
	if h.tables == nil {
		return 0
	}
	return h.tables.Version()
}

func (h *scp) bytes() int64 {
	if h.tables == nil {
		return 0
	}
	return h.tables.Bytes()
}
