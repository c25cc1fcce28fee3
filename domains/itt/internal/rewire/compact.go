package rewire

import "slices"

// Compact moves each action of a valid plan to the earliest step that those before it allow.
func (p *Problem) Compact(plan Plan) Plan {
	type use struct{ changed, needed int } // the first step after
	uses := make(map[Link]use, 2*p.N)
	touched := make([]int, p.N)
	compact := Plan{}
	for t, step := range plan {
		for _, a := range step {
			needs, removed, created := a.Needs(), a.Removes(), a.Creates()
			at := max(uses[removed].needed, uses[created].changed)
			for _, l := range needs {
				at = max(at, uses[l].changed)
			}
			if p.tiesBrokers() {
				for _, b := range a.Brokers() {
					at = max(at, min(t, touched[b]))
				}
				for _, b := range a.Brokers() {
					touched[b] = max(touched[b], at+1)
				}
			}
			for _, l := range needs {
				uses[l] = use{uses[l].changed, max(uses[l].needed, at+1)}
			}
			uses[removed], uses[created] = use{at + 1, at + 1}, use{at + 1, at + 1}
			for at >= len(compact) {
				compact = append(compact, nil)
			}
			compact[at] = append(compact[at], a)
		}
	}
	return slices.DeleteFunc(compact, func(step []Action) bool { return len(step) == 0 })
}
