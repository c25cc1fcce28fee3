package stepwise

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
)

// What it takes to test an action against a step, and to add it to one.
const (
	testWork = 8
	addWork  = 30
)

// stepper lists the steps of a state, by the rule of [ground.Task.CheckStep].
// It builds each one an action at a time, in a fixed order.
type stepper struct {
	task      *ground.Task
	generator *states.Generator
	needs     [][]grounding.Literal // for each action; made on first use
	spent     work.Units

	// The state at hand.
	state      ground.State
	applicable []int
	moves      []move
	fired      []grounding.Literal
	candidates []int32 // a stack of lists of moves
	visit      visitor

	// The step at hand.
	step            []int
	needed, written []int32 // for each literal, by how many of its actions
	used            []int   // for each limit
	next, derived   ground.State
}

// move is an applicable action, with the literals that it makes true in the state at hand.
type move struct {
	action        int
	needs, writes []grounding.Literal
}

// visitor sees a step with its cost and the state after it, which are valid only during the call. It reports whether to go on.
type visitor func(step []int, cost pddl.Cost, next ground.State) bool

func newStepper(task *ground.Task) *stepper {
	return &stepper{
		task: task, generator: states.NewGenerator(task), needs: make([][]grounding.Literal, len(task.Actions)),
		needed: make([]int32, 2*len(task.Facts)), written: make([]int32, 2*len(task.Facts)), used: make([]int, len(task.Limits)),
		next: task.Start(), derived: task.Start(),
	}
}

// each visits the steps of a state, always in the same order, and reports whether it got through them.
// It leaves out some steps that have an action which changes nothing: without it they are steps too, and no dearer.
func (s *stepper) each(state ground.State, visit visitor) bool {
	var spent work.Units
	s.applicable, spent = s.generator.Find(s.applicable[:0], state)
	s.spent += spent
	s.state, s.visit, s.moves, s.fired, s.candidates = state, visit, s.moves[:0], s.fired[:0], s.candidates[:0]
	for i, a := range s.applicable {
		if s.needs[a] == nil {
			s.needs[a] = s.task.Needs(a)
		}
		m := move{a, s.needs[a], s.task.Actions[a].Effects}
		if len(s.task.Actions[a].Conditional) > 0 {
			first := len(s.fired)
			s.task.Fire(state, a, func(l grounding.Literal) { s.fired = append(s.fired, l) })
			m.writes = s.fired[first:]
			s.spent += work.Units(testWork * len(s.task.Actions[a].Conditional))
		}
		s.moves, s.candidates = append(s.moves, m), append(s.candidates, int32(i))
	}
	copy(s.next, state)
	return s.extend(0, 0)
}

// extend tries each of the candidates from a place on the stack as the step's next action.
func (s *stepper) extend(first int, cost pddl.Cost) bool {
	goOn := true
	for i, end := first, len(s.candidates); i < end && goOn; i++ {
		m := &s.moves[s.candidates[i]]
		if s.next.HoldsAll(m.writes) {
			continue
		}
		s.add(m)
		paid := min(cost+s.task.Actions[m.action].Cost, ground.Uncountable)
		goOn = s.visit(s.step, paid, s.after())
		for _, other := range s.candidates[i+1 : end] {
			if s.admits(&s.moves[other]) {
				s.candidates = append(s.candidates, other)
			}
		}
		s.spent += work.Units(addWork + testWork*(end-i))
		goOn = goOn && s.extend(end, paid)
		s.candidates = s.candidates[:end]
		s.remove(m)
	}
	return goOn
}

func (s *stepper) admits(m *move) bool {
	for _, l := range m.needs {
		if s.written[l.Not()] > 0 {
			return false
		}
	}
	for _, l := range m.writes {
		if s.needed[l.Not()]+s.written[l.Not()] > 0 {
			return false
		}
	}
	return !slices.ContainsFunc(s.task.Loads(m.action), func(load grounding.Load) bool {
		s.spent += work.Units(len(s.task.Limits[load.Limit].Facts))
		return s.used[load.Limit]+load.Amount > s.task.Room(s.state, load.Limit)
	})
}

func (s *stepper) add(m *move) {
	s.step = append(s.step, m.action)
	for _, l := range m.needs {
		s.needed[l]++
	}
	for _, l := range m.writes {
		s.written[l]++
		s.next.Set(l)
	}
	for _, load := range s.task.Loads(m.action) {
		s.used[load.Limit] += load.Amount
	}
}

func (s *stepper) remove(m *move) {
	s.step = s.step[:len(s.step)-1]
	for _, l := range m.needs {
		s.needed[l]--
	}
	for _, l := range m.writes {
		s.written[l]--
		if s.written[l] == 0 && !s.state.Holds(l) {
			s.next.Set(l.Not())
		}
	}
	for _, load := range s.task.Loads(m.action) {
		s.used[load.Limit] -= load.Amount
	}
}

// after returns the state after the step at hand.
func (s *stepper) after() ground.State {
	if len(s.task.Rules) == 0 {
		return s.next
	}
	copy(s.derived, s.next)
	s.task.Derive(s.derived)
	s.spent += work.Units(8 * len(s.task.Rules))
	return s.derived
}
