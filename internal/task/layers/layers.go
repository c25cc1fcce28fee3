// Package layers is the relaxed planning graph of a numeric task: for each time, the literals that can
// hold and an interval for each fluent (Hoffmann, JAIR 2003; Piacentini, Castro, Ciré and Beck, ICAPS 2018).
// A layer has every state that so many steps can reach under the step rule.
package layers

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// maxLayers ends a graph whose intervals keep growing.
const maxLayers = 10_000

// Layer is what can be so at one time. It does not change.
type Layer struct {
	Can    []bool // by literal
	Ranges []numeric.Interval
	// Actions may run in the step that begins here.
	Actions []int32

	task *numeric.Task
}

// First returns the layer of the initial state.
func First(t *numeric.Task) *Layer {
	l := &Layer{Can: make([]bool, 2*len(t.Logic.Facts)), Ranges: t.StartRanges(), task: t}
	start := t.Start()
	for literal := range l.Can {
		l.Can[literal] = start.Holds(grounding.Literal(literal))
	}
	l.findActions()
	return l
}

// Allows reports whether each of some literals can hold.
func (l *Layer) Allows(literals []grounding.Literal) bool {
	return !slices.ContainsFunc(literals, func(literal grounding.Literal) bool { return !l.Can[literal] })
}

func (l *Layer) findActions() {
	for a := range l.task.Actions {
		if l.Allows(l.task.Actions[a].Pre) {
			l.Actions = append(l.Actions, int32(a))
		}
	}
}

// Next returns the layer after one more step, in which each action runs at most so many times. That may be infinite.
func (l *Layer) Next(ctx context.Context, repeats func(action int) float64) *Layer {
	t := l.task
	next := &Layer{Can: slices.Clone(l.Can), Ranges: l.nextRanges(ctx, repeats), task: t}
	for _, i := range l.Actions {
		a := &t.Actions[i]
		for _, literal := range a.Effects {
			next.Can[literal] = true
		}
		for _, e := range a.Conditional {
			next.Can[e.Then] = next.Can[e.Then] || l.Allows(e.When)
		}
	}
	for i := range t.Comparisons {
		c := &t.Comparisons[i]
		for _, truth := range [2]bool{true, false} {
			next.Can[c.Fact.Is(truth)] = l.Can[c.Fact.Is(truth)] || c.May(truth, next.Ranges)
		}
	}
	graph.DeriveBounds(t.Logic, next.Can)
	next.findActions()
	work.Of(ctx).Spend(work.Units(500 + 30*len(t.Actions) + 100*len(t.Comparisons) + 20*len(t.Logic.Rules)))
	return next
}

// nextRanges follows the step rule: a fluent is changed by one action alone, or is increased by any number that do not read it.
func (l *Layer) nextRanges(ctx context.Context, repeats func(action int) float64) []numeric.Interval {
	t := l.task
	alone, together := slices.Clone(l.Ranges), slices.Clone(l.Ranges)
	for _, i := range l.Actions {
		a := &t.Actions[i]
		work.Of(ctx).Spend(work.Units(400 * len(a.Updates)))
		t.EachResult(int(i), l.Ranges, func(f grounding.Fluent, result numeric.Interval) { alone[f] = alone[f].Hull(result) })
		for j := range a.Updates {
			if u := &a.Updates[j]; Commutes(a, u) && l.Allows(u.When) {
				times := numeric.Interval{Most: repeats(int(i))}
				together[u.Fluent] = together[u.Fluent].Plus(t.Bound(&u.By, l.Ranges, a.Pre, u.When).Times(times))
			}
		}
	}
	for f := range alone {
		alone[f] = alone[f].Hull(together[f]).Within(t.Fluents[f].Range).Hull(l.Ranges[f])
	}
	return alone
}

// Commutes reports whether an update lets others of its fluent share the step.
func Commutes(a *numeric.Action, u *numeric.Update) bool {
	return u.Kind == grounding.Increase && !slices.Contains(a.Reads, u.Fluent)
}

// Repeats returns how often it can be of use to run an action in one step: once, or infinitely often.
func Repeats(a *numeric.Action) float64 {
	most := 1.0
	for i := range a.Updates {
		if u := &a.Updates[i]; Commutes(a, u) {
			most = math.Inf(1)
		} else if len(u.When) == 0 {
			return 1
		}
	}
	if a.Consumes() {
		return 1
	}
	return most
}

// Grow builds layers until the goal appears, and returns the time of the last: no plan has fewer steps.
// The bound holds even if ctx ends first. It reports false if the graph levels off without the goal.
func Grow(ctx context.Context, t *numeric.Task) (bound int, possible bool) {
	for l := First(t); !l.Allows(t.Logic.Goal) && bound < maxLayers && ctx.Err() == nil; bound++ {
		next := l.Next(ctx, func(a int) float64 { return Repeats(&t.Actions[a]) })
		if slices.Equal(next.Can, l.Can) && slices.Equal(next.Ranges, l.Ranges) {
			return bound, false
		}
		l = next
	}
	return bound, true
}
