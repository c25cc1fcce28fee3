package anneal

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/walk"
	"github.com/ipplan/ipplan/pddl"
)

// someChange draws one. It begins at a random leg, and short ones are the more likely.
func (a *Annealer) someChange() change {
	kinds := [...]func(at int) change{a.drop, a.rotate, a.reverse, a.resize, a.insert, a.rival, a.rename, a.spellOut}
	return kinds[a.random.IntN(len(kinds))](a.random.IntN(len(a.legs)))
}

// few returns a number from 1 to most, each order of magnitude as likely.
func (a *Annealer) few(most int) int {
	return min(int(math.Pow(float64(most+1), a.random.Float64())), most)
}

// span is a change of some legs that leaves them as they are.
func (a *Annealer) span(from, to int) change {
	a.wishes = a.wishes[:0]
	for _, l := range a.legs[from:to] {
		a.wishes = append(a.wishes, l.Run)
	}
	return change{from, to, a.wishes}
}

func (a *Annealer) someSpan(from int) change {
	return a.span(from, min(from+1+a.few(len(a.legs)), len(a.legs)))
}

func (a *Annealer) drop(at int) change {
	return change{from: at, to: at + a.few(a.few(min(len(a.legs)-at, 12)))}
}

// rotate moves some legs from one end of a span to the other.
func (a *Annealer) rotate(at int) change {
	c := a.someSpan(at)
	cut := a.few(max(len(c.runs)/2, 1))
	if a.random.IntN(2) == 0 {
		cut = len(c.runs) - cut
	}
	slices.Reverse(c.runs[:cut])
	slices.Reverse(c.runs[cut:])
	slices.Reverse(c.runs)
	return c
}

func (a *Annealer) reverse(at int) change {
	c := a.someSpan(at)
	slices.Reverse(c.runs)
	return c
}

// resize makes a run longer or shorter, and perhaps a later one by as much, or by the opposite.
func (a *Annealer) resize(at int) change {
	c := a.someSpan(at)
	by := int32(a.few(int(c.runs[0].Times)) * (1 - 2*a.random.IntN(2)))
	c.runs[0].Times += by
	c.runs[len(c.runs)-1].Times += by * int32(a.random.IntN(3)-1)
	c.runs = slices.DeleteFunc(c.runs, func(run walk.Run) bool { return run.Times <= 0 })
	return c
}

// insert adds an action that applies, or has it take the place of a leg.
func (a *Annealer) insert(at int) change {
	var spent work.Units
	a.actions, spent = a.Task.Applicable(a.actions[:0], a.before(at))
	a.Spent += spent
	run := walk.Run{Action: int32(a.actions[a.random.IntN(len(a.actions))]), Times: int32(a.few(a.few(int(a.legs[at].Times) + 1)))}
	return change{at, at + a.random.IntN(2), append(a.wishes[:0], run)}
}

// rival replaces a run by one that does something of the same, where that applies or else in its place.
func (a *Annealer) rival(at int) change {
	run := a.legs[at].Run
	run.Action = a.h.Rival(run.Action, a.random.IntN)
	to, first := at, a.random.IntN(len(a.legs))
	for i := range a.legs {
		if a.Spent += 5; a.Task.Applies(a.before((first+i)%len(a.legs)), int(run.Action)) {
			to = (first + i) % len(a.legs)
			break
		}
	}
	from := min(at, to)
	c := a.span(from, max(at, to)+1)
	if a.random.IntN(3) > 0 {
		c.runs = slices.Delete(c.runs, at-from, at-from+1)
	}
	c.runs = slices.Insert(c.runs, min(to-from, len(c.runs)), run)
	return c
}

// spellOut makes a leg of each run of a leg's way.
func (a *Annealer) spellOut(at int) change {
	return change{at, at + 1, append(a.wishes[:0], a.legs[at].way...)}
}

// maxArgs is how many arguments tell actions apart.
const maxArgs = 8

// call is an action by its name.
type call struct {
	operator int
	args     [maxArgs]pddl.Object
}

func callOf(t *numeric.Task, action int32) call {
	c := call{operator: t.Logic.Actions[action].Operator}
	copy(c.args[:], t.Logic.Actions[action].Args)
	return c
}

func nameActions(t *numeric.Task) map[call]int32 {
	names := map[call]int32{}
	for action := range int32(len(t.Actions)) {
		names[callOf(t, action)] = action
	}
	return names
}

func (a *Annealer) args(run walk.Run) []pddl.Object { return a.Task.Logic.Actions[run.Action].Args }

// rename swaps two objects in the legs of a span that name a third, or in all.
func (a *Annealer) rename(at int) change {
	c := a.someSpan(at)
	args := a.args(c.runs[0])
	if len(args) == 0 {
		return a.rotate(at)
	}
	// Actions of one operator are mostly next to each other.
	other := c.runs[0]
	other.Action = int32(min(max(int(other.Action)+a.few(len(a.Task.Actions))*(1-2*a.random.IntN(2)), 0), len(a.Task.Actions)-1))
	i := a.random.IntN(len(args))
	if callOf(a.Task, other.Action).operator != callOf(a.Task, c.runs[0].Action).operator || a.args(other)[i] == args[i] {
		return a.rotate(at)
	}
	x, y, subject := args[i], a.args(other)[i], args[a.random.IntN(len(args))]
	for j, run := range c.runs {
		if subject != x && !slices.Contains(a.args(run), subject) {
			continue
		}
		name := callOf(a.Task, run.Action)
		for k, o := range name.args[:min(len(a.args(run)), maxArgs)] {
			switch o {
			case x:
				name.args[k] = y
			case y:
				name.args[k] = x
			}
		}
		if action, exists := a.names[name]; exists {
			c.runs[j].Action = action
		}
		a.Spent += 50
	}
	return c
}
