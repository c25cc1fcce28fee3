package explain

import (
	"slices"
	"strings"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// needsClassical stands in for a part that a numeric task does not have.
func needsClassical(part string) string {
	return "Left out: the page shows " + part + " only for a classical task, and this one keeps numbers after simplification."
}

// numbers is the numeric side of a [linker]'s walk.
type numbers struct {
	task  *numeric.Task
	state numeric.State
}

// update is a change of a fluent.
type update struct{ Fluent, From, To string }

func (n *numbers) valueText(f grounding.Fluent) string {
	return clip(rational.Text(n.task.Value(n.state, f)))
}

func (n *numbers) equation(f grounding.Fluent) string {
	return n.task.Logic.FluentName(f) + " = " + n.valueText(f)
}

// values lists those of all fluents.
func (n *numbers) values() (list names) {
	for f := range n.task.Fluents {
		addName(&list, func() string { return n.equation(grounding.Fluent(f)) })
	}
	return list
}

// valuesIn gives the values that a fact reads, if it is a comparison. The numbers may be nil.
func (n *numbers) valuesIn(f grounding.Fact) string {
	if n == nil || n.task.Comparison(f) == nil {
		return ""
	}
	var equations []string
	n.task.Logic.Numbers.Comparison(f).Sum.EachFluent(func(f grounding.Fluent) {
		if len(equations) < maxReasons && !slices.Contains(equations, n.equation(f)) {
			equations = append(equations, n.equation(f))
		}
	})
	return clip(strings.Join(equations, ", "))
}

// apply runs one action, and fills in its updates and its exact cost if it is shown.
func (n *numbers) apply(a *action, index int) {
	before := *n
	n.state = n.state.Clone()
	n.task.Apply(before.state, index, n.state) // finding the plan's actions has done the same
	if !a.shown {
		return
	}
	t := n.task.Logic
	for i := range n.task.Fluents {
		if f := grounding.Fluent(i); n.state.Values[f] != before.state.Values[f] {
			a.Updates.add(maxListed, func() update { return update{clip(t.FluentName(f)), before.valueText(f), n.valueText(f)} })
		}
	}
	rest := rational.Sub(n.task.Rest(n.state), n.task.Rest(before.state))
	a.Cost = rational.Float(rational.Add(n.task.ExactCost(before.state, index), rest))
}

// advanceNumbers runs a step in the order in which it is written. A comparison is linked to the last action that turned it.
func (l *linker) advanceNumbers(indexes []int, actions []*action) {
	n := l.numbers
	for i, index := range indexes {
		before := n.state
		n.apply(actions[i], index)
		l.lines += len(actions[i].Updates.Items)
		for _, u := range n.task.Actions[index].Updates {
			for _, reader := range n.task.Readers(u.Fluent) {
				if f := n.task.Comparisons[reader].Fact; before.Holds(f.True()) != n.state.Holds(f.True()) {
					l.setter[f] = actions[i]
				}
			}
		}
	}
	l.state = n.state.State
}
