package landmark

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// pairs is h² for a few operators (Haslum and Geffner, AIPS 2000): the pairs of assignments that they can make true together.
// It knows only those that they or the goal need, and takes all others to be reachable.
type pairs struct {
	task     *finite.Task
	number   []int32      // for each assignment, or -1
	siblings []bitset.Set // for each variable, the numbers of its values
	with     []bitset.Set // for each number
	reached  bitset.Set
}

// LearnPairs learns from each goal, or else from a pair of goals, that h² shows some operators not to reach.
func (f *Finder) LearnPairs(operators []int32) (learnt bool) {
	p := f.findPairs(operators)
	for i := range f.task.Goal {
		if goal := f.task.Goal[i : i+1]; p.refute(goal) != nil {
			learnt = f.Learn(operators, goal, p.refute) || learnt
		}
	}
	return learnt || p.refute(f.task.Goal) != nil && f.Learn(operators, f.task.Goal, p.refute)
}

func (f *Finder) findPairs(operators []int32) *pairs {
	t := f.task
	p := &pairs{task: t, number: slices.Repeat([]int32{-1}, t.Values()), siblings: make([]bitset.Set, len(t.Variables))}
	needed := slices.Clone(t.Goal)
	for _, o := range operators {
		needed = append(needed, t.Operators[o].Pre...)
	}
	var known []finite.Assignment
	for _, a := range needed {
		if p.number[t.Index(a)] < 0 && !f.uncertain[a.Var] {
			p.number[t.Index(a)], known = int32(len(known)), append(known, a)
		}
	}
	p.reached = bitset.New(len(known))
	for i, a := range known {
		if p.siblings[a.Var] == nil {
			p.siblings[a.Var] = bitset.New(len(known))
		}
		p.siblings[a.Var].Add(int32(i))
		if t.Init[a.Var] == a.Value {
			p.reached.Add(int32(i))
		}
	}
	for i := range int32(len(known)) {
		p.with = append(p.with, bitset.New(len(known)))
		if p.reached.Has(i) {
			p.with[i].Or(p.reached)
		}
	}
	after := bitset.New(len(known))
	for changed := true; changed && f.ctx.Err() == nil; {
		changed = false
		for _, o := range operators {
			changed = p.apply(&t.Operators[o], after) || changed
		}
		f.meter.Spend(work.Units(len(operators) * (150 + 20*len(after))))
	}
	return p
}

// apply adds the pairs that an operator makes true, and reports whether any is new.
func (p *pairs) apply(op *finite.Operator, after bitset.Set) (changed bool) {
	copy(after, p.reached)
	for _, a := range op.Pre {
		if i := p.number[p.task.Index(a)]; i >= 0 {
			after.And(p.with[i])
		}
	}
	for _, a := range op.Pre {
		if i := p.number[p.task.Index(a)]; i >= 0 && !after.Has(i) {
			return false
		}
	}
	for _, e := range op.Effects {
		if p.siblings[e.Var] != nil {
			after.AndNot(p.siblings[e.Var])
		}
		if i := p.number[p.task.Index(e)]; i >= 0 {
			after.Add(i)
			p.reached.Add(i)
		}
	}
	for _, e := range op.Effects {
		i := p.number[p.task.Index(e)]
		if i < 0 {
			continue
		}
		fresh := slices.Clone(after)
		fresh.AndNot(p.with[i])
		for j := range fresh.All() {
			p.with[i].Add(j)
			p.with[j].Add(i)
			changed = true
		}
	}
	return changed
}

func (p *pairs) refute(condition []finite.Assignment) []finite.Assignment {
	for k, a := range condition {
		i := p.number[p.task.Index(a)]
		if i >= 0 && !p.reached.Has(i) {
			return []finite.Assignment{a}
		}
		for _, b := range condition[:k] {
			if j := p.number[p.task.Index(b)]; i >= 0 && j >= 0 && !p.with[i].Has(j) {
				return []finite.Assignment{b, a}
			}
		}
	}
	return nil
}
