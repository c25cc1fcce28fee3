package grounding

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
)

// removeConstants finds the literals that can never hold, this time with
// negative conditions taken into account, and simplifies the task by them.
func (g *grounder) removeConstants() {
	t := g.task
	alwaysDerived := make([]bool, len(t.Facts))
	for again := true; again && !g.poll(); {
		g.chargePasses(3)
		g.reachable = reachableLiterals(t, alwaysDerived)
		if slices.ContainsFunc(t.Goal, g.never) {
			t.Unsolvable = g.explainGoal()
			return
		}
		t.Goal = slices.DeleteFunc(t.Goal, g.always)
		again = false
		before := len(t.Actions)
		t.Actions = filterInPlace(t.Actions, func(a *Action) bool {
			if len(a.Conditional) > 0 {
				changed := g.simplifyConditional(a)
				again = again || changed
			}
			if a.Numeric != nil {
				changed := g.simplifyNumeric(a)
				again = again || changed
			}
			return g.simplifyAction(a)
		})
		t.Removed.ImpossibleActions += before - len(t.Actions)
		t.Rules = filterInPlace(t.Rules, func(r *Rule) bool {
			if alwaysDerived[r.Head] || slices.ContainsFunc(r.Body, g.never) {
				return false
			}
			r.Body = slices.DeleteFunc(r.Body, g.always)
			if len(r.Body) == 0 {
				alwaysDerived[r.Head], again = true, true
			}
			return true
		})
		decided := g.fixConstants()
		again = again || decided
	}
}

func (g *grounder) never(l Literal) bool  { return !g.reachable[l] }
func (g *grounder) always(l Literal) bool { return !g.reachable[l.Not()] }

// simplifyAction reports whether the action can still apply and change something.
func (g *grounder) simplifyAction(a *Action) bool {
	if slices.ContainsFunc(a.Pre, g.never) {
		return false
	}
	a.Pre = slices.DeleteFunc(a.Pre, g.always)
	a.Effects = slices.DeleteFunc(a.Effects, func(l Literal) bool { return g.always(l) || has(a.Pre, l) })
	return len(a.Effects)+len(a.Conditional)+len(a.updates()) > 0
}

// simplifyConditional reports whether it dropped an effect that had counted as reachable.
func (g *grounder) simplifyConditional(a *Action) (dropped bool) {
	holds := func(l Literal) bool { return g.always(l) || has(a.Pre, l) }
	fails := func(l Literal) bool { return holds(l.Not()) }
	a.Conditional = filterInPlace(a.Conditional, func(e *Effect) bool {
		if slices.ContainsFunc(e.When, g.never) || holds(e.Then) {
			return false
		}
		if slices.ContainsFunc(e.When, fails) || contradictory(e.When) {
			dropped = true
			return false
		}
		if slices.ContainsFunc(e.When, holds) { // effects share their conditions
			e.When = slices.DeleteFunc(slices.Clone(e.When), holds)
		}
		if len(e.When) == 0 {
			a.Effects = append(a.Effects, e.Then)
		}
		return len(e.When) > 0
	})
	a.Effects = normalize(a.Effects)
	a.Conditional = slices.DeleteFunc(a.Conditional, func(e Effect) bool {
		return has(a.Effects, e.Then) || has(a.Effects, e.Then.Not())
	})
	order := func(x, y Effect) int { return cmp.Or(cmp.Compare(x.Then, y.Then), slices.Compare(x.When, y.When)) }
	slices.SortFunc(a.Conditional, order)
	a.Conditional = slices.CompactFunc(a.Conditional, func(x, y Effect) bool { return order(x, y) == 0 })
	return dropped
}

// reachableLiterals marks the literals that can hold if none, once reached, is ever lost.
// A comparison can come out either way once an action changes one of its fluents.
func reachableLiterals(t *Task, alwaysDerived []bool) []bool {
	// Units are the actions, then the rules, then the conditional effects.
	type conditional struct{ action, effect int }
	var effects []conditional
	for i := range t.Actions {
		for j := range t.Actions[i].Conditional {
			effects = append(effects, conditional{i, j})
		}
	}
	firstRule, firstEffect := len(t.Actions), len(t.Actions)+len(t.Rules)
	needs := func(unit int) ([]Literal, []Literal) {
		switch {
		case unit < firstRule:
			return t.Actions[unit].Pre, nil
		case unit < firstEffect:
			return t.Rules[unit-firstRule].Body, nil
		}
		e := effects[unit-firstEffect]
		return t.Actions[e.action].Pre, t.Actions[e.action].Conditional[e.effect].When
	}
	missing := make([]int32, firstEffect+len(effects))
	users := csr.Build(2*len(t.Facts), func(add func(key, item int32)) {
		for unit := range missing {
			first, second := needs(unit)
			missing[unit] = int32(len(first) + len(second))
			for _, l := range first {
				add(int32(l), int32(unit))
			}
			for _, l := range second {
				add(int32(l), int32(unit))
			}
		}
	})

	reached := make([]bool, 2*len(t.Facts))
	var queue []Literal
	reach := func(l Literal) {
		if !reached[l] {
			reached[l] = true
			queue = append(queue, l)
		}
	}
	readers, changed := t.Numbers.readers(), map[Fluent]bool{}
	change := func(f Fluent) {
		if !changed[f] {
			changed[f] = true
			for _, comparison := range readers.Of(int32(f)) {
				reach(Fact(comparison).True())
				reach(Fact(comparison).False())
			}
		}
	}
	fire := func(unit int) {
		switch {
		case unit < firstRule:
			for _, l := range t.Actions[unit].Effects {
				reach(l)
			}
			for _, u := range t.Actions[unit].updates() {
				change(u.Fluent)
			}
		case unit < firstEffect:
			reach(t.Rules[unit-firstRule].Head.True())
		default:
			e := effects[unit-firstEffect]
			reach(t.Actions[e.action].Conditional[e.effect].Then)
		}
	}
	for f, value := range t.Init {
		reach(Fact(f).Is(value || alwaysDerived[f]))
	}
	for unit, n := range missing {
		if n == 0 {
			fire(unit)
		}
	}
	for next := 0; next < len(queue); next++ {
		for _, unit := range users.Of(int32(queue[next])) {
			missing[unit]--
			if missing[unit] == 0 {
				fire(int(unit))
			}
		}
	}
	return reached
}

// filterInPlace keeps the items for which keep, which may change them, is true.
func filterInPlace[T any](items []T, keep func(*T) bool) []T {
	n := 0
	for i := range items {
		if keep(&items[i]) {
			if n != i {
				items[n] = items[i]
			}
			n++
		}
	}
	return items[:n]
}
