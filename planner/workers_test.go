package planner_test

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/planner"
)

// checkCredit returns an error unless each plan and each rise is from a worker that was allowed to run.
func checkCredit(r *planner.Result, allowed func(planner.Worker) bool) error {
	check := func(name string, kind planner.Kind) error {
		known := slices.ContainsFunc(planner.Workers(), func(w planner.Worker) bool { return w.Name == name && w.Kind == kind && allowed(w) })
		return tasktest.Differ(fmt.Sprintf("whether %s (%s) may post", name, kind), known, true)
	}
	var err error
	for _, i := range r.Improvements {
		err = cmp.Or(err, check(i.Worker, i.Kind), tasktest.Differ("from search", i.Source == planner.FromSearch, i.Kind == planner.KindSearch))
	}
	var last planner.Bound
	for _, b := range r.Bounds {
		rose := b.StepsBound >= last.StepsBound && b.CostBound >= last.CostBound && (b.StepsBound > last.StepsBound || b.CostBound > last.CostBound)
		err, last = cmp.Or(err, check(b.Worker, b.Kind), tasktest.Differ("a rise", rose, true)), b
	}
	return cmp.Or(err, tasktest.Differ("the last bound on steps", last.StepsBound, r.StepsBound), tasktest.Differ("the last bound on cost", last.CostBound, r.CostBound))
}

// truth is what brute force says of a task under an objective.
type truth struct {
	*tasktest.Oracle
	solvable bool
	steps    int // 0 under the objective cost
	cost     float64
}

// contradicts returns what a result claims that is not so. It need not claim anything.
func (want truth) contradicts(r *planner.Result) error {
	switch {
	case !want.solvable:
		return tasktest.Differ("a plan", r.Plan != nil, false)
	case r.Status == planner.Unsolvable:
		return fmt.Errorf("it says that there is no plan: %s", r.Reason)
	case r.Plan != nil && !want.Valid(r.Plan):
		return fmt.Errorf("the plan %v is invalid", r.Plan.Steps)
	case r.CostBound > want.cost || r.Objective == planner.Steps && r.StepsBound > want.steps:
		return fmt.Errorf("the bounds %d and %v are above %+v", r.StepsBound, r.CostBound, want)
	case r.Status == planner.Optimal:
		return tasktest.Differ("the cost", r.Cost, want.cost)
	}
	return nil
}

// Each worker runs alone, and beside one that gives it a plan to work on.
func TestNoWorkerContradictsBruteForce(t *testing.T) {
	t.Parallel()
	tasktest.Each(t, 4, func(task tasktest.Task, features tasktest.Features) error {
		oracle := tasktest.NewOracle(task.Task)
		cheapest, solvable := oracle.Cheapest()
		truths := map[planner.Objective]truth{planner.Cost: {oracle, solvable, 0, task.CostValue(cheapest)}}
		if solvable && !features.ADL { // beyond that the oracle's steps may be too many
			steps, cost := oracle.Shortest()
			truths[planner.Steps] = truth{oracle, true, steps, task.CostValue(cost)}
		}
		for objective, want := range truths {
			for i, worker := range planner.Workers() {
				names := []string{worker.Name, "greedy"}[:1+(i+len(task.Text))%2]
				r, err := planner.Solve(t.Context(), task.Task, planner.Options{Objective: objective, Workers: names, Threads: 1, TimeLimit: 50 * time.Millisecond})
				if err == nil {
					err = cmp.Or(want.contradicts(r), checkCredit(r, func(w planner.Worker) bool { return slices.Contains(names, w.Name) }))
				}
				if err != nil {
					return fmt.Errorf("%v for %s: %w", names, objective, err)
				}
			}
		}
		return nil
	})
}

// Four cars on two seats take 7 steps and 11 actions.
func TestAnyOneKindCanBeLeftOut(t *testing.T) {
	for _, kind := range []planner.Kind{planner.KindIP, planner.KindSAT, planner.KindSearch} {
		for _, objective := range []planner.Objective{planner.Steps, planner.Cost} {
			r := solve(t, ferry(t, 4, 2, across), planner.Options{Objective: objective, Without: []string{string(kind)}})
			err := checkCredit(r, func(w planner.Worker) bool { return w.Kind != kind })
			if err != nil || r.Status != planner.Optimal || r.Cost != 11 {
				t.Errorf("without %s, for %s: %s at cost %v; %v", kind, objective, r.Status, r.Cost, err)
			}
		}
	}
}

func TestOneThreadRepeatsEveryPlanAndBound(t *testing.T) {
	for _, objective := range []planner.Objective{planner.Steps, planner.Cost} {
		history := func() []any {
			r := solve(t, ferry(t, 5, 3, across), planner.Options{Objective: objective, Threads: 1, Seed: 7})
			for i := range r.Improvements {
				r.Improvements[i].Elapsed = 0
			}
			for i := range r.Bounds {
				r.Bounds[i].Elapsed = 0
			}
			return []any{r.Status, r.Plan.Steps, r.Improvements, r.Bounds}
		}
		if first, second := history(), history(); first[0] != planner.Optimal || !reflect.DeepEqual(first, second) {
			t.Errorf("%s: the runs are\n%v\n%v", objective, first, second)
		}
	}
}
