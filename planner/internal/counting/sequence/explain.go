package sequence

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

const (
	// trialStates bounds a search that tests whether a failure stays without some variables or budgets.
	trialStates = 200
	// listedStates bounds the walk through all states of the projection that is left.
	listedStates = 3000
)

// explain takes variables and then budgets away from a projection in which a count fails, as long as it still fails.
func explain(ctx context.Context, task *finite.Task, kept []bool, count linear.Point) *Failure {
	fails := func(p *projection) bool {
		_, result := p.search(ctx, trialStates)
		return result == unsolvable
	}
	shrink(kept, func() bool { return fails(project(task, kept, count)) })
	p := project(task, kept, count)
	budgets, limited := p.start()[len(p.init):], slices.Repeat([]bool{true}, len(p.classes))
	limit := func() {
		for i := range p.classes {
			p.classes[i].budget = unlimited
			if limited[i] {
				p.classes[i].budget = budgets[i]
			}
		}
	}
	shrink(limited, func() bool {
		limit()
		return fails(p)
	})
	limit()

	states := p.walk(ctx)
	for o := range int32(len(task.Operators)) {
		if times(count, o) == 0 {
			p.include(o, 0)
		}
	}
	work.Of(ctx).Spend(work.Units(100 * len(task.Operators)))
	var l landmark
	for i, c := range p.classes {
		if c.budget != unlimited && (states == nil || p.leadsOut(ctx, int32(i), states)) {
			l.add(c.operators, c.budget)
		}
	}
	failure := l.failure()
	if states != nil && !slices.Contains(limited, true) {
		failure.Refute = func(condition []finite.Assignment) []finite.Assignment { return p.refute(ctx, condition, states) }
	}
	return failure
}

// shrink clears as many flags as it can while a test still holds, by halving.
func shrink(flags []bool, holds func() bool) {
	if !slices.Contains(flags, true) {
		return
	}
	before := slices.Clone(flags)
	clear(flags)
	if holds() {
		return
	}
	copy(flags, before)
	if len(flags) > 1 {
		shrink(flags[len(flags)/2:], holds)
		shrink(flags[:len(flags)/2], holds)
	}
}

// walk returns all states within the budgets, or nil if they are too many.
func (p *projection) walk(ctx context.Context) *tuple.Set[int32] {
	next := p.start()
	states := tuple.NewSet[int32](len(next))
	states.Add(next)
	for at := int32(0); int(at) < states.Len(); at++ {
		if states.Len() > listedStates {
			return nil
		}
		state := states.At(at)
		for c := range int32(len(p.classes)) {
			if p.left(state, c) != 0 && unmet(state, p.classes[c].pre) < 0 {
				p.apply(state, c, next)
				states.Add(next)
			}
		}
		work.Of(ctx).Spend(work.Units(20 * len(state)))
	}
	return states
}

// leadsOut reports whether a step beyond its budget could lead to a new state.
func (p *projection) leadsOut(ctx context.Context, class int32, states *tuple.Set[int32]) bool {
	next := slices.Clone(states.At(0))
	work.Of(ctx).Spend(work.Units(100 + 4*states.Len()))
	for at := range int32(states.Len()) {
		if state := states.At(at); p.left(state, class) == 0 && unmet(state, p.classes[class].pre) < 0 {
			p.apply(state, class, next)
			if states.Find(next) < 0 {
				return true
			}
		}
	}
	return false
}

// refute returns a minimal part of a condition that holds in none of the states, or nil.
func (p *projection) refute(ctx context.Context, condition []finite.Assignment, states *tuple.Set[int32]) []finite.Assignment {
	holdsNowhere := func(part []finite.Assignment) bool {
		restricted := p.restrict(part)
		work.Of(ctx).Spend(work.Units(100 + 3*states.Len()))
		for at := range int32(states.Len()) {
			if unmet(states.At(at), restricted) < 0 {
				return false
			}
		}
		return true
	}
	part := slices.DeleteFunc(slices.Clone(condition), func(a finite.Assignment) bool { return p.number[a.Var] < 0 })
	if !holdsNowhere(part) {
		return nil
	}
	for i := len(part) - 1; i >= 0; i-- {
		if less := slices.Delete(slices.Clone(part), i, i+1); holdsNowhere(less) {
			part = less
		}
	}
	return part
}
