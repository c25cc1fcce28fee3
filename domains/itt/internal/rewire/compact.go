package rewire

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/tuple"
)

// Compact moves each action of a valid plan to the earliest step that those before it allow.
func (p *Problem) Compact(plan Plan) Plan {
	earliest, sizes := p.earliestSteps(plan), []int{}
	for _, at := range earliest {
		for int(at) >= len(sizes) {
			sizes = append(sizes, 0)
		}
		sizes[at]++
	}
	compact, room := make(Plan, len(sizes)), make([]Action, len(earliest))
	for t, size := range sizes {
		compact[t], room = room[:0:size], room[size:]
	}
	for _, step := range plan {
		for i, a := range step {
			compact[earliest[i]] = append(compact[earliest[i]], a)
		}
		earliest = earliest[len(step):]
	}
	return slices.DeleteFunc(compact, func(step []Action) bool { return len(step) == 0 })
}

// earliestSteps returns one for each action, in the plan's order.
func (p *Problem) earliestSteps(plan Plan) []int32 {
	type use struct{ changed, needed int32 } // the first step after
	actions := plan.Actions()
	links, uses := tuple.NewSet[int32](2), make([]use, 0, 2*actions)
	number := func(l Link) int32 {
		i, isNew := links.Add([]int32{l.A, l.B})
		if isNew {
			uses = append(uses, use{})
		}
		return i
	}
	earliest, touched := make([]int32, 0, actions), make([]int32, p.N)
	var needs []Link
	var needed []int32
	for t, step := range plan {
		for _, a := range step {
			removed, created := number(a.Removes()), number(a.Creates())
			at := max(uses[removed].needed, uses[created].changed)
			needs, needed = a.appendNeeds(needs[:0]), needed[:0]
			for _, l := range needs {
				if l != a.Removes() {
					i := number(l)
					at, needed = max(at, uses[i].changed), append(needed, i)
				}
			}
			if p.tiesBrokers() {
				for _, b := range a.Brokers() {
					at = max(at, min(int32(t), touched[b]))
				}
				for _, b := range a.Brokers() {
					touched[b] = max(touched[b], at+1)
				}
			}
			for _, i := range needed {
				uses[i].needed = max(uses[i].needed, at+1)
			}
			uses[removed], uses[created] = use{at + 1, at + 1}, use{at + 1, at + 1}
			earliest = append(earliest, at)
		}
	}
	return earliest
}
