package landmark

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

const (
	// maxParts bounds one explanation. What it has found by then is a start for the next.
	maxParts = 300
	// maxRules is about how many rules all conjunctions may bring.
	maxRules = 200_000
)

// Refuter returns a small part of a condition that some operators cannot make true, or nil if it sees none.
// It must find one in whatever has to hold before one of those operators makes such a part true.
type Refuter func(condition []finite.Assignment) []finite.Assignment

// Learn adds conjunctions with which the relaxation sees that some operators do not reach a goal, and reports whether any is new.
// It works back from the goal, and finds an unreachable part in each condition on the way (Steinmetz and Hoffmann, AIJ 2017).
func (f *Finder) Learn(operators []int32, goal []finite.Assignment, refute Refuter) (learnt bool) {
	t := f.task
	achievers := csr.Build(t.Values(), func(add func(key, item int32)) {
		for _, o := range operators {
			for _, e := range t.Operators[o].Effects {
				add(t.Index(e), o)
			}
		}
	})
	unreached := newConjunctions(t)
	explain := func(condition []finite.Assignment) {
		if len(unreached.within(condition)) > 0 {
			return
		}
		part := f.knownPart(condition, refute)
		if part == nil {
			part = refute(condition)
		}
		if part != nil {
			unreached.add(slices.SortedFunc(slices.Values(part), func(a, b finite.Assignment) int { return cmp.Compare(a.Var, b.Var) }))
		}
	}
	explain(goal)
	for next := 0; next < len(unreached.all) && next < maxParts && f.ctx.Err() == nil; next++ {
		part := unreached.all[next]
		for _, a := range part {
			for _, o := range achievers.Of(t.Index(a)) {
				if condition, possible := unreached.regress(nil, part, &t.Operators[o]); possible {
					explain(condition)
				}
				f.meter.Spend(work.Microsecond)
			}
		}
		if len(part) > 1 && f.conjunctionRules < maxRules && f.conjunctions.add(part) {
			learnt, f.relaxation = true, nil
			for _, a := range part {
				f.conjunctionRules += f.setters[t.Index(a)]
			}
		}
	}
	return learnt
}

// knownPart returns an unreachable part of a condition that needs no new node, or nil.
func (f *Finder) knownPart(condition []finite.Assignment, refute Refuter) []finite.Assignment {
	for i := range condition {
		if part := refute(condition[i : i+1]); part != nil {
			return part
		}
	}
	for _, i := range f.conjunctions.within(condition) {
		if part := f.conjunctions.all[i]; refute(part) != nil {
			return part
		}
	}
	return nil
}
