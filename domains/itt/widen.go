package itt

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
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
// Unless it is alone it takes one core, and leaves the others to improving.
func (r *run) widen(ctx context.Context, w *portfolio.Worker, alone bool) {
	threads := 1
	if alone {
		threads = r.options.Planner.Threads
	}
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
		switch planned := r.board.Now().Best != nil; {
		case ctx.Err() != nil:
			return
		case !last && (planned && all <= smallBindings || size > all/2):
		case planned && (size > maxBindings && !explicit || size > grounding.DefaultMaxActions || limit > 0 && size*bytesPerBinding > float64(limit)):
			r.board.Say(fmt.Sprintf("pruning by %s leaves about %.0f actions, too many to ground", prune, size))
			return
		default:
			if err := r.solveStage(ctx, w, prune, c, last, threads); err != nil {
				r.board.End(err)
			}
		}
	}
}

// solveStage runs the general planner under one pruning.
func (r *run) solveStage(ctx context.Context, w *portfolio.Worker, prune Prune, c *candidates, last bool, threads int) error {
	var best *posted
	if p := r.board.Now().Best; p != nil {
		best = dataOf(p)
	}
	o, _ := generalChoice(r.options.Planner)
	o.TimeLimit, o.Threads, o.Start = 0, threads, nil
	s := r.spec(r.current, r.goal, nil)
	if r.rules.Domain == nil {
		var known rewire.Plan
		if best != nil {
			known = best.core
		}
		s = r.spec(r.core.Start, r.core.Goal, r.routes(known))
		if r.noRoom() {
			return nil
		}
		r.shareHorizons(&o, last)
		o.ProofOnly = best != nil && (w.Chosen(climb) || o.ProofOnly) // this package's own improver does better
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
	o.OnProgress = newRelay(r, w, &s, task, best, whole).pass
	r.board.Say("planning the whole task, with pruning: " + string(prune))
	r.stages.run(func() stage {
		ended := stage{whole: whole}
		ended.Result, err = planner.Solve(ctx, task, o)
		if err == nil {
			ended.optimum = r.optimumOf(ended.Result)
			if last && (ended.optimum != nil || r.board.Now().Best == nil) {
				r.board.End(board.ErrExhausted) // the widest set of actions is settled
			}
		}
		return ended
	})
	if best != nil && errors.Is(err, highs.ErrUnavailable) {
		return nil
	}
	return err
}

// optimumOf measures the general planner's plan, if it has proven that best.
func (r *run) optimumOf(result *planner.Result) *board.Plan {
	switch {
	case result.Status != planner.Optimal && result.Status != planner.OptimalPruned:
		return nil
	case r.rules.Domain != nil:
		return &board.Plan{Steps: len(result.Plan.Steps), Cost: rankOf(result.Cost)}
	}
	return r.measure(len(result.Plan.Steps), int64(result.Cost))
}

// noRoom reports whether the appends and detaches take all of the greatest horizon.
func (r *run) noRoom() bool {
	overhead, _ := r.overhead()
	limit := r.options.Planner.MaxHorizon
	return 0 < limit && limit <= overhead
}

// shareHorizons leaves the core the steps that appends and detaches do not take. A pruned set may
// hold no plan at all, so one that can be widened gets only the horizons in which a plan is likely.
func (r *run) shareHorizons(o *planner.Options, last bool) {
	overhead, _ := r.overhead()
	o.MinHorizon = max(o.MinHorizon-overhead, 0)
	switch {
	case o.MaxHorizon > 0:
		o.MaxHorizon -= overhead
	case !last:
		o.MaxHorizon = max(o.MinHorizon, 1)
		for _, length := range r.core.Paths().Lengths() {
			o.MaxHorizon = max(o.MaxHorizon, 2*(length+1))
		}
	}
}

// starting returns the best plan as the stage's task has it.
func (r *run) starting(best *posted, c *candidates) *pddl.Plan {
	switch {
	case best == nil:
		return nil
	case r.rules.Domain != nil:
		return renamed(best.typed, func(name string) string {
			if b, known := r.number.Find(name); known {
				return r.objects[b]
			}
			return name
		})
	case c != nil && slices.ContainsFunc(slices.Concat(best.core...), func(a rewire.Action) bool { return !c.allow(a.Brokers()) }):
		return nil
	}
	return &pddl.Plan{Steps: r.calls(best.core, r.objects, true)}
}
