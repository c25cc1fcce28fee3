package grounding

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/pddl"
)

// written is an update as the domain has it, with what it takes to be defined.
type written struct {
	Update
	pos       pddl.Position
	used      uses
	undefined bool // in every state
}

// numericPart gives an action its updates, and adds to in.pre that they are defined. It reports false if they never are.
func (in *instantiator) numericPart(a *Action, op *operator, slots []pddl.Object) (possible bool) {
	var reads uses
	in.readAtTop(op.pre, slots, &reads)
	updates := in.writtenUpdates(op, slots)
	part := &NumericPart{Reads: reads.fluents}
	for i, u := range updates {
		if possible := in.requireDefined(u, updates[:i]); !possible {
			return false
		}
		if u.undefined {
			continue
		}
		part.Reads, part.Updates = append(part.Reads, u.used.fluents...), append(part.Updates, u.Update)
		switch defined := in.task.Numbers.Fluents[u.Fluent].Defined; {
		case defined < 0 || u.Kind != Assign:
		case len(u.When) == 0:
			in.effects = append(in.effects, defined.True())
		default:
			a.Conditional = append(a.Conditional, Effect{u.When, defined.True()})
		}
	}
	if in.timed {
		part.Updates = slices.Insert(part.Updates, 0, Update{Fluent: totalTime, By: constant(one)})
	}
	part.merge()
	a.Numeric, in.pre = part, normalize(in.pre)
	in.bytes += expressionBytes * int64(1+len(part.Updates))
	return !contradictory(in.pre)
}

// readAtTop notes the fluents in the comparisons that a condition is the conjunction of.
func (in *instantiator) readAtTop(c *condition, slots []pddl.Object, reads *uses) {
	switch {
	case c.static:
	case c.Kind == pddl.Compare:
		c.Comparison.Walk(func(e *pddl.Expression) {
			if e.Kind == pddl.Apply {
				in.application(e, slots, reads)
			}
		})
	case c.Kind == pddl.And:
		for _, part := range c.parts {
			in.readAtTop(part, slots, reads)
		}
	}
}

// writtenUpdates lists an action's updates by their fluents, and those of one fluent in the order in which they take effect.
func (in *instantiator) writtenUpdates(op *operator, slots []pddl.Object) (updates []written) {
	in.eachUpdating(op, slots, func(e *effect) {
		when, possible := in.conjunction(nil, e.when, slots)
		if !possible {
			return
		}
		when = normalize(when)
		for i := range e.Updates {
			updates = append(updates, in.update(&e.Updates[i], when, slots))
		}
	})
	slices.SortStableFunc(updates, func(x, y written) int {
		return cmp.Or(cmp.Compare(x.Fluent, y.Fluent), x.pos.Line-y.pos.Line, x.pos.Col-y.pos.Col)
	})
	return updates
}

func (in *instantiator) update(u *pddl.Update, when []Literal, slots []pddl.Object) written {
	table := in.tables[u.Function]
	w := written{pos: u.Pos}
	by, defined := in.expression(u.By, slots, &w.used)
	kind := Scale
	switch {
	case !defined:
	case u.Kind == pddl.Assign:
		kind = Assign
	case u.Kind == pddl.Increase:
		kind = Increase
	case u.Kind == pddl.Decrease:
		kind, by = Increase, by.negated()
	case u.Kind == pddl.ScaleDown:
		by, defined = w.used.divide(constant(one), by)
	}
	w.Update, w.undefined = Update{when, table.fluents[table.row(resolve(nil, u.Args, slots))], kind, by}, !defined
	return w
}

// requireDefined adds to in.pre that an update does not fire, or is defined. It reports false if neither can be.
func (in *instantiator) requireDefined(u written, earlier []written) (possible bool) {
	var alternatives [][]Literal
	for _, l := range u.When {
		alternatives = append(alternatives, []Literal{l.Not()})
	}
	needs := in.definedness(nil, u.used)
	switch target := in.task.Numbers.Fluents[u.Fluent].Defined; {
	case u.undefined:
	case target < 0 || u.Kind == Assign:
		alternatives = append(alternatives, normalize(needs))
	default:
		alternatives = append(alternatives, normalize(append(slices.Clone(needs), target.True())))
		for _, before := range earlier {
			if before.Fluent == u.Fluent && before.Kind == Assign {
				alternatives = append(alternatives, normalize(slices.Concat(needs, before.When)))
			}
		}
	}
	switch {
	case slices.ContainsFunc(alternatives, func(body []Literal) bool { return len(body) == 0 }):
	case len(alternatives) == 1:
		in.pre = append(in.pre, alternatives[0]...)
	case len(alternatives) > 1:
		in.pre = append(in.pre, in.helper(alternatives).True())
	}
	return len(alternatives) > 0
}

// merge makes one update of those of a fluent that share their condition, and an increase of it where it is one.
func (p *NumericPart) merge() {
	var merged []Update
	for rest := p.Updates; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Fluent == rest[0].Fluent {
			n++
		}
		if slices.ContainsFunc(rest[1:n], func(u Update) bool { return !slices.Equal(u.When, rest[0].When) }) {
			merged = append(merged, rest[:n]...)
		} else {
			merged = append(merged, p.compose(rest[:n]))
		}
		rest = rest[n:]
	}
	slices.Sort(p.Reads)
	p.Reads, p.Updates = slices.Compact(p.Reads), merged
}

func (p *NumericPart) compose(updates []Update) Update {
	f := updates[0].Fluent
	if len(updates) == 1 && updates[0].Kind == Increase {
		return updates[0]
	}
	after, commutes := valueOf(f), true
	for _, u := range updates {
		commutes = commutes && u.Kind == Increase
		switch u.Kind {
		case Increase:
			after = after.plus(u.By)
		case Assign:
			after = u.By
		case Scale:
			after = after.times(u.By)
		}
	}
	keepsValue := slices.ContainsFunc(after.Terms, func(t Term) bool { return t.Fluent == f && rational.IsOne(t.Factor) })
	if !commutes && !keepsValue {
		return Update{updates[0].When, f, Assign, after}
	}
	if !commutes { // it must still keep other changes of the fluent out of its step
		p.Reads = append(p.Reads, f)
	}
	return Update{updates[0].When, f, Increase, after.minus(valueOf(f))}
}
