package anneal

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/planner/internal/numbers/subgoals"
	"github.com/ipplan/ipplan/planner/internal/numbers/walk"
)

const (
	// maxDepth is how deep subgoals nest.
	maxDepth = 8
	// effort is how many means may be looked for, on the way to one run.
	effort = 24
	// maxLooks is how many false literals are compared.
	maxLooks = 4
)

// router finds the way to a run by means-ends analysis.
type router struct {
	walk.Walker
	h       *subgoals.Heuristic
	pending []grounding.Literal // the subgoals, outermost first
	effort  int                 // that is left
}

// carryOut makes a run, and first what it needs whenever it does not apply. It returns how far it came.
func (r *router) carryOut(run walk.Run) (times int32) {
	for times < run.Times {
		if reached := r.reach(r.Task.Actions[run.Action].Pre); !reached {
			break
		}
		more := r.Repeat(walk.Run{Action: run.Action, Times: run.Times - times})
		if times += more; more == 0 {
			break
		}
	}
	return times
}

// reach makes some literals hold together, the most remote first, and reports whether it could.
func (r *router) reach(needed []grounding.Literal) bool {
	for {
		l, means, found := r.mostRemote(needed)
		if !found {
			return r.State.HoldsAll(needed)
		}
		if done := r.pursue(l, means); !done {
			return false
		}
	}
}

func (r *router) mostRemote(needed []grounding.Literal) (l grounding.Literal, means subgoals.Means, found bool) {
	looks := 0
	for _, next := range needed {
		if r.Spent += 3; r.State.Holds(next) || looks == maxLooks {
			continue
		}
		looks++
		if m, exists := r.means(next, needed); exists && (!found || m.Depth > means.Depth) {
			l, means, found = next, m, true
		}
	}
	return l, means, found
}

func (r *router) means(l grounding.Literal, needed []grounding.Literal) (_ subgoals.Means, found bool) {
	if r.effort <= 0 || len(r.pending) == maxDepth || slices.Contains(r.pending, l) {
		return subgoals.Means{}, false
	}
	m, found := r.h.Means(r.State, l, needed)
	r.Spent += r.h.Work()
	return m, found
}

// pursue uses a means to a literal, and reports whether it could.
func (r *router) pursue(l grounding.Literal, means subgoals.Means) bool {
	r.pending, r.effort = append(r.pending, l), r.effort-1
	reached := r.reach(means.Pre)
	r.pending = r.pending[:len(r.pending)-1]
	if !reached || means.Times == 0 {
		return reached
	}
	return r.Repeat(means.Run) > 0
}
