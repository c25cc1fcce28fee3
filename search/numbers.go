package search

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search/internal/repeats"
)

// numbers is what the space of a numeric task has beside the facts. Its states are packed: first the facts, then the values.
type numbers struct {
	*numeric.Task
	packer *numeric.Packer
	graph  func() *repeats.Graph
}

// NewNumericSpace is [NewSpace] for a task with numbers, whose analysis may take a while. If ctx ends first, the error is its cause.
//
// [HMax], [LMCut], [HAdd] and [FF] then count how often an action must be repeated for a comparison to hold. The other
// heuristics see the task without its numbers. No search prunes by symmetries or by stubborn sets, or looks ahead.
func NewNumericSpace(ctx context.Context, task *grounding.Task) (*Space, error) {
	if task.Numbers == nil {
		return NewSpace(task), nil
	}
	t, err := numeric.For(ctx, task)
	if err != nil {
		return nil, err
	}
	s := newSpace(t.WithoutNumbers(), states.NewGenerator(t.Logic))
	s.numbers = &numbers{t, t.NewPacker(), sync.OnceValue(func() *repeats.Graph { return repeats.New(t) })}
	return s, nil
}

// Value returns about that of one of a numeric task's fluents in a state, in the problem's own units.
func (s *Space) Value(state State, f grounding.Fluent) float64 {
	value, _ := s.numbers.Value(s.numbers.newReader().read(state.packed), f).Float64()
	return value
}

// reader unpacks states, each into the same place.
type reader struct {
	*numbers
	state numeric.State
}

func (n *numbers) newReader() *reader { return &reader{n, n.Start()} }

func (r *reader) read(packed ground.State) numeric.State {
	r.packer.Unpack(packed, r.state)
	return r.state
}

// stepper makes the successors of packed states.
type stepper struct {
	*reader
	next numeric.State
	// lost says that some successor had a value beyond counting with, so the search is not complete.
	lost bool
}

func (n *numbers) newStepper() *stepper { return &stepper{reader: n.newReader(), next: n.Start()} }

// step writes the successor into next, or the state itself if that is lost. It returns the cost, which counts as 0 where it is below.
func (s *stepper) step(packed ground.State, action int, next ground.State) (pddl.Cost, work.Units) {
	state := s.read(packed)
	if countable := s.Apply(state, action, s.next); !countable {
		s.lost = true
		s.next.Copy(state)
	}
	s.packer.Pack(s.next, next)
	return max(s.Cost(state, action), 0), s.WorkIn(state, action) + work.Units(100+5*len(s.Fluents)+5*len(next))
}

// sound reports whether the costs that a search has summed are bounds. The stepper may be nil.
func (s *stepper) sound() bool { return s == nil || !s.lost && !s.MayFall }

// charges reports whether any action's cost depends on the state. The numbers may be nil.
func (n *numbers) charges() bool {
	return n != nil && slices.ContainsFunc(n.Actions, func(a numeric.Action) bool { return len(a.Charges) > 0 })
}

// onNumbers makes a [Heuristic] of an estimate in the units of cost, which is +Inf for a dead end.
type onNumbers struct {
	metered
	reader   *reader
	estimate func(numeric.State) (float64, work.Units)
}

func (n *numbers) heuristic(estimate func(numeric.State) (float64, work.Units)) Heuristic {
	return &onNumbers{newMetered(), n.newReader(), estimate}
}

// bySubgoals makes one of the subgoaling relaxation.
func (n *numbers) bySubgoals(estimate func(*subgoals.Heuristic, numeric.State) float64) Heuristic {
	h := subgoals.New(n.Task, func(s numeric.State, action int) float64 { return float64(max(n.Cost(s, action), 0)) })
	return n.heuristic(func(s numeric.State) (float64, work.Units) { return math.Round(estimate(h, s)), h.Work() })
}

func (h *onNumbers) Estimate(s State) pddl.Cost {
	estimate, took := h.estimate(h.reader.read(s.packed))
	h.meter.Spend(took)
	if math.IsInf(estimate, 1) {
		return DeadEnd
	}
	return pddl.Cost(min(estimate, float64(numeric.Uncountable)))
}
