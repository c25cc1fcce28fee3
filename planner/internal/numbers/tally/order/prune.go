package order

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
)

// relaxation sees whether the counts that are left can all be used, if nothing is ever deleted or lowered.
// It takes derived facts and negated comparisons to hold.
type relaxation struct {
	task     *numeric.Task
	literals []grounding.Literal
	goal     []int
	needs    [][]int  // for each count, indexes of literals
	gifts    [][]gift // for each count
	size     work.Units

	missing []float64 // for each literal: by how much it is not yet reached
	waiting []int
}

// gift is how much nearer one use of an action may bring a literal.
type gift struct {
	literal int
	amount  float64
}

func relax(table *change.Table, items []item, goal []grounding.Literal) *relaxation {
	r, index := &relaxation{task: table.Task}, map[grounding.Literal]int{}
	indexes := func(literals []grounding.Literal) (indexes []int) {
		for _, l := range literals {
			if r.task.Logic.Derived(l) || !l.Positive() && r.task.Comparison(l.Fact()) != nil {
				continue
			}
			if _, known := index[l]; !known {
				index[l], r.literals = len(r.literals), append(r.literals, l)
			}
			indexes = append(indexes, index[l])
		}
		return indexes
	}
	r.goal = indexes(goal)
	for _, c := range items {
		r.needs = append(r.needs, indexes(c.pre))
	}
	for _, c := range items {
		var gifts []gift
		give := func(l grounding.Literal, amount float64) {
			if i, needed := index[l]; needed && !slices.Contains(gifts, gift{i, amount}) {
				gifts = append(gifts, gift{i, amount})
			}
		}
		ground.EachEffect(&r.task.Logic.Actions[c.Action], func(l grounding.Literal) { give(l, 1) })
		table.EachRise(c.Action, func(c *numeric.Comparison, rise float64) { give(c.Fact.True(), rise) })
		r.gifts, r.size = append(r.gifts, gifts), r.size+work.Units(2*len(gifts))
	}
	r.missing, r.size = make([]float64, len(r.literals)), r.size+work.Units(8*len(r.literals))
	return r
}

func (r *relaxation) isDeadEnd(ctx context.Context, s numeric.State, items []item) bool {
	for i, l := range r.literals {
		r.missing[i] = r.distance(s, l)
	}
	r.waiting = r.waiting[:0]
	for i := range items {
		if items[i].left > 0 {
			r.waiting = append(r.waiting, i)
		}
	}
	isMissing, spent := func(literal int) bool { return r.missing[literal] > 0 }, r.size
	for before := 0; before != len(r.waiting); {
		before = len(r.waiting)
		spent += work.Units(12 * before)
		r.waiting = slices.DeleteFunc(r.waiting, func(i int) bool {
			if slices.ContainsFunc(r.needs[i], isMissing) {
				return false
			}
			for _, g := range r.gifts[i] {
				r.missing[g.literal] -= g.amount * float64(items[i].left)
			}
			return true
		})
	}
	work.Of(ctx).Spend(spent)
	return len(r.waiting) > 0 || slices.ContainsFunc(r.goal, isMissing)
}

// distance is by how much at least a literal misses being true.
func (r *relaxation) distance(s numeric.State, l grounding.Literal) float64 {
	if s.Holds(l) {
		return 0
	}
	if c := r.task.Comparison(l.Fact()); c != nil && c.IsWholeLinear() {
		if value, size := c.Measure(s.Values); size < numeric.MaxWhole {
			return -value
		}
	}
	return 1
}
