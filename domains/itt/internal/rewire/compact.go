package rewire

import "slices"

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
	uses := newUseTable(p.N + plan.Actions())
	earliest, touched := make([]int32, 0, plan.Actions()), make([]int32, p.N)
	var needs []Link
	var needed []*use
	for t, step := range plan {
		for _, a := range step {
			removed, created := uses.of(a.Removes()), uses.of(a.Creates())
			at := max(removed.needed, created.changed)
			needs, needed = a.appendNeeds(needs[:0]), needed[:0]
			for _, l := range needs {
				u := uses.of(l)
				at, needed = max(at, u.changed), append(needed, u)
			}
			if p.tiesBrokers() {
				for _, b := range a.Brokers() {
					at = max(at, min(int32(t), touched[b]))
				}
				for _, b := range a.Brokers() {
					touched[b] = max(touched[b], at+1)
				}
			}
			for _, u := range needed {
				u.needed = max(u.needed, at+1)
			}
			removed.changed, created.changed, created.needed = at+1, at+1, at+1
			earliest = append(earliest, at)
		}
	}
	return earliest
}

// use has the first steps after a link last changed, and after it was last needed.
type use struct {
	link            Link
	changed, needed int32
}

// useTable is an open-addressed hash table. On large plans it is several times as fast as a map.
type useTable []use

func newUseTable(links int) useTable { return make(useTable, links+links/2+1) }

// of returns the entry of a link, which it adds if need be.
func (t useTable) of(l Link) *use {
	slot := int(l.Slot(len(t)))
	for t[slot].link != l && t[slot].link != (Link{}) {
		slot++
		if slot == len(t) {
			slot = 0
		}
	}
	t[slot].link = l
	return &t[slot]
}
