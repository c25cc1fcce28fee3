package numeric

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// WithoutNumbers returns a classical task that has each plan of this one, at no more cost unless the metric may fall.
// Facts and actions keep their indexes. A fact that depends on a number becomes a derived one that has no rule, and that no condition asks for.
func (t *Task) WithoutNumbers() *ground.Task {
	numeric := t.numericFacts()
	depends := func(l grounding.Literal) bool { return numeric[l.Fact()] }
	kept := func(literals []grounding.Literal) []grounding.Literal {
		return slices.DeleteFunc(slices.Clone(literals), depends)
	}
	task := *t.Logic.Task
	task.Numbers, task.Goal, task.Actions, task.Rules = nil, kept(task.Goal), slices.Clone(task.Actions), nil
	task.Facts, task.Init = slices.Clone(task.Facts), slices.Clone(task.Init)
	for f, is := range numeric {
		if is {
			task.Facts[f].Derived, task.Init[f] = true, false
		}
	}
	for i := range task.Actions {
		a := &task.Actions[i]
		a.Numeric, a.Cost, a.Pre, a.Effects = nil, max(t.Actions[i].Least, 0), kept(a.Pre), kept(a.Effects)
		a.Conditional = slices.DeleteFunc(slices.Clone(a.Conditional), func(e grounding.Effect) bool { return depends(e.Then) })
	}
	components := 0
	for _, c := range t.Logic.Components {
		if numeric[c.Rules[0].Head] { // and so are the other heads, which depend on that one
			continue
		}
		for _, rule := range c.Rules {
			rule.Component = components
			task.Rules = append(task.Rules, rule)
		}
		components++
	}
	task.Groups = slices.DeleteFunc(slices.Clone(task.Groups), func(group []grounding.Fact) bool {
		return slices.ContainsFunc(group, func(f grounding.Fact) bool { return numeric[f] })
	})
	return ground.Index(&task)
}

// numericFacts marks the facts about numbers, and those that a rule or a conditional effect sets by a marked one.
func (t *Task) numericFacts() []bool {
	numeric := make([]bool, len(t.Logic.Facts))
	for f, atom := range t.Logic.Facts {
		numeric[f] = atom.Predicate < 0 && !atom.Derived
	}
	for grown := true; grown; {
		grown = false
		follow := func(f grounding.Fact, condition []grounding.Literal) {
			if !numeric[f] && slices.ContainsFunc(condition, func(l grounding.Literal) bool { return numeric[l.Fact()] }) {
				numeric[f], grown = true, true
			}
		}
		for _, rule := range t.Logic.Rules {
			follow(rule.Head, rule.Body)
		}
		for i := range t.Actions {
			for _, e := range t.Actions[i].Conditional {
				follow(e.Then.Fact(), e.When)
			}
		}
	}
	return numeric
}
