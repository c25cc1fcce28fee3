package pddl

import "slices"

// undefinedUses finds where a numeric task uses a value that it can never have, which is most often a line that :init lacks.
type undefinedUses struct {
	*checker
	start *numbers
	quiet []bool // for each function: an action may give it a first value, or it has had its warning
}

// warnOfUndefined points at the first such use of each function. The checker must be in the domain.
func (c *checker) warnOfUndefined(problem *file) {
	t := c.task
	u := undefinedUses{c, newNumbers(t), make([]bool, len(t.Numeric.Functions))}
	t.eachUpdate(func(op *Operator, _ *Effect, update *Update) {
		if update.Kind == Assign && !needsOwnValue(op, update) {
			u.quiet[update.Function] = true
		}
	})
	t.eachUpdate(func(op *Operator, _ *Effect, update *Update) {
		so := "action " + quote(op.Name) + " does not apply where it has this effect on it"
		u.check(&Expression{Kind: Apply, Function: update.Function, Args: update.Args, Pos: update.Pos}, so)
		update.By.Walk(func(e *Expression) { u.check(e, "action "+quote(op.Name)+" does not apply where this effect reads it") })
	})
	t.walkDomain(u.checkComparison)
	c.file = problem
	t.Goal.walk(u.checkComparison)
}

// needsOwnValue reports whether an update's action is sure to read the point that it updates.
func needsOwnValue(op *Operator, u *Update) (reads bool) {
	visit := func(e *Expression) {
		reads = reads || e.Kind == Apply && e.Function == u.Function && slices.Equal(e.Args, u.Args)
	}
	u.By.Walk(visit)
	op.Pre.conjuncts(func(f *Formula) {
		if f.Kind == Compare {
			f.Comparison.Walk(visit)
		}
	})
	return reads
}

func (u undefinedUses) checkComparison(f *Formula) {
	if f.Kind == Compare {
		f.Comparison.Walk(func(e *Expression) { u.check(e, "this comparison is never true of it") })
	}
}

func (u undefinedUses) check(e *Expression, so string) {
	if e.Kind != Apply || u.quiet[e.Function] {
		return
	}
	if what := u.missing(e); what != "" {
		u.quiet[e.Function] = true
		u.warnf(nodeAt(e.Pos), `the problem gives %s no value and no action can give it a first one, so %s; `+
			`a function does not start at 0, but needs "(= (FUNCTION ...) NUMBER)" in :init`, what, so)
	}
}

// missing names what a function term lacks at the start, or nothing. Gaps are often on purpose, such as the length of a road that
// is not there. So one counts only at a point that is named, or as the only object of a type that a changing function leaves out.
func (u undefinedUses) missing(e *Expression) string {
	f := &u.task.Numeric.Functions[e.Function]
	var points [][]Object
	switch {
	case !slices.ContainsFunc(e.Args, Term.IsVariable):
		points = append(points, resolve(nil, e.Args, nil))
	case slices.ContainsFunc(f.Params, func(typ int) bool { return len(u.task.Types[typ].Objects) == 0 }):
	case len(f.Values) == 0:
		return quote(f.Name)
	case f.Changes && len(f.Params) == 1 && f.Params[0] != 0 && len(f.Values)+1 == len(u.task.Types[f.Params[0]].Objects):
		for _, o := range u.task.Types[f.Params[0]].Objects {
			points = append(points, []Object{o})
		}
	}
	for _, point := range points {
		if id := u.start.at(e.Function, point); u.start.fluents[id].value == nil {
			return u.start.fluentText(id)
		}
	}
	return ""
}
