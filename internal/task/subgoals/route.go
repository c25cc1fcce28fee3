package subgoals

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/walk"
)

const (
	// maxDepth is how deep subgoals nest.
	maxDepth = 8
	// effort is how many means may be tried in one call.
	effort = 24
	// maxLooks is how many false literals are compared.
	maxLooks = 4
)

// Router is a walker that finds its way by means-ends analysis (Newell and Simon 1963). It never backtracks:
// where it fails, it is left somewhere on the way.
type Router struct {
	walk.Walker
	h       *Heuristic
	pending []grounding.Literal // the subgoals, outermost first
	ahead   []walk.Run          // those that are to come
	effort  int                 // that is left
}

// NewRouter returns one in the initial state. It prefers what the heuristic takes to be cheap.
func (h *Heuristic) NewRouter() Router { return Router{Walker: walk.New(h.task), h: h} }

// Carry makes the first of some runs, once it has found the way to where that applies, and returns how far it came.
// What it fetches for that run, it fetches for the others too.
func (r *Router) Carry(runs []walk.Run) (times int32) {
	r.effort, r.ahead = effort, runs
	if reached := r.reach(r.Task.Actions[runs[0].Action].Pre); !reached {
		return 0
	}
	return r.Repeat(runs[0])
}

// Approach works on the most remote of some literals that is false, and reports whether it has made a run for it.
func (r *Router) Approach(needed []grounding.Literal) bool {
	r.effort, r.ahead = effort, nil
	runs := len(r.Way)
	l, m, found := r.mostRemote(needed)
	return found && r.pursue(l, m) && len(r.Way) > runs
}

// Substitute makes a run that applies and helps with a goal that an action is for. It reports whether there is one.
func (r *Router) Substitute(action int32) bool {
	op := &r.h.operators[action]
	serves := func(l grounding.Literal) bool {
		if !r.h.isGoal.Has(int32(l)) || r.State.Holds(l) {
			return false
		}
		r.h.look(r.State)
		o, times := r.h.bestThatApplies(l, nil)
		r.Spent += r.h.spent
		return o != none && r.Repeat(r.h.meansOf(trail{first: o, times: times}).Run) > 0
	}
	return slices.ContainsFunc(op.effects, serves) ||
		slices.ContainsFunc(op.helps, func(i influence) bool { return serves(grounding.Literal(i.condition)) })
}

func (r *Router) reach(needed []grounding.Literal) bool {
	for {
		l, m, found := r.mostRemote(needed)
		if !found {
			return r.State.HoldsAll(needed)
		}
		if done := r.pursue(l, m); !done {
			return false
		}
	}
}

// mostRemote picks the literal to work on first, since the way to it would undo the others.
func (r *Router) mostRemote(needed []grounding.Literal) (l grounding.Literal, best means, found bool) {
	if r.effort <= 0 || len(r.pending) == maxDepth {
		return l, best, false
	}
	looks := 0
	for _, next := range needed {
		if r.Spent += 3; r.State.Holds(next) || looks == maxLooks {
			continue
		}
		if slices.Contains(r.pending, next) {
			return l, best, false
		}
		m, exists := r.h.meansTo(r.State, next, needed)
		looks, r.Spent = looks+1, r.Spent+r.h.spent
		if exists && (!found || m.depth > best.depth) {
			l, best, found = next, m, true
		}
	}
	return l, best, found
}

// pursue uses a means to a literal, and reports whether it could.
func (r *Router) pursue(l grounding.Literal, m means) bool {
	r.pending, r.effort = append(r.pending, l), r.effort-1
	reached := r.reach(m.pre)
	r.pending = r.pending[:len(r.pending)-1]
	if !reached || m.Times == 0 {
		return reached
	}
	if len(r.pending) == 0 {
		m.Times = max(m.Times, r.timesAhead(l, m.Action))
	}
	return r.Repeat(m.Run) > 0
}

// timesAhead returns how often an action must run so that a comparison lasts through the runs ahead that use it up, or 0.
func (r *Router) timesAhead(l grounding.Literal, action int32) int32 {
	c := &r.h.conditions[l]
	gain := func(action int32) float64 {
		r.Spent += 15
		return orZero(c.constantGain(r.h.operators[action].updates))
	}
	if c.sum == nil || len(r.ahead) == 0 || gain(r.ahead[0].Action) >= 0 || gain(action) <= 0 {
		return 0
	}
	value := c.value(r.State.Values) - gain(r.ahead[0].Action) // it need not hold after the last
	for _, run := range r.ahead {
		if gain(run.Action) > 0 {
			break
		}
		value += float64(run.Times) * gain(run.Action)
	}
	return int32(min(c.repeats(value, gain(action)), walk.MaxTimes))
}
