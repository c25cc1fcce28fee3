package replan

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// window is some consecutive actions of a plan, with what may take their place.
type window struct {
	plan     []int
	from, to int
	// What the rest of the plan needs and the window leaves alone is frozen, unless it names a free object.
	free []pddl.Object
	// strangers is how many of an action's objects may be neither free nor named in the window.
	strangers int
}

func (w *window) actions() []int { return w.plan[w.from:w.to] }

// cut returns a small task whose every plan can take the place of a window, and the index in the whole task of each of its actions.
func (w *window) cut(t *ground.Task, meter work.Meter) (_ *grounding.Task, origin []int) {
	start, goal := t.Window(slices.Collect(slices.Chunk(w.plan, 1)), w.from, w.to)
	part := *t.Task
	part.Init, part.Goal, part.Actions = make([]bool, len(t.Facts)), nil, nil
	for f, atom := range t.Facts {
		part.Init[f] = !atom.Derived && start.Holds(grounding.Fact(f).True())
	}
	touched, barred := make([]bool, len(t.Facts)), make([]bool, 2*len(t.Facts))
	for _, a := range w.actions() {
		ground.EachEffect(&t.Actions[a], func(l grounding.Literal) { touched[l.Fact()] = true })
	}
	isFree := func(o pddl.Object) bool { return slices.Contains(w.free, o) }
	for _, l := range goal {
		if touched[l.Fact()] || t.Derived(l) || slices.ContainsFunc(t.Facts[l.Fact()].Args, isFree) {
			part.Goal = append(part.Goal, l)
		} else {
			barred[l.Not()] = true
		}
	}
	meter.Spend(work.Units(20*len(t.Actions) + 200*len(t.Facts) + len(w.plan)*(300+len(t.Facts)/16+8*len(t.Rules))))

	origin = reachable(t, w.allowed(t, barred), start, len(w.actions())+2, meter)
	if t.Simple && len(t.Limits) == 0 {
		origin = relevant(t, origin, part.Goal)
	}
	for _, a := range origin {
		part.Actions = append(part.Actions, t.Actions[a])
	}
	part.Limits = slices.Clone(t.Limits)
	for i, limit := range t.Limits {
		part.Limits[i].Actions = nil
		for _, weight := range limit.Actions {
			if at, kept := slices.BinarySearch(origin, weight.Index); kept {
				part.Limits[i].Actions = append(part.Limits[i].Actions, grounding.Weight{Index: at, Amount: weight.Amount})
			}
		}
	}
	return &part, origin
}

// allowed lists the actions that have few strangers, and no barred effect.
func (w *window) allowed(t *ground.Task, barred []bool) (actions []int) {
	strange := slices.Repeat([]int{1}, len(t.Lifted.Objects))
	for _, o := range w.free {
		strange[o] = 0
	}
	for _, a := range w.actions() {
		for _, o := range t.Actions[a].Args {
			strange[o] = 0
		}
	}
	for i := range t.Actions {
		a, strangers := &t.Actions[i], 0
		for _, o := range a.Args {
			strangers += strange[o]
		}
		if strangers <= w.strangers {
			harmless := true
			ground.EachEffect(a, func(l grounding.Literal) { harmless = harmless && !barred[l] })
			if harmless {
				actions = append(actions, i)
			}
		}
	}
	return actions
}

// reachable returns, sorted, those of some actions that may run within about so many steps if deletes are ignored.
func reachable(t *ground.Task, waiting []int, start ground.State, steps int, meter work.Meter) (found []int) {
	reached := make([]bool, 2*len(t.Facts))
	for l := range grounding.Literal(len(reached)) {
		reached[l] = start.Holds(l) || t.Derived(l)
	}
	for before := -1; before < len(found) && steps > 0; steps-- {
		before = len(found)
		meter.Spend(work.Units(15 * len(waiting)))
		waiting = slices.DeleteFunc(waiting, func(a int) bool {
			if slices.ContainsFunc(t.Actions[a].Pre, func(l grounding.Literal) bool { return !reached[l] }) {
				return false
			}
			found = append(found, a)
			ground.EachEffect(&t.Actions[a], func(l grounding.Literal) { reached[l] = true })
			return true
		})
	}
	slices.Sort(found)
	return found
}

// relevant returns, sorted, those of some unconditional actions that achieve what a goal may need.
func relevant(t *ground.Task, actions []int, goal []grounding.Literal) (found []int) {
	achievers := csr.Build(2*len(t.Facts), func(add func(key, item int32)) {
		for i, a := range actions {
			for _, l := range t.Actions[a].Effects {
				add(int32(l), int32(i))
			}
		}
	})
	needed, useful := make([]bool, 2*len(t.Facts)), make([]bool, len(actions))
	for todo := slices.Clone(goal); len(todo) > 0; {
		l := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; needed[l] {
			continue
		}
		needed[l] = true
		for _, i := range achievers.Of(int32(l)) {
			if !useful[i] {
				useful[i], todo = true, append(todo, t.Actions[actions[i]].Pre...)
			}
		}
	}
	for i, a := range actions {
		if useful[i] {
			found = append(found, a)
		}
	}
	return found
}
