package grounding

import (
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// stuckComparison names a literal of the goal that is about numbers and never holds, if there is one.
func (g *grounder) stuckComparison() string {
	t := g.task
	for _, l := range t.Goal {
		if atom := t.Facts[l.Fact()]; g.reachable != nil && atom.Predicate < 0 && !atom.Derived && g.never(l) {
			return t.LiteralName(l)
		}
	}
	return ""
}

// valueless names a function at a point that never has a value, if a near miss is blocked by a comparison
// that reads one or, with nothing else in its way, has one in a comparison or an update.
func (g *grounder) valueless(miss nearMiss) (name string) {
	look := func(e *pddl.Expression) {
		if e.Kind == pddl.Apply && name == "" && g.neverDefined(e.Function, resolve(nil, e.Args, miss.slots)) {
			name = g.show(g.lifted.Numeric.Functions[e.Function].Name, e.Args, miss.slots, miss.vars)
		}
	}
	for _, c := range miss.needs {
		if c.Kind == pddl.Compare && (miss.blocker == nil || miss.blocker == c) {
			c.Comparison.Walk(look)
		}
	}
	for _, e := range miss.op.Effects {
		for _, u := range e.Updates {
			if miss.blocker == nil && e.When.Kind == pddl.And && len(e.When.Parts) == 0 {
				look(&pddl.Expression{Kind: pddl.Apply, Function: u.Function, Args: u.Args})
				u.By.Walk(look)
			}
		}
	}
	return name
}

// neverDefined reports whether a function has no initial value at a point, and no effect assigns it anywhere.
func (g *grounder) neverDefined(function int, args []pddl.Object) bool {
	for _, op := range g.lifted.Operators {
		for _, e := range op.Effects {
			if slices.ContainsFunc(e.Updates, func(u pddl.Update) bool { return u.Function == function && u.Kind == pddl.Assign }) {
				return false
			}
		}
	}
	table := g.tables[function]
	row := table.points.Find(args)
	return !slices.Contains(args, unbound) && (row < 0 || table.values[row] == nil)
}
