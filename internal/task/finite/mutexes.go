package finite

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/graph"
)

// maxTabulated is the most values for which there is a table of mutexes, which then takes 8 MB.
const maxTabulated = 8000

// tabulateMutexes carries the graph's mutexes over to the values that stand for a literal.
func (t *Task) tabulateMutexes(ctx context.Context, ofPlans *graph.Graph) {
	if t.Values() > maxTabulated {
		return
	}
	type value struct {
		Assignment
		literal grounding.Literal
	}
	var earlier []value
	t.apart = make([]bitset.Set, t.Values())
	for i := range t.apart {
		t.apart[i] = bitset.New(t.Values())
	}
	add := func(p value) {
		work.Of(ctx).Spend(work.Units(6 * len(earlier)))
		for _, q := range earlier {
			if p.Var != q.Var && ofPlans.Mutex(p.literal, q.literal) {
				t.apart[t.Index(p.Assignment)].Add(t.Index(q.Assignment))
				t.apart[t.Index(q.Assignment)].Add(t.Index(p.Assignment))
			}
		}
		earlier = append(earlier, p)
	}
	for v := 0; v < len(t.Variables) && ctx.Err() == nil; v++ {
		facts := t.Variables[v].Facts
		for _, f := range facts {
			add(value{t.of[f], f.True()})
		}
		if len(facts) == 1 {
			add(value{Assignment{int32(v), 1}, facts[0].False()})
		}
	}
}

// Excluded sets into to the indexes of the values that are mutex with some of the assignments.
// It must have room for [Task.Values].
func (t *Task) Excluded(into bitset.Set, assignments []Assignment) {
	clear(into)
	for _, a := range assignments {
		if t.apart != nil {
			into.Or(t.apart[t.Index(a)])
		}
		for i := t.first[a.Var]; i < t.first[a.Var+1]; i++ {
			if i != t.Index(a) {
				into.Add(i)
			}
		}
	}
}

// disambiguate adds to a condition the value of each of some variables for which the mutexes
// leave only one. It reports false if no state of a plan meets the condition.
func (t *Task) disambiguate(condition []Assignment, variables []int32, excluded bitset.Set) (_ []Assignment, possible bool) {
	for known := -1; known != len(condition); {
		known = len(condition)
		t.Excluded(excluded, condition)
		if slices.ContainsFunc(condition, func(a Assignment) bool { return excluded.Has(t.Index(a)) }) {
			return nil, false
		}
		for _, v := range variables {
			left, last := 0, int32(0)
			for i := t.first[v]; i < t.first[v+1] && left < 2; i++ {
				if !excluded.Has(i) {
					left, last = left+1, i-t.first[v]
				}
			}
			if left == 0 {
				return nil, false
			}
			if left == 1 && ValueIn(condition, v) < 0 {
				condition = append(condition, Assignment{v, last})
			}
		}
	}
	return sorted(condition), true
}
