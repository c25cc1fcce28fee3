// Package subgoals estimates the cost of a numeric task by the subgoaling relaxation (Scala, Haslum, Thiébaux and
// Ramírez, JAIR 2020): each condition is achieved by itself, and a comparison by repeating one action often enough.
// Its relaxed plans count those repeats (Scala, Saetti, Serina and Gerevini, ICAPS 2020). No estimate is admissible.
package subgoals

import (
	"math"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// Heuristic evaluates states of one task. It is not safe for concurrent use.
type Heuristic struct {
	*relaxation
	costIn  func(numeric.State, int) float64
	charged []int32   // the operators whose cost depends on the state
	costs   []float64 // of each operator
	typical float64   // the mean of those

	state         numeric.State
	after, second []float64           // the state's values, but while an update is tried
	nodes         []node              // by literal
	given         []grounding.Literal // those that cost nothing
	waits, idle   []wait              // by operator, and as they are before an evaluation
	free          []int32             // the operators without a precondition
	open          queue.Heap[grounding.Literal]
	trails        queue.Heap[trail]
	stale         bool // after is not yet the state's values
	spent         work.Units

	plan
	balance
}

// node is the cheapest known way to a literal.
type node struct {
	cost  float64
	value float64 // of a false comparison
	way
	settled bool
}

// way is to run the supporter so many times. Where that helps only at another rate, the enabler runs first times before it.
// Without an enabler, first is a cost for what is not understood.
type way struct {
	supporter, enabler int32
	times, first       float64
}

// wait is what an operator still lacks, and the cost of the rest of its precondition.
type wait struct {
	cost  float64
	lacks int32
}

// New returns a heuristic for some costs of the actions, which must not be negative.
// An action with charges is taken to cost what it does in the state that is evaluated.
func New(t *numeric.Task, cost func(s numeric.State, action int) float64) *Heuristic {
	r, start := relax(t), t.Start()
	h := &Heuristic{
		relaxation: r, costIn: cost, costs: make([]float64, len(r.operators)),
		after: make([]float64, len(t.Fluents)), second: make([]float64, len(t.Fluents)),
		nodes: make([]node, r.literals), waits: make([]wait, len(r.operators)),
	}
	for o, op := range r.operators {
		h.idle = append(h.idle, wait{lacks: int32(len(op.pre))})
		if len(op.pre) == 0 {
			h.free = append(h.free, int32(o))
		}
		if op.action == none {
			continue
		}
		h.costs[o] = cost(start, int(op.action))
		if len(t.Actions[op.action].Charges) > 0 {
			h.charged = append(h.charged, int32(o))
		}
	}
	for _, c := range h.costs[:len(t.Actions)] {
		h.typical += c / float64(len(t.Actions))
	}
	h.plan, h.balance = newPlan(r), h.newBalance()
	h.spent = work.Units(500*len(r.operators) + 150*r.size)
	return h
}

// Work returns about what the last call took, or else the making of the heuristic.
func (h *Heuristic) Work() work.Units { return h.spent }

// Bytes returns about the memory that the heuristic holds.
func (h *Heuristic) Bytes() int64 { return bytes(h.task, h.size) }

// Bytes returns about the memory that a heuristic would hold. That can grow as the actions times the comparisons.
func Bytes(t *numeric.Task) int64 {
	gainers := make([]int, 2*len(t.Fluents))
	for _, c := range t.Comparisons {
		c.EachFluent(func(f grounding.Fluent) { gainers[direction(f, math.Copysign(1, c.Factor(f)))]++ })
	}
	influences := 0
	for _, a := range t.Actions {
		for _, u := range a.Updates {
			if isConstant(&u) {
				influences += gainers[direction(u.Fluent, math.Copysign(1, u.By.Constant))]
			} else {
				influences += len(t.Readers(u.Fluent))
			}
		}
	}
	return bytes(t, influences)
}

func bytes(t *numeric.Task, influences int) int64 {
	return int64(300*(len(t.Actions)+len(t.Logic.Rules)+len(t.Logic.Facts)+len(t.Fluents)) + 48*influences)
}
