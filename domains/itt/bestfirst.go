package itt

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ipplan/ipplan/domains/itt/internal/bestfirst"
	"github.com/ipplan/ipplan/domains/itt/internal/replay"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// BestFirst is the paper's baseline: a best-first search with restarts, on one
// core, that takes one shift a step. It returns the plan with the fewest shifts,
// or under [planner.Cost] the cheapest, that it has found when time is up.
// Without a time limit or First, it may run until ctx ends.
//
// It obeys the degree limit, and takes MaxHorizon for its depth limit. It refuses
// other operations, a domain, brokers that join or leave, and the options that
// only an integer program has.
func BestFirst(ctx context.Context, current, goal *Topology, options Options) (*planner.Result, error) {
	current, goal, _ = respelt(current, goal, nil)
	task, err := newReplayTask(current, goal, options.Rules)
	if err != nil {
		return nil, err
	}
	if err := checkBestFirst(task, options); err != nil {
		return nil, err
	}
	costs, err := options.Costs.table(task.Names)
	if err != nil {
		return nil, err
	}
	o, start := options.Planner, time.Now()
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
	}
	ctx, stop := memory.Watch(ctx, o.MemoryLimit)
	defer stop()

	missing, tree := 0, replay.NewTree(len(task.Names), task.Current, 0)
	for _, l := range task.Goal {
		if !tree.Linked(l[0], l[1]) {
			missing++
		}
	}
	result := &planner.Result{Status: planner.Unknown, Objective: o.Objective, StepsBound: min(missing, 1), CostBound: float64(missing)}
	byCost := o.Objective == planner.Cost
	found := func(shifts []bestfirst.Shift) (more bool) {
		plan := shiftPlan(task.Names, shifts)
		if result.Cost, err = Validate(current, goal, plan, options.Rules); err != nil {
			return false
		}
		result.Plan, result.Status = plan, planner.Feasible
		result.Improvements = append(result.Improvements, planner.Improvement{
			Elapsed: time.Since(start), Source: planner.FromSearch, Steps: len(shifts), Actions: len(shifts), Cost: result.Cost,
		})
		if o.OnProgress != nil {
			o.OnProgress(planner.Progress{
				Elapsed: time.Since(start), Plan: plan, Improved: true, Cost: result.Cost,
				StepsBound: result.StepsBound, CostBound: result.CostBound,
			})
		}
		if result.Cost == result.CostBound && (byCost || missing <= 1) {
			result.Status = planner.Optimal
		}
		if o.First || result.Cost == result.CostBound || !byCost && len(shifts) == missing {
			result.Stop = planner.Finished
		}
		return result.Stop == ""
	}

	problem := &bestfirst.Problem{
		N: len(task.Names), Start: task.Current, Goal: task.Goal, MaxDegree: options.MaxDegree, MaxDepth: o.MaxHorizon,
		Cost: func(bestfirst.Shift) int64 { return 1 }, LeastCost: 1,
	}
	if byCost && options.Costs != nil {
		problem.LeastCost = costs.unit
		problem.Cost = func(a bestfirst.Shift) int64 {
			return costs.of(&replay.Change{Brokers: a[:], Removed: []replay.Link{{a[0], a[1]}}, Added: []replay.Link{{a[0], a[2]}}})
		}
	}
	if missing == 0 {
		found(nil)
	} else if o.MaxHorizon == 0 || o.MaxHorizon >= missing {
		bestfirst.Search(ctx, problem, uint64(o.Seed), found)
	}
	if errors.Is(err, ErrInput) { // the plan's cost has too many digits
		return nil, err
	}
	if err != nil {
		return nil, fmt.Errorf("internal error: the search made an invalid plan: %s", err.Error())
	}
	if result.Stop == "" {
		result.Stop, result.Reason = bestFirstStop(context.Cause(ctx))
	}
	result.Elapsed = time.Since(start)
	result.Phases = []planner.Phase{{Name: "search", Duration: result.Elapsed}}
	return result, nil
}

// checkBestFirst refuses what the search cannot obey.
func checkBestFirst(task *replay.Task, options Options) error {
	o := options.Planner
	if err := o.Check(); err != nil {
		return err
	}
	switch {
	case o.IPOnly || o.MinHorizon > 0 || o.Start != nil || options.Prune != "" && options.Prune != Auto && options.Prune != None:
		return fmt.Errorf("%w: best-first search has no integer program, least horizon, pruning or starting plan", planner.ErrOptions)
	case options.Domain != nil || slices.ContainsFunc(options.Operations, func(op Operation) bool { return op != Shift }):
		return fmt.Errorf("%w: best-first search knows no operation but shift", planner.ErrOptions)
	case task.Present < len(task.Names):
		return inputErrorf("best-first search needs the same brokers in both topologies, and %q joins", task.Names[task.Present])
	case slices.Contains(task.Stays, false):
		return inputErrorf("best-first search needs the same brokers in both topologies, and %q leaves", task.Names[slices.Index(task.Stays, false)])
	}
	return nil
}

// shiftPlan gives each shift a step of its own.
func shiftPlan(names []string, shifts []bestfirst.Shift) *pddl.Plan {
	plan := &pddl.Plan{Steps: make([][]pddl.Call, len(shifts))}
	for i, a := range shifts {
		plan.Steps[i] = []pddl.Call{{Name: string(Shift), Args: []string{names[a[0]], names[a[1]], names[a[2]]}}}
	}
	return plan
}

func bestFirstStop(cause error) (stop planner.Stop, reason string) {
	switch {
	case cause == nil:
		return planner.Exhausted, "no sequence of shifts fits the degree limit and the greatest horizon"
	case errors.Is(cause, memory.ErrLimit):
		return planner.OutOfMemory, ""
	case errors.Is(cause, context.DeadlineExceeded):
		return planner.OutOfTime, ""
	}
	return planner.Interrupted, ""
}
