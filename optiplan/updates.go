package optiplan

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/solver/modeling"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/layers"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// traffic is what the actions of a step do with one fluent. All but the changes are 0 or 1.
type traffic struct {
	changes []expr
	// An action changes it alone, or only reads it, or only increases it.
	alone, reads, increases []expr
	// repeats are the counts of the actions that are sure to increase it.
	repeats []expr
}

// occurrence is an action in the step at hand.
type occurrence struct {
	*numeric.Action
	index action
	step  int
	runs  expr
	count mip.Var // how often
}

// updateFluents takes the fluents through a step (Piacentini, Castro, Ciré and Beck, ICAPS 2018):
//
//	value(f,t) = value(f,t−1) + Σ change(a,f,t)
//	Σ x(a,t) over those that change f alone + read(f,t) + increased(f,t) ≤ 1
func (b *builder) updateFluents(t int) {
	n := b.numbers
	all := make([]traffic, len(n.Fluents))
	for i, a := range b.actions[t] {
		if i&255 == 0 && !b.ok() {
			return
		}
		o := b.occur(t, a)
		b.update(o, all)
		b.charge(o)
	}
	after := slices.Clone(n.values[t])
	for i, uses := range all {
		f, within := grounding.Fluent(i), n.layers[t+1].Ranges[i]
		if change := modeling.Sum(uses.changes...).Merged(); !change.Is(0) {
			after[f] = b.Number(math.Ceil(within.Least), math.Floor(within.Most), "value", f, t+1)
			b.Equal(after[f], n.values[t][f].Plus(change), "update", f, t+1)
		}
		b.keepApart(t, f, uses)
	}
	n.values = append(n.values, after)
}

// keepApart is the step rule for one fluent.
func (b *builder) keepApart(t int, f grounding.Fluent, uses traffic) {
	if len(uses.alone)+min(len(uses.reads), 1)+min(len(uses.increases), 1) <= 1 {
		return
	}
	read, increased := b.Any(uses.reads, "read", f, t+1), b.Any(uses.increases, "increased", f, t+1)
	b.AtMost(modeling.Sum(append(uses.alone, read, increased)...), 1, "interfere", f, t+1)
	// Where repeats have no bound, one branch on this row does what a branch for each action would.
	if _, most := b.Range(modeling.Sum(uses.repeats...)); len(uses.repeats) > 1 && math.IsInf(most, 1) {
		b.Require(increased.Not(), modeling.Sum(uses.repeats...).Times(-1), "repeat", f, t+1)
	}
}

// limitRepeats adds times(a,t) ≤ M·x(a,t). These rows come last, since of all implications they are the least worth a branch.
func (b *builder) limitRepeats() {
	for _, o := range b.numbers.repeating {
		b.Require(o.runs.Not(), o.times().Times(-1), "repeat", o.index, o.step+1)
	}
}

// occur gives an action that may repeat its count: x(a,t) ≤ times(a,t).
func (b *builder) occur(t int, a action) occurrence {
	o := occurrence{Action: &b.numbers.Actions[a], index: a, step: t, runs: b.runs(a), count: b.x[a]}
	most := b.mostRepeats(int(a))
	if most == 1 {
		return o
	}
	o.count = b.AddVar(0, most, 0, true, "times", a, t+1)
	b.model.counts[b.x[a]] = o.count
	b.AtMost(o.runs.Minus(o.times()), 0, "repeat", a, t+1)
	b.numbers.repeating = append(b.numbers.repeating, o)
	if math.IsInf(most, 1) && b.model.Unbounded == "" {
		u := o.Updates[slices.IndexFunc(o.Updates, func(u numeric.Update) bool { return layers.Commutes(o.Action, &u) })]
		b.model.Unbounded = "nothing bounds how often " + b.task.ActionName(int(a)) + " changes " + b.task.FluentName(u.Fluent) + " in one step"
	}
	for _, e := range o.Conditional {
		if ground.Has(o.Needs, e.Then.Not()) {
			b.once(o, b.fires(o, e.When))
		}
	}
	return o
}

func (o occurrence) times() expr { return modeling.Variable(o.count) }

// isRunning reports whether a condition is just that the action runs.
func (o occurrence) isRunning(condition expr) bool { return condition.Minus(o.runs).Merged().Is(0) }

// once keeps an action from repeating wherever it interferes with itself.
func (b *builder) once(o occurrence, interferes expr) {
	b.Require(interferes, o.times().Not(), "once", o.index, o.step+1)
}

// fires is 1 where an action runs and a condition holds.
func (b *builder) fires(o occurrence, when []literal) expr {
	return b.All(append(b.values(o.step, when), o.runs), "applies", o.index, o.step+1)
}

// update adds what an action does with each fluent to the traffic.
func (b *builder) update(o occurrence, all []traffic) {
	changed := map[grounding.Fluent]expr{}
	for rest := o.Updates; len(rest) > 0; {
		f := rest[0].Fluent
		var change expr
		var ways, exclusive []expr
		for ; len(rest) > 0 && rest[0].Fluent == f; rest = rest[1:] {
			u := &rest[0]
			fires := b.fires(o, u.When)
			change, ways = change.Plus(b.change(o, u, fires, change)), append(ways, fires)
			if !layers.Commutes(o.Action, u) {
				exclusive = append(exclusive, fires)
			}
		}
		alone := b.Any(slices.Clone(exclusive), "changes", o.index, f, o.step+1)
		changed[f] = alone
		b.once(o, alone)
		uses := &all[f]
		uses.changes, uses.alone = append(uses.changes, change), appendUnlessZero(uses.alone, alone)
		if len(exclusive) < len(ways) {
			increases := b.Any(ways, "changes", o.index, f, o.step+1).Minus(alone)
			uses.increases = appendUnlessZero(uses.increases, increases)
			if o.isRunning(increases) {
				uses.repeats = append(uses.repeats, o.times())
			}
		}
	}
	for _, f := range o.Reads {
		all[f].reads = appendUnlessZero(all[f].reads, o.runs.Minus(changed[f]))
	}
}

func appendUnlessZero(list []expr, e expr) []expr {
	if e = e.Merged(); e.Is(0) {
		return list
	}
	return append(list, e)
}

// change is what an update adds to its fluent, after the action's earlier updates have added so much.
func (b *builder) change(o occurrence, u *numeric.Update, fires, earlier expr) expr {
	n, about := b.numbers, []any{o.index, u.Fluent, o.step + 1}
	by := n.sum(o.step, &u.By)
	if u.Kind == grounding.Assign {
		return b.Switch(fires, by.Minus(n.values[o.step][u.Fluent]).Minus(earlier), -mip.Inf, mip.Inf, "change", about...)
	}
	within := n.Bound(&u.By, n.layers[o.step].Ranges, o.Pre, u.When)
	if !layers.Commutes(o.Action, u) {
		o.count = b.x[o.index]
	}
	return b.repeated(o, fires, by, within, "change", about)
}

// repeated is an amount for each time that an action runs, wherever an effect fires. The amount is then within an interval.
func (b *builder) repeated(o occurrence, fires, amount expr, within numeric.Interval, family string, about []any) expr {
	if o.count == b.x[o.index] {
		return b.Switch(fires, amount, math.Ceil(within.Least), math.Floor(within.Most), family, about...)
	}
	times := o.times()
	if !o.isRunning(fires) {
		times = b.Switch(fires, times, 0, mip.Inf, family, about...)
	}
	return b.Product(times, amount, family, about...)
}
