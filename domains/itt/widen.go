package itt

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

const (
	// maxBindings is the largest set of candidate actions that is grounded
	// while there is a plan to improve instead.
	maxBindings = 600_000
	// smallBindings is a set so small that a narrower one is not worth a try.
	smallBindings = 70_000
	// bytesPerBinding is about what a ground action takes, with its share of the planning graph.
	bytesPerBinding = 1_000
)

// widen gives the whole task to the general planner, with one pruning after another.
func (r *run) widen(ctx context.Context, threads int) {
	stages := []Prune{EachPath, AllPaths, None}
	explicit := r.options.Prune != "" && r.options.Prune != Auto
	if explicit {
		stages = []Prune{r.options.Prune}
	}
	arity := 3
	if r.core.Allows(rewire.Move) {
		arity = 4
	}
	all := (*candidates)(nil).size(r.core.N, arity)
	for i, prune := range stages {
		c, last := newCandidates(&r.core, prune), i == len(stages)-1
		size, limit := c.size(r.core.N, arity), r.options.Planner.MemoryLimit
		switch planned := r.ledger.best() != nil; {
		case ctx.Err() != nil:
			return
		case !last && (planned && all <= smallBindings || size > all/2):
		case planned && (size > maxBindings && !explicit || size > grounding.DefaultMaxActions || limit > 0 && size*bytesPerBinding > float64(limit)):
			r.ledger.say(fmt.Sprintf("pruning by %s leaves about %.0f actions, too many to ground", prune, size))
			return
		default:
			if err := r.stage(ctx, prune, c, last, threads); err != nil {
				r.ledger.end(err)
			}
		}
	}
}

// stage runs the general planner under one pruning.
func (r *run) stage(ctx context.Context, prune Prune, c *candidates, last bool, threads int) error {
	best := r.ledger.best()
	o := r.options.Planner
	o.TimeLimit, o.Threads, o.Start = 0, threads, nil
	s := r.spec(r.current, r.goal, nil)
	if r.rules.Domain == nil {
		var known rewire.Plan
		if best != nil {
			known = best.core
		}
		s = r.spec(r.core.Start, r.core.Goal, r.routes(known))
		if !r.shareHorizons(&o, last) {
			return nil
		}
		o.ProofOnly = best != nil // this package's own improver does better
	}
	task, err := r.task(ctx, s)
	if err != nil {
		return err
	}
	bound := bind(task, r.objects)
	o.Grounding = grounding.Options{Prune: bound.prune(c), Cost: s.cost(task, r.core.Cost), Side: bound.side(&r.core)}
	o.Start = r.starting(best, c)
	// Only a task with every action of the real one can prove anything about that.
	whole := c == nil && (r.rules.Domain != nil || len(r.joiners)+len(r.leavers) == 0 && !r.core.Allows(rewire.Exchange))
	objects := map[string]pddl.Object{}
	for o, name := range task.Objects {
		objects[name] = pddl.Object(o)
	}
	o.OnProgress = func(p planner.Progress) {
		if p.Improved {
			r.receive(p, &s, objects)
		}
		r.ledger.relay(p, whole)
	}
	r.ledger.say("planning the whole task, with pruning: " + string(prune))
	finish := r.ledger.stage()
	result, err := planner.Solve(ctx, task, o)
	finish(result, whole, last)
	if best != nil && errors.Is(err, highs.ErrUnavailable) {
		return nil
	}
	return err
}

// shareHorizons leaves the core the steps that appends and detaches do not
// take, and reports whether there are any. A pruned set may hold no plan at
// all, so one that can be widened gets only the horizons in which a plan is likely.
func (r *run) shareHorizons(o *planner.Options, last bool) bool {
	overhead, _ := r.overhead()
	limited := o.MaxHorizon > 0
	if o.MinHorizon = max(o.MinHorizon-overhead, 0); limited {
		if o.MaxHorizon -= overhead; o.MaxHorizon <= 0 {
			return false
		}
	}
	if !last && !limited {
		o.MaxHorizon = max(o.MinHorizon, 1)
		for _, path := range r.core.Paths() {
			o.MaxHorizon = max(o.MaxHorizon, 2*len(path))
		}
	}
	return true
}

// starting returns the best plan as the stage's task has it.
func (r *run) starting(best *entry, c *candidates) *pddl.Plan {
	switch {
	case best == nil:
		return nil
	case r.rules.Domain != nil:
		return renamed(best.plan, func(name string) string {
			if b, known := r.number[name]; known {
				return r.objects[b]
			}
			return name
		})
	case c != nil && slices.ContainsFunc(slices.Concat(best.core...), func(a rewire.Action) bool { return !c.allow(a.Brokers()) }):
		return nil
	}
	return &pddl.Plan{Steps: r.calls(best.core, r.objects, true)}
}

// receive posts a plan of the general planner's.
func (r *run) receive(p planner.Progress, s *spec, objects map[string]pddl.Object) {
	if r.rules.Domain != nil {
		typed := map[string]string{}
		for b, name := range r.objects {
			typed[name] = r.names[b]
		}
		plan := renamed(p.Plan, func(name string) string { return cmp.Or(typed[name], name) })
		r.ledger.post(&entry{plan: plan, steps: len(plan.Steps), cost: p.Cost}, p.Source)
		return
	}
	plan := make(rewire.Plan, len(p.Plan.Steps))
	for t, step := range p.Plan.Steps {
		for _, call := range step {
			args := make([]pddl.Object, len(call.Args))
			for i, name := range call.Args {
				args[i] = objects[name]
			}
			a, _ := s.action(call.Name, args)
			plan[t] = append(plan[t], a)
		}
	}
	r.ledger.offer(plan, p.Source)
}
