package repeats

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// linkActions makes each action an achiever of its effects, and of each comparison that it may bring nearer.
func (g *Graph) linkActions() {
	t, readers := g.task, g.readers()
	ranges := t.Ranges()
	for i := range t.Actions {
		ground.EachEffect(&t.Logic.Actions[i], func(l grounding.Literal) { g.achieve(i, l) })
		a := &t.Actions[i]
		changes := make([]numeric.Interval, len(a.Updates))
		var touched []int32
		for j := range a.Updates {
			changes[j], touched = change(t, a, j, ranges), append(touched, readers[a.Updates[j].Fluent]...)
		}
		slices.Sort(touched)
		for _, p := range slices.Compact(touched) {
			if most := gain(g.props[p].sum, a, changes); most > 0 {
				g.link(i, p, most)
			}
		}
	}
}

// readers lists the propositions that each fluent has a part in.
func (g *Graph) readers() [][]int32 {
	readers := make([][]int32, len(g.task.Fluents))
	for p, prop := range g.props {
		note := func(f grounding.Fluent) { readers[f] = append(readers[f], int32(p)) }
		switch {
		case prop.sum != nil:
			for _, term := range prop.sum.Terms {
				note(term.Fluent)
			}
		case prop.literal >= 0 && g.task.Comparison(prop.literal.Fact()) != nil:
			g.task.Comparison(prop.literal.Fact()).EachFluent(note)
		}
	}
	return readers
}

// change returns an interval that has what an update adds to its fluent, in any state.
func change(t *numeric.Task, a *numeric.Action, update int, ranges []numeric.Interval) numeric.Interval {
	u := &a.Updates[update]
	by := t.Bound(&u.By, ranges, a.Pre, u.When)
	switch before := ranges[u.Fluent]; u.Kind {
	case grounding.Assign:
		if update > 0 && a.Updates[update-1].Fluent == u.Fluent {
			return numeric.Everything()
		}
		by = by.Plus(numeric.Interval{Least: -before.Most, Most: -before.Least})
	case grounding.Scale:
		return numeric.Everything()
	}
	if len(u.When) > 0 {
		return by.Hull(numeric.Interval{})
	}
	return by
}

// gain returns the most that an action adds to a sum, which may be nil.
func gain(sum *numeric.Sum, a *numeric.Action, changes []numeric.Interval) float64 {
	if sum == nil {
		return math.Inf(1)
	}
	var total numeric.Interval
	for j, by := range changes {
		factor := sum.Factor(a.Updates[j].Fluent)
		total = total.Plus(by.Times(numeric.Interval{Least: factor, Most: factor}))
	}
	return total.Most
}
