// Package walk applies runs of actions to a state of a numeric task. A long run takes no longer than a short one, where it can.
package walk

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// MaxTimes is the most that an action is repeated at once.
	MaxTimes = 2000
	// leap is the least that is worth doing at once.
	leap = 5
)

// Run is an action, so many times in a row.
type Run struct{ Action, Times int32 }

// Spell appends the actions of some runs.
func Spell(sequence []int, runs ...Run) []int {
	for _, run := range runs {
		for range run.Times {
			sequence = append(sequence, int(run.Action))
		}
	}
	return sequence
}

// Walker has a state, and the way that it has come.
type Walker struct {
	Task  *numeric.Task
	State numeric.State
	Way   []Run
	Cost  pddl.Cost
	// Dropped says that it has refused an action, for a value beyond counting with.
	Dropped bool
	// Spent is its work so far.
	Spent work.Units

	next, far numeric.State // scratch space
	steady    []bool        // by action
}

// New returns a walker in the initial state.
func New(t *numeric.Task) Walker {
	w := Walker{Task: t, State: t.Start(), next: t.Start(), far: t.Start()}
	for a := range t.Actions {
		w.steady = append(w.steady, isSteady(t, &t.Actions[a]))
	}
	return w
}

// isSteady reports whether an action does the same each time, and applies between any two states of a run in which it applies.
func isSteady(t *numeric.Task, a *numeric.Action) bool {
	varies := func(u numeric.Update) bool {
		return len(u.When) > 0 || u.Kind != grounding.Increase || !u.By.IsConstant() || !u.By.Whole || !t.Fluents[u.Fluent].Whole
	}
	bends := func(l grounding.Literal) bool {
		c := t.Comparison(l.Fact())
		return t.Logic.Derived(l) || c != nil && len(c.Products) > 0
	}
	return len(a.Conditional)+len(a.Charges) == 0 && !slices.ContainsFunc(a.Updates, varies) && !slices.ContainsFunc(a.Pre, bends)
}

// Place begins a new way, in a state that has been reached at some cost.
func (w *Walker) Place(s numeric.State, cost pddl.Cost) {
	w.State.Copy(s)
	w.Way, w.Cost = w.Way[:0], cost
	w.Spent += work.Units(10 + len(s.Values)/4)
}

// Repeat makes a run for as long as its action applies, and returns how far it came.
func (w *Walker) Repeat(run Run) (times int32) {
	a, most := int(run.Action), min(run.Times, MaxTimes)
	for w.Spent += 8; times < most && w.Task.Applies(w.State, a); times++ {
		if times == 1 && most > leap && w.steady[a] {
			times += w.skip(a, min(most-2, w.Room(a)-1))
		}
		w.Spent += w.Task.WorkIn(w.State, a)
		if countable := w.Task.Apply(w.State, a, w.next); !countable {
			w.Dropped = true
			break
		}
		w.Cost = numeric.AddCosts(w.Cost, w.Task.Cost(w.State, a))
		w.State, w.next = w.next, w.State
	}
	if times > 0 {
		w.Way = append(w.Way, Run{run.Action, times})
	}
	return times
}

// Room returns about how often an action could run, up to [MaxTimes], if each run did what the first does.
func (w *Walker) Room(action int) int32 {
	if !w.Task.Applies(w.State, action) {
		return 0
	}
	a, room := &w.Task.Actions[action], float64(MaxTimes)
	for _, l := range a.Pre {
		c := w.Task.Comparison(l.Fact())
		if c == nil {
			continue
		}
		value, change := c.Value(w.State.Values), 0.0
		for i := range a.Updates {
			if u := &a.Updates[i]; u.Kind == grounding.Increase {
				change += c.Factor(u.Fluent) * u.By.Value(w.State.Values)
			}
		}
		w.Spent += work.Units(10 + 10*len(a.Updates))
		if times := math.Floor(math.Abs(value/change)) + 1; change < 0 == l.Positive() && times < room {
			room = times
		}
	}
	return int32(room)
}

// skip runs a steady action that has just run so many times more, if it still applies after that. It returns how often it did.
func (w *Walker) skip(action int, times int32) int32 {
	a := &w.Task.Actions[action]
	if times < 2 || math.Abs(float64(a.Cost))*MaxTimes >= numeric.MaxWhole {
		return 0
	}
	// All runs but the last change only the values. The last brings the comparisons up to date.
	w.far.Copy(w.State)
	for i := range a.Updates {
		u := &a.Updates[i]
		if math.Abs(w.far.Values[u.Fluent])+math.Abs(u.By.Constant)*MaxTimes >= numeric.MaxWhole/2 {
			return 0
		}
		w.far.Values[u.Fluent] += float64(times-1) * u.By.Constant
	}
	w.Spent += w.Task.ApplyWork(action)
	if countable := w.Task.Apply(w.far, action, w.next); !countable || !w.Task.Applies(w.next, action) {
		return 0
	}
	w.State, w.next, w.Cost = w.next, w.State, numeric.AddCosts(w.Cost, pddl.Cost(times)*a.Cost)
	return times
}
