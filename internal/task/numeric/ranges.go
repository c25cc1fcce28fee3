package numeric

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// An end of a range that has moved in patience rounds jumps to where only the actions' conditions stop it.
	patience = 3
	// After giveUp rounds it jumps to infinity.
	giveUp = 12
	// resultWork is about what it takes to bound one update.
	resultWork = 400
)

// ranger finds which literals can hold and which values the fluents can have, if none is ever lost:
// the interval relaxation (Scala, Haslum, Thiébaux and Ramírez, ECAI 2016), with widening so that it ends.
type ranger struct {
	*Task
	meter    work.Meter
	ranges   []Interval
	reached  []bool   // by literal
	possible []bool   // by action
	moves    [][2]int // in how many rounds each end of a range has moved
	grown    bool
}

// findRanges sets the fluents' ranges and Unsolvable, and returns the actions that may ever apply.
func (t *Task) findRanges(ctx context.Context) (possible []bool) {
	r := &ranger{
		Task: t, meter: work.Of(ctx), ranges: t.StartRanges(), reached: make([]bool, 2*len(t.Logic.Facts)),
		possible: make([]bool, len(t.Actions)), moves: make([][2]int, len(t.Fluents)),
	}
	for f, value := range t.Logic.Init {
		r.reach(grounding.Fact(f).Is(value))
	}
	for r.grown = true; r.grown && ctx.Err() == nil; {
		r.reachLiterals(ctx)
		r.widenRanges()
	}
	for f := range t.Fluents {
		t.Fluents[f].Range = r.ranges[f]
	}
	if i := slices.IndexFunc(t.Logic.Goal, r.unreached); i >= 0 {
		t.Unsolvable = r.explain(t.Logic.Goal[i])
	}
	return r.possible
}

func (r *ranger) reach(l grounding.Literal) {
	r.grown, r.reached[l] = r.grown || !r.reached[l], true
}

func (r *ranger) unreached(l grounding.Literal) bool { return !r.reached[l] }

func (r *ranger) allReached(literals []grounding.Literal) bool {
	return !slices.ContainsFunc(literals, r.unreached)
}

// reachLiterals finds all that the ranges allow as they are. It leaves grown false.
func (r *ranger) reachLiterals(ctx context.Context) {
	for i := range r.Comparisons {
		for _, truth := range []bool{true, false} {
			if c := &r.Comparisons[i]; r.unreached(c.Fact.Is(truth)) && c.May(truth, r.ranges) {
				r.reach(c.Fact.Is(truth))
			}
		}
	}
	r.meter.Spend(resultWork / 4 * work.Units(len(r.Comparisons)))
	for again := true; again && ctx.Err() == nil; again = r.grown {
		r.grown = false
		r.meter.Spend(20 * work.Units(len(r.Actions)+len(r.Logic.Rules)))
		for _, rule := range r.Logic.Rules {
			if r.allReached(rule.Body) {
				r.reach(rule.Head.True())
			}
		}
		for i := range r.Actions {
			r.tryAction(i)
		}
	}
}

func (r *ranger) tryAction(action int) {
	a := &r.Actions[action]
	if r.possible[action] = r.allReached(a.Pre); !r.possible[action] {
		return
	}
	for _, l := range a.Effects {
		r.reach(l)
	}
	for _, e := range a.Conditional {
		if r.allReached(e.When) {
			r.reach(e.Then)
		}
	}
}

// widenRanges applies each possible action once.
func (r *ranger) widenRanges() {
	next := slices.Clone(r.ranges)
	for i, possible := range r.possible {
		if possible {
			r.meter.Spend(resultWork * work.Units(len(r.Actions[i].Updates)))
			r.EachResult(i, r.ranges, func(f grounding.Fluent, result Interval) { next[f] = next[f].Hull(r.leap(i, f, result)) })
		}
	}
	for f, v := range next {
		if v.Least < r.ranges[f].Least {
			r.moves[f][0]++
		}
		if v.Most > r.ranges[f].Most {
			r.moves[f][1]++
		}
		r.grown = r.grown || v != r.ranges[f]
	}
	r.ranges = next
}

// leap pushes an end of an action's result further, if it has moved too often: as far as the action
// could take it if it were infinite already.
func (r *ranger) leap(action int, f grounding.Fluent, result Interval) Interval {
	before, moves := r.ranges[f], r.moves[f]
	down, up := result.Least < before.Least && moves[0] >= patience, result.Most > before.Most && moves[1] >= patience
	if !down && !up {
		return result
	}
	a, far := &r.Actions[action], Everything()
	own := slices.DeleteFunc(slices.Clone(a.Updates), func(u Update) bool { return u.Fluent != f })
	if len(own) == 1 && max(moves[0], moves[1]) < giveUp {
		r.ranges[f] = Everything()
		p := r.given(r.ranges, a.Pre, own[0].When)
		far = p.result(&own[0], p.rangeOf(f), true).Hull(result)
		r.ranges[f] = before
	}
	if down {
		result.Least = far.Least
	}
	if up {
		result.Most = far.Most
	}
	return result
}

// explain says why a literal of the goal is out of reach.
func (r *ranger) explain(l grounding.Literal) string {
	c := r.Comparison(l.Fact())
	if c == nil {
		return "the goal " + r.Logic.LiteralName(l) + " cannot be reached: the numbers never allow the actions that it takes"
	}
	text := "the goal " + r.Logic.LiteralName(l) + " cannot be reached, even with deletes ignored"
	for _, term := range c.Terms[:min(len(c.Terms), 3)] {
		relation, end := "above", r.ranges[term.Fluent].Most
		if term.Factor < 0 {
			relation, end = "below", r.ranges[term.Fluent].Least
		}
		if !math.IsInf(end, 0) {
			text += fmt.Sprintf("; %s is never %s %.10g", r.Logic.FluentName(term.Fluent), relation, end*rational.Float(r.Fluents[term.Fluent].Unit))
		}
	}
	return text
}
