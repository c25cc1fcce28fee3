package flow

import (
	"maps"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// Prerequisites returns rows, of at most that many terms together, for groups of operators of which a plan
// uses only one, once. Whichever that is, what it needs has been made before. For each assignment that does not hold at the start:
//
//	Σ count over its producers ≥ Σ count over those of the group that need it
//
// Landmarks say the same, but only with a row for each way of choosing among the preconditions.
func (f *Finder) Prerequisites(terms int) (rows []*linear.Row) {
	t := f.task
	producers := make([][]int32, t.Values())
	for o := range t.Operators {
		for _, e := range possibleEffects(&t.Operators[o]) {
			producers[t.Index(e)] = append(producers[t.Index(e)], int32(o))
		}
	}
	for _, group := range f.usedOnce() {
		needers := map[int32][]int32{}
		for _, o := range group {
			for _, p := range t.Operators[o].Pre {
				// The state equation covers what is used up.
				if t.Init[p.Var] != p.Value && finite.ValueIn(t.Operators[o].Effects, p.Var) < 0 {
					needers[t.Index(p)] = append(needers[t.Index(p)], o)
				}
			}
		}
		for _, p := range slices.Sorted(maps.Keys(needers)) {
			terms -= len(producers[p]) + len(needers[p])
			if terms < 0 {
				return rows
			}
			rows = append(rows, difference(producers[p], needers[p]))
			f.meter.Spend(work.Units(200 + 50*len(rows[len(rows)-1].Vars)))
		}
	}
	return rows
}

// usedOnce has a group for each variable that can leave its initial value only for good, and for each value that cannot be left.
// In the second case, an operator that does nothing else could run again, but no cheapest plan needs it to.
func (f *Finder) usedOnce() (groups [][]int32) {
	for v := range int32(len(f.task.Variables)) {
		if f.uncertain[v] {
			continue
		}
		size, start := f.task.Variables[v].Size(), f.task.Init[v]
		entering, left, leavers, returns := make([][]int32, size), make([]bool, size), []int32(nil), false
		for _, o := range f.changers.Of(v) {
			op := &f.task.Operators[o]
			from, to := finite.ValueIn(op.Pre, v), finite.ValueIn(op.Effects, v)
			for value := range left {
				left[value] = left[value] || int32(value) == from || from < 0 && int32(value) != to
			}
			if from >= 0 || len(op.Effects)+len(op.Conditional) == 1 {
				entering[to] = append(entering[to], o)
			}
			if from == start {
				leavers = append(leavers, o)
			}
			returns = returns || to == start
		}
		if !returns && size > 2 {
			groups = append(groups, leavers)
		}
		for value, group := range entering {
			if !left[value] {
				groups = append(groups, group)
			}
		}
		f.meter.Spend(work.Units((30 + size) * len(f.changers.Of(v))))
	}
	return groups
}

// difference returns the row: Σ plus − Σ minus ≥ 0. Both lists are ascending.
func difference(plus, minus []int32) *linear.Row {
	row, all := &linear.Row{}, slices.Concat(plus, minus)
	slices.Sort(all)
	for _, o := range slices.Compact(all) {
		coef := int32(0)
		if _, has := slices.BinarySearch(plus, o); has {
			coef++
		}
		if _, has := slices.BinarySearch(minus, o); has {
			coef--
		}
		row.Add(o, coef)
	}
	return row
}
