package itt

import (
	"cmp"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// relay posts on the run's board what the general planner's workers find in one stage, under their names.
type relay struct {
	*run
	gains *board.Gains
	spec  *spec
	ids   map[string]pddl.Object
	// start is the plan that the stage was given, or nil.
	start *posted
	// proves says that the stage's bounds hold for the real task.
	proves bool
}

func newRelay(r *run, w *portfolio.Worker, s *spec, task *pddl.Task, start *posted, proves bool) *relay {
	ids := map[string]pddl.Object{}
	for o, name := range task.Objects {
		ids[name] = pddl.Object(o)
	}
	return &relay{r, w.Gains, s, ids, start, proves}
}

func (r *relay) pass(p planner.Progress) {
	r.board.WorkOn(p.Horizon)
	by := board.Author{Name: p.Worker, Kind: string(p.Kind), Gains: r.gains}
	switch {
	case p.Warning:
		r.board.Warn(p.Message)
	case p.Improved && p.Source == planner.FromStart: // only tidied
		r.passPlan(board.Author{Name: r.start.by.Name, Kind: r.start.by.Kind}, p)
	case p.Improved:
		r.passPlan(by, p)
	case p.Worker != "" && r.proves:
		r.passBounds(by, p)
	case p.Worker == "" && p.Message != "":
		r.board.Say(p.Message)
	}
}

func (r *relay) passBounds(by board.Author, p planner.Progress) {
	r.board.Refute(by, p.StepsBound-1)
	cost := rankOf(p.CostBound / float64(r.unit))
	if p.Plan == nil || r.options.Planner.Objective == planner.Cost {
		r.board.BoundCost(by, cost)
	} else {
		r.board.BoundCostWithin(by, len(p.Plan.Steps), cost)
	}
}

func (r *relay) passPlan(by board.Author, p planner.Progress) {
	if r.rules.Domain != nil {
		typed := map[string]string{}
		for b, name := range r.objects {
			typed[name] = r.names[b]
		}
		r.offerTyped(by, renamed(p.Plan, func(name string) string { return cmp.Or(typed[name], name) }), p.Cost)
		return
	}
	plan := make(rewire.Plan, len(p.Plan.Steps))
	for t, step := range p.Plan.Steps {
		for _, call := range step {
			args := make([]pddl.Object, len(call.Args))
			for i, name := range call.Args {
				args[i] = r.ids[name]
			}
			a, _ := r.spec.action(call.Name, args)
			plan[t] = append(plan[t], a)
		}
	}
	r.offer(by, plan)
}
