package order

import (
	"cmp"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/task/numeric"
)

// findParts numbers the items so that no action touches what one with another number changes.
// If the counts have an order at all, they then have one of the same cost with one part after the other.
func (s *search) findParts() {
	writer := map[int]*item{}
	join := func(it *item, thing int) {
		if other := writer[thing]; other != nil && other.part != it.part {
			from, to := it.part, other.part
			for i := range s.items {
				if s.items[i].part == from {
					s.items[i].part = to
				}
			}
		}
	}
	for i := range s.items {
		s.items[i].part = i
	}
	for i := range s.items {
		s.pattern.eachWritten(s.task, s.items[i].Action, func(thing int) {
			join(&s.items[i], thing)
			writer[thing] = &s.items[i]
		})
	}
	for i := range s.items {
		it := &s.items[i]
		for _, l := range s.task.Actions[it.Action].Needs {
			join(it, int(l.Fact()))
		}
		for _, f := range s.task.Actions[it.Action].Reads {
			join(it, thing(s.task, f))
		}
	}
}

// choices returns the items that apply, of the first part that is not used up.
func (s *search) choices(state numeric.State, last *item) (choices []*item) {
	part := len(s.items)
	for i := range s.items {
		if s.items[i].left > 0 {
			part = min(part, s.items[i].part)
		}
	}
	for i := range s.items {
		if it := &s.items[i]; it.left > 0 && it.part == part && state.HoldsAll(it.pre) {
			choices = append(choices, it)
		}
	}
	slices.SortStableFunc(choices, func(a, b *item) int { return cmp.Compare(s.rank(state, a, last), s.rank(state, b, last)) })
	return choices
}

// rank is low for an action whose readings are as they should be, and then for one that deletes nothing.
func (s *search) rank(state numeric.State, it, last *item) (rank float64) {
	isOff := func(r Reading) bool { return math.Abs(r.Total/float64(it.left)-state.Values[r.Fluent]) > 0.999 }
	if slices.ContainsFunc(it.Readings, isOff) {
		rank += 4
	} else if len(it.Readings) > 0 {
		rank -= 4
	}
	if it.deletes {
		rank += 2
	}
	if s.Evenly {
		rank -= float64(it.left) / float64(it.Times)
	} else if it == last {
		rank--
	}
	return rank
}
