// Package lookahead runs as much of a relaxed plan as really works (Vidal, ICAPS 2004).
// On a large and easy task, that covers dozens of actions for the price of one estimate.
package lookahead

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/search/internal/relaxed"
)

const (
	// maxTries is the most achievers that one repair looks at for a step.
	maxTries = 2000
	// maxPending is the most steps among which the next is chosen, so that a long plan takes no quadratic time.
	maxPending = 400
)

// Runner serves one search.
type Runner struct {
	// End is the state after the last run, and Work about what that took.
	End  ground.State
	Work work.Units

	task        *ground.Task
	planner     *relaxed.Planner
	next        ground.State
	steps, todo []relaxed.Step // all, and the first of those that are left
	ready       []int32        // operators
	needed      []int32        // for each literal, by how many of the ready
	actions     []int
}

// New returns a runner for the plans of a planner.
func New(t *ground.Task, planner *relaxed.Planner) *Runner {
	return &Runner{task: t, planner: planner, End: t.Start(), next: t.Start(), needed: make([]int32, 2*len(t.Facts))}
}

// Run returns actions that apply one after another, from the state of the planner's last plan. They are valid until the next call.
func (r *Runner) Run(from ground.State) []int {
	copy(r.End, from)
	r.Work, r.actions, r.todo, r.steps = 0, r.actions[:0], r.todo[:0], append(r.steps[:0], r.planner.Plan...)
	slices.SortStableFunc(r.steps, func(x, y relaxed.Step) int { return cmp.Compare(r.planner.Cost(x.For), r.planner.Cost(y.For)) })
	later := r.steps
	for range r.steps {
		r.todo = slices.DeleteFunc(r.todo, func(s relaxed.Step) bool { return r.holds(s.For) })
		for ; len(later) > 0 && len(r.todo) < maxPending; later = later[1:] {
			if !r.holds(later[0].For) {
				r.todo = append(r.todo, later[0])
			}
		}
		r.Work += work.Units(200 + 25*len(r.todo) + len(r.End) + 8*len(r.task.Rules))
		op := r.gentlest()
		if op < 0 {
			op = r.substitute()
		}
		if op < 0 {
			break
		}
		action := int(r.planner.Actions[op])
		r.task.Apply(r.End, action, r.next)
		r.End, r.next, r.actions = r.next, r.End, append(r.actions, action)
	}
	return r.actions
}

func (r *Runner) holds(prop int32) bool {
	return int(prop) >= len(r.planner.Literals) || r.End.Holds(r.planner.Literals[prop])
}

func (r *Runner) applies(op int32) bool {
	for _, p := range r.planner.Pre.Of(op) {
		if !r.holds(p) {
			return false
		}
	}
	a := r.planner.Actions[op]
	return a >= 0 && r.task.Fits(r.End, int(a))
}

// gentlest returns the first applicable step among those that disable the fewest others, or -1.
func (r *Runner) gentlest() int32 {
	r.ready = r.ready[:0]
	for _, s := range r.todo {
		if r.applies(s.Op) && (len(r.ready) == 0 || r.ready[len(r.ready)-1] != s.Op) {
			r.ready = append(r.ready, s.Op)
		}
	}
	r.Work += work.Units(40 * len(r.ready))
	r.count(1)
	defer r.count(-1)
	best, least := int32(-1), int32(0)
	for _, op := range r.ready {
		a, harm := r.action(op), int32(0)
		for _, l := range a.Effects {
			harm += r.needed[l.Not()]
			if ground.Has(a.Pre, l.Not()) {
				harm--
			}
		}
		if best < 0 || harm < least {
			best, least = op, harm
		}
	}
	return best
}

func (r *Runner) action(op int32) *grounding.Action { return &r.task.Actions[r.planner.Actions[op]] }

func (r *Runner) count(change int32) {
	for _, op := range r.ready {
		for _, l := range r.action(op).Pre {
			r.needed[l] += change
		}
	}
}

// substitute returns an applicable operator that does the job of one of the steps, or -1.
func (r *Runner) substitute() int32 {
	for _, s := range r.todo {
		achievers := r.planner.Achievers(s.For)
		achievers = achievers[:min(len(achievers), maxTries)]
		if i := slices.IndexFunc(achievers, r.applies); i >= 0 {
			r.Work += work.Units(15 * i)
			return achievers[i]
		}
		r.Work += work.Units(15 * len(achievers))
	}
	return -1
}
