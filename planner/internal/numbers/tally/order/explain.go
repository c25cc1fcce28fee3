package order

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
)

// pattern is the facts and fluents that a search heeds, by [thing]. The nil pattern heeds everything.
type pattern []bool

// thing numbers the fluents after the facts.
func thing(task *numeric.Task, f grounding.Fluent) int { return len(task.Logic.Facts) + int(f) }

func (p pattern) has(thing int) bool { return p == nil || p[thing] }

// eachRead visits the things that a literal is about.
func eachRead(task *numeric.Task, l grounding.Literal, visit func(thing int)) {
	if c := task.Comparison(l.Fact()); c != nil {
		c.EachFluent(func(f grounding.Fluent) { visit(thing(task, f)) })
	} else {
		visit(int(l.Fact()))
	}
}

// eachWritten visits the things that an action may change.
func (p pattern) eachWritten(task *numeric.Task, action int, visit func(thing int)) {
	ground.EachEffect(&task.Logic.Actions[action], func(l grounding.Literal) {
		if p.has(int(l.Fact())) {
			visit(int(l.Fact()))
		}
	})
	for _, u := range task.Actions[action].Updates {
		if p.has(thing(task, u.Fluent)) {
			visit(thing(task, u.Fluent))
		}
	}
}

// heeded returns the literals that are about the pattern alone.
func (p pattern) heeded(task *numeric.Task, literals []grounding.Literal) []grounding.Literal {
	return slices.DeleteFunc(slices.Clone(literals), func(l grounding.Literal) (ignored bool) {
		eachRead(task, l, func(thing int) { ignored = ignored || !p.has(thing) })
		return ignored
	})
}

// widestPattern has the things that the goal or some counts read, but for those whose changes depend on others.
func widestPattern(task *numeric.Task, counts []Count) pattern {
	p := make(pattern, len(task.Logic.Facts)+len(task.Fluents))
	conditions := slices.Clone(task.Logic.Goal)
	for _, c := range counts {
		conditions = append(conditions, task.Actions[c.Action].Pre...)
	}
	for _, l := range conditions {
		eachRead(task, l, func(thing int) { p[thing] = !task.Logic.Derived(l) })
	}
	for i := range task.Actions {
		for _, e := range task.Actions[i].Conditional {
			p[e.Then.Fact()] = false
		}
		for _, u := range task.Actions[i].Updates {
			if len(u.When) > 0 || !u.By.IsConstant() || !u.By.Whole {
				p[thing(task, u.Fluent)] = false
			}
		}
	}
	return p
}

// Class is the actions that are alike in a projection of the task, and how often some counts use them together.
type Class struct {
	Actions []int
	Times   int
	// Changes says that they change the projection. If not, all that matters is whether they are used at all.
	Changes bool
}

// Explain looks for a small projection of the task in which the counts of a query still have no order, at any cost. It returns
// the classes of the actions that have to do with it, or nil. No plan uses each class that changes it just as often as the counts do,
// and also uses each other class that they use.
func Explain(ctx context.Context, table *change.Table, q Query) []Class {
	task, all := table.Task, q.Counts
	q.Below, q.Enough, q.pattern = math.MaxInt64, math.MaxInt64, widestPattern(task, all)
	fails := func() bool {
		q.Counts = nil
		for _, c := range all {
			if changes, reads := q.pattern.concerns(task, c.Action); changes {
				q.Counts = append(q.Counts, Count{Action: c.Action, Times: c.Times})
			} else if reads {
				q.Counts = append(q.Counts, Count{Action: c.Action, Times: 1})
			}
		}
		return Search(ctx, table, q).Complete
	}
	if !fails() {
		return nil
	}
	for thing, kept := range q.pattern {
		if kept {
			q.pattern[thing] = false
			stillFails := fails()
			q.pattern[thing] = !stillFails
		}
	}
	work.Of(ctx).Spend(work.Units(200 * len(task.Actions)))
	return q.pattern.classes(task, all)
}

func (p pattern) concerns(task *numeric.Task, action int) (changes, reads bool) {
	p.eachWritten(task, action, func(int) { changes = true })
	return changes, len(p.heeded(task, task.Actions[action].Pre)) > 0
}

func (p pattern) classes(task *numeric.Task, counts []Count) []Class {
	classes, index, times := []Class{}, map[string]int{}, map[int]int{}
	for _, c := range counts {
		times[c.Action] = c.Times
	}
	for action := range task.Actions {
		changes, reads := p.concerns(task, action)
		if !changes && !reads {
			continue
		}
		a := &task.Actions[action]
		key := fmt.Sprint(p.heeded(task, a.Pre), p.heeded(task, a.Effects))
		for _, u := range a.Updates {
			if p.has(thing(task, u.Fluent)) {
				key += fmt.Sprintln(u.Fluent, u.Kind, u.By.Constant)
			}
		}
		if _, known := index[key]; !known {
			index[key], classes = len(classes), append(classes, Class{Changes: changes})
		}
		class := &classes[index[key]]
		class.Actions, class.Times = append(class.Actions, action), class.Times+times[action]
	}
	return classes
}
