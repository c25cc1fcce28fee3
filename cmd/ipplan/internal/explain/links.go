package explain

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// maxReasons bounds the facts listed under one condition or effect.
const maxReasons = 8

// linker walks along a plan and finds its causal links. A link runs to an
// action that needs a literal, from the last action that made it true.
type linker struct {
	task    *ground.Task
	numbers *numbers // nil for a classical task
	state   ground.State
	rules   map[grounding.Fact]int // see derivations
	setter  []*action              // for each fact; nil while it has its initial value
	lines   int                    // how much has been described
}

func newLinker(grounded indexed) *linker {
	task, state := grounded.logic, grounded.logic.Start()
	l := &linker{task: task, state: state, rules: derivations(task, state), setter: make([]*action, len(task.Facts))}
	if t := grounded.numeric; t != nil {
		l.numbers = &numbers{t, t.Start()}
	}
	return l
}

// advance runs a step, and returns the derived literals that it makes true.
func (l *linker) advance(indexes []int, actions []*action) (derived names) {
	for i, index := range indexes {
		l.task.Fire(l.state, index, func(e grounding.Literal) {
			if !l.state.Holds(e) {
				l.setter[e.Fact()] = actions[i]
			}
		})
	}
	before := l.state
	if l.numbers == nil {
		l.state = l.task.After(before, indexes)
	} else {
		l.advanceNumbers(indexes, actions)
	}
	l.rules = derivations(l.task, l.state)
	for i, atom := range l.task.Facts {
		if f := grounding.Fact(i); atom.Derived && atom.Predicate >= 0 {
			if now := f.Is(l.state.Holds(f.True())); !before.Holds(now) {
				addName(&derived, func() string { return l.task.LiteralName(now) })
			}
		}
	}
	l.lines += len(derived.Items)
	return derived
}

// describe fills in what an action needs and does in the current state.
func (l *linker) describe(a *action, index int, lifted change) {
	t, g := l.task, &l.task.Actions[index]
	l.lines += 2
	a.Cost, a.shown = t.Lifted.CostValue(g.Cost), true
	l.needAll(a, g.Pre, t.Lifted.Operators[g.Operator].Pre, g.Args)

	listed := map[string]bool{}
	list := func(positive bool, name string, e effect) {
		to := &a.Deletes
		if positive {
			to = &a.Adds
		}
		if !listed[name] {
			listed[name], e.Fact = true, clip(name)
			to.add(maxListed, func() effect { l.lines += 1 + len(e.When.Items); return e })
		}
	}
	for _, e := range g.Effects {
		list(e.Positive(), t.FactName(e.Fact()), effect{})
	}
	var idle []grounding.Effect
	for _, e := range g.Conditional {
		if !l.state.HoldsAll(e.When) {
			idle = append(idle, e)
		} else if name := t.FactName(e.Then.Fact()); !listed[name] {
			list(e.Then.Positive(), name, effect{When: l.needs(a, e.When, maxReasons)})
		}
	}
	for _, atom := range lifted.added {
		list(true, atomName(t.Lifted, atom, nil), effect{Unused: true})
	}
	for _, atom := range lifted.deleted {
		list(false, atomName(t.Lifted, atom, nil), effect{Unused: true})
	}
	for _, e := range idle {
		if blocker, found := l.blocker(e); found && !listed[t.FactName(e.Then.Fact())] {
			when := l.needs(a, []grounding.Literal{blocker}, 1)
			a.Avoids.add(maxReasons, func() effect { l.lines += 2; return effect{Fact: clip(t.LiteralName(e.Then)), When: when} })
		}
	}
}

// blocker returns a literal that an earlier action made true, and that keeps an effect from changing its fact.
func (l *linker) blocker(e grounding.Effect) (grounding.Literal, bool) {
	if l.state.Holds(e.Then) {
		return 0, false
	}
	set := func(b grounding.Literal) bool { return l.setter[b.Fact()] != nil }
	for _, w := range e.When {
		if !l.state.Holds(w) && slices.ContainsFunc(support(l.task, l.state, l.rules, w.Not()), set) {
			return w.Not(), true
		}
	}
	return 0, false
}

// needAll gives an action its ground conditions, and then the literals of the
// lifted condition that grounding dropped.
func (l *linker) needAll(a *action, literals []grounding.Literal, lifted *pddl.Formula, args []pddl.Object) {
	a.Needs = l.needs(a, literals, maxListed)
	listed := map[string]bool{}
	for _, literal := range literals {
		listed[l.task.LiteralName(literal)] = true
	}
	parts := []*pddl.Formula{lifted}
	if lifted.Kind == pddl.And {
		parts = lifted.Parts
	}
	for _, f := range parts {
		if f.Kind != pddl.Literal {
			continue
		}
		name := atomName(l.task.Lifted, f.Atom, args)
		if f.Negated {
			name = "(not " + name + ")"
		}
		if !listed[name] {
			listed[name] = true
			a.Needs.add(maxListed, func() need { return need{Literal: clip(name), Always: true} })
		}
	}
	l.lines += len(a.Needs.Items)
}

// needs links true literals to an action, and describes the first of them.
func (l *linker) needs(a *action, literals []grounding.Literal, most int) (needs sample[need]) {
	for _, literal := range literals {
		basic := support(l.task, l.state, l.rules, literal)
		for _, b := range basic {
			link(l.setter[b.Fact()], a)
		}
		needs.add(most, func() need {
			n := need{Literal: clip(spell(l.task, literal, maxName)), From: l.setter[literal.Fact()], Derived: l.task.Derived(literal)}
			n.Values = l.numbers.valuesIn(literal.Fact())
			if n.Derived {
				n.Because = l.needs(a, basic, maxReasons)
				l.lines += len(n.Because.Items)
			}
			return n
		})
	}
	return needs
}

// link records a causal link. A nil source is the start.
func link(from, to *action) {
	id := 0
	if from != nil {
		id = from.ID
		if from.lastEnabled != to {
			from.lastEnabled = to
			from.Enables.add(maxReasons, func() *action { return to })
		}
	}
	if len(to.Sources) < maxLines && !slices.Contains(to.Sources, id) {
		to.Sources = append(to.Sources, id)
	}
}

func atomName(task *pddl.Task, atom pddl.Atom, slots []pddl.Object) string {
	args := make([]pddl.Object, len(atom.Args))
	for i, term := range atom.Args {
		args[i] = term.Resolve(slots)
	}
	return task.AtomString(atom.Predicate, args)
}
