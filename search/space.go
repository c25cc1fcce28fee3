package search

import (
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search/internal/landmarks"
	"github.com/ipplan/ipplan/search/internal/relaxed"
)

// State says which facts are true. One that is passed to a heuristic or a pruning is valid only during that call.
type State struct {
	bits ground.State
	// packed is bits, and then the values of a numeric task.
	packed ground.State
	// Where a search has stored the state, these give the way to it.
	tree *states.Tree
	id   states.ID
}

// Holds reports whether a literal is true.
func (s State) Holds(l grounding.Literal) bool { return s.bits.Holds(l) }

// Facts yields the true facts, derived ones included, in ascending order.
func (s State) Facts() iter.Seq[grounding.Fact] {
	return func(yield func(grounding.Fact) bool) {
		for f := range bitset.Set(s.bits).All() {
			if !yield(grounding.Fact(f)) {
				return
			}
		}
	}
}

// Space is the state space of a ground task. It is safe for concurrent use.
type Space struct {
	// task is what the classical heuristics see. With numbers, that is a relaxation; the generator's is the task itself.
	task      *ground.Task
	generator *states.Generator
	numbers   *numbers // nil for a classical task
	// relaxed has an operator for each conditional effect, and unsplit one for each action.
	relaxed, unsplit func() *relaxed.Task
	circuit          func() *relaxed.Circuit
	landmarks        func() []landmarks.Landmark
}

// NewSpace indexes a task for search.
func NewSpace(task *grounding.Task) *Space {
	if task.Numbers != nil {
		s, _ := NewNumericSpace(context.Background(), task)
		return s
	}
	if task.Unsolvable != "" { // it has no goal left, and must not look solved
		standIn := *task
		standIn.Facts, standIn.Init, standIn.Goal = []grounding.Atom{{Predicate: -1}}, []bool{false}, []grounding.Literal{grounding.Fact(0).True()}
		task = &standIn
	}
	t := ground.Index(task)
	return newSpace(t, states.NewGenerator(t))
}

func newSpace(t *ground.Task, generator *states.Generator) *Space {
	s := &Space{task: t, generator: generator}
	s.relaxed = sync.OnceValue(func() *relaxed.Task { return relaxed.New(t, true) })
	s.circuit = sync.OnceValue(func() *relaxed.Circuit { return relaxed.Factor(s.relaxed(), t) })
	s.landmarks = sync.OnceValue(func() []landmarks.Landmark { return landmarks.Find(t, s.circuit()) })
	s.unsplit = s.relaxed
	if !t.Simple {
		s.unsplit = sync.OnceValue(func() *relaxed.Task { return relaxed.New(t, false) })
	}
	return s
}

// Task returns the facts, the actions and the goal. Where grounding showed that
// there is no plan, the goal is one fact that nothing achieves.
func (s *Space) Task() *grounding.Task { return s.generator.Task.Task }

// Start returns the initial state.
func (s *Space) Start() State { return s.state(s.start()) }

func (s *Space) start() ground.State {
	if s.numbers == nil {
		return s.task.Start()
	}
	packed := make(ground.State, s.numbers.packer.Words)
	s.numbers.packer.Pack(s.numbers.Start(), packed)
	return packed
}

func (s *Space) state(packed ground.State) State {
	return State{bits: packed[:bitset.Words(len(s.task.Facts))], packed: packed}
}

// IsGoal reports whether the goal holds in a state.
func (s *Space) IsGoal(state State) bool { return state.bits.HoldsAll(s.generator.Task.Goal) }

// Applicable returns the actions that can run in a state.
func (s *Space) Applicable(state State) []int { return s.generator.Applicable(nil, state.bits) }

// Successor returns the state after an applicable action. If a number of that has thousands of digits, it returns the state itself.
func (s *Space) Successor(state State, action int) State {
	if s.numbers == nil {
		return s.state(s.task.After(state.bits, []int{action}))
	}
	next := slices.Clone(state.packed)
	s.numbers.newStepper().step(state.packed, action, next)
	return s.state(next)
}

// CostScale returns how many units of the costs of plans and of estimates make one of the problem's.
func (s *Space) CostScale() int64 {
	if s.numbers != nil {
		return s.numbers.Scale
	}
	return max(s.task.Lifted.CostScale, 1)
}

// cost returns that of an action, or the least that it can have.
func (s *Space) cost(action int) pddl.Cost { return s.task.Actions[action].Cost }
