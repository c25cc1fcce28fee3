// Package change bounds what one use of an action does to the whole fluents of a task, and to sums of them.
package change

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// Table has those bounds. Their ends are whole or infinite.
type Table struct {
	Task *numeric.Task
	// Ranges has that of each fluent. Its user may narrow them.
	Ranges []numeric.Interval
	// Changes has those of each action, and Changers the actions that change each fluent, in order.
	Changes  [][]Change
	Changers [][]int
}

// Change is what an action may add to a fluent.
type Change struct {
	Fluent grounding.Fluent
	By     numeric.Interval
}

// Condition says that a whole linear sum of fluents is at least some number.
type Condition struct {
	Terms []numeric.Term
	Least float64
}

// New makes the table of a task.
func New(ctx context.Context, task *numeric.Task) *Table {
	t := &Table{Task: task, Ranges: task.Ranges(), Changes: make([][]Change, len(task.Actions)), Changers: make([][]int, len(task.Fluents))}
	for a := range task.Actions {
		work.Of(ctx).Spend(work.Units(50 + 400*len(task.Actions[a].Updates)))
		for _, u := range task.Actions[a].Updates {
			if changers := t.Changers[u.Fluent]; len(changers) == 0 || changers[len(changers)-1] != a {
				t.Changers[u.Fluent] = append(changers, a)
				t.Changes[a] = append(t.Changes[a], Change{u.Fluent, t.bound(a, u.Fluent)})
			}
		}
	}
	return t
}

func (t *Table) bound(action int, f grounding.Fluent) numeric.Interval {
	if !t.Task.Fluents[f].Whole {
		return numeric.Everything()
	}
	a, before := &t.Task.Actions[action], t.Before(action, f)
	back := Times(-1, before)
	var total numeric.Interval
	for i := range a.Updates {
		u := &a.Updates[i]
		if u.Fluent != f {
			continue
		}
		by := t.Task.Bound(&u.By, t.Ranges, a.Pre, u.When)
		switch {
		case u.Kind == grounding.Increase:
		case u.Kind == grounding.Assign && t.OnlyUpdate(action, f) != nil:
			by = by.Plus(back)
		default:
			by = numeric.Everything()
		}
		if len(u.When) > 0 {
			by = by.Hull(numeric.Interval{})
		}
		total = total.Plus(by)
	}
	total = narrowed(total, t.Ranges[f].Plus(back))
	return numeric.Interval{Least: math.Floor(total.Least), Most: math.Ceil(total.Most)}
}

// narrowed returns the part of v that is in w, or v if there is none. The action in question then never applies.
func narrowed(v, w numeric.Interval) numeric.Interval {
	if both := v.Within(w); !both.Empty() {
		return both
	}
	return v
}

// Times returns the multiples of an interval by a whole number.
func Times(factor float64, v numeric.Interval) numeric.Interval {
	return v.Times(numeric.Interval{Least: factor, Most: factor})
}

// OnlyUpdate returns an action's update of a fluent, if there is just one, and it has no condition.
func (t *Table) OnlyUpdate(action int, f grounding.Fluent) *numeric.Update {
	updates := t.Task.Actions[action].Updates
	i := slices.IndexFunc(updates, func(u numeric.Update) bool { return u.Fluent == f })
	if len(updates[i].When) > 0 || i+1 < len(updates) && updates[i+1].Fluent == f {
		return nil
	}
	return &updates[i]
}

// Condition returns what a literal says, if it is of a comparison with a whole, linear sum.
func (t *Table) Condition(l grounding.Literal) (_ Condition, linear bool) {
	c := t.Task.Comparison(l.Fact())
	switch {
	case c == nil || !c.IsWholeLinear() || c.Strict || c.IsConstant():
		return Condition{}, false
	case l.Positive():
		return Condition{c.Terms, -c.Constant}, true
	}
	return Condition{Negated(c.Terms), c.Constant + 1}, true
}

// Negated returns the terms with their signs changed.
func Negated(terms []numeric.Term) []numeric.Term {
	terms = slices.Clone(terms)
	for i := range terms {
		terms[i].Factor = -terms[i].Factor
	}
	return terms
}

// Before returns the range of a whole fluent where an action applies.
func (t *Table) Before(action int, f grounding.Fluent) numeric.Interval {
	v := t.Ranges[f]
	for _, l := range t.Task.Actions[action].Pre {
		if c, linear := t.Condition(l); linear && len(c.Terms) == 1 && c.Terms[0].Fluent == f && math.Abs(c.Terms[0].Factor) == 1 {
			v = narrowed(v, Times(c.Terms[0].Factor, numeric.Interval{Least: c.Least, Most: math.Inf(1)}))
		}
	}
	return v
}

// Shift bounds what an action adds to a whole linear sum.
func (t *Table) Shift(action int, terms []numeric.Term) (shift numeric.Interval) {
	sum := numeric.Sum{Terms: terms}
	for _, c := range t.Changes[action] {
		if factor := sum.Factor(c.Fluent); factor != 0 {
			shift = shift.Plus(Times(factor, c.By))
		}
	}
	return shift
}

// EachRise visits the comparisons that an action may make true, some perhaps twice, each with the most that it adds to the sum.
// That is infinite where the sum is not linear.
func (t *Table) EachRise(action int, visit func(c *numeric.Comparison, rise float64)) {
	for _, changed := range t.Changes[action] {
		for _, i := range t.Task.Readers(changed.Fluent) {
			c, rise := &t.Task.Comparisons[i], math.Inf(1)
			if c.IsWholeLinear() {
				rise = t.Shift(action, c.Terms).Most
			}
			if rise > 0 {
				visit(c, rise)
			}
		}
	}
}
