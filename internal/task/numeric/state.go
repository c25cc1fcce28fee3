package numeric

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// State has the true facts, with the comparisons and the derived ones, and the value of each fluent.
type State struct {
	ground.State
	Values []float64
}

// Clone returns a copy.
func (s State) Clone() State { return State{slices.Clone(s.State), slices.Clone(s.Values)} }

// Copy makes s the same as another state of its task.
func (s State) Copy(from State) {
	copy(s.State, from.State)
	copy(s.Values, from.Values)
}

// Start returns the initial state.
func (t *Task) Start() State {
	s := State{t.Logic.Start(), make([]float64, len(t.Fluents))}
	for f := range t.Fluents {
		s.Values[f] = t.Fluents[f].Init
	}
	return s
}

// IsGoal reports whether the goal holds.
func (t *Task) IsGoal(s State) bool { return s.HoldsAll(t.Logic.Goal) }

// Applies reports whether an action can run.
func (t *Task) Applies(s State, action int) bool { return s.HoldsAll(t.Actions[action].Pre) }

// Applicable appends the actions that can run in a state, and returns about what that took.
func (t *Task) Applicable(into []int, s State) ([]int, work.Units) {
	return t.generator.Find(into, s.State)
}

// Apply writes into next the state after one action. The two must not be the same. It reports false if
// a value grows beyond counting with. Next then means nothing, and a search that drops it is not complete.
func (t *Task) Apply(s State, action int, next State) (countable bool) {
	next.Copy(s)
	countable = t.fire(s, action, next)
	t.Logic.Derive(next.State)
	return countable
}

// fire makes in next the changes that an action makes in s, but derives nothing.
func (t *Task) fire(s State, action int, next State) (countable bool) {
	a := &t.Actions[action]
	for _, l := range a.Effects {
		next.Set(l)
	}
	for i := range a.Conditional {
		if e := &a.Conditional[i]; s.HoldsAll(e.When) {
			next.Set(e.Then)
		}
	}
	for i := range a.Updates {
		if u := &a.Updates[i]; s.HoldsAll(u.When) {
			if next.Values[u.Fluent], countable = t.updated(u, s.Values, next.Values[u.Fluent]); !countable {
				return false
			}
		}
	}
	for i := range a.Updates {
		if f := a.Updates[i].Fluent; next.Values[f] != s.Values[f] {
			t.compareAnew(f, next)
		}
	}
	return true
}

// compareAnew sets the facts of the comparisons that read a fluent.
func (t *Task) compareAnew(f grounding.Fluent, s State) {
	for _, i := range t.Readers(f) {
		c := &t.Comparisons[i]
		s.Set(c.Fact.Is(t.holds(c, s.Values)))
	}
}

// updated returns what an update makes of its fluent's value.
func (t *Task) updated(u *Update, before []float64, value float64) (_ float64, countable bool) {
	if by, exact := u.By.quickly(before); exact && ownName(value) {
		switch u.Kind {
		case grounding.Increase:
			by += value
		case grounding.Scale:
			by *= value
		}
		if math.Abs(by) < MaxWhole {
			return by + 0, true // the sum has no −0
		}
	}
	by := t.exactly(&u.By, before)
	switch u.Kind {
	case grounding.Increase:
		by = rational.Add(by, t.names.value(value))
	case grounding.Scale:
		by = rational.Mul(by, t.names.value(value))
	}
	return t.names.of(by)
}

func (t *Task) holds(c *Comparison, values []float64) bool {
	value, size := c.Measure(values)
	if sure := c.Whole && size < MaxWhole || math.Abs(value) > Slack*size; !sure {
		value = float64(t.exactly(&c.Sum, values).Sign())
	}
	return value > 0 || value == 0 && !c.Strict
}
