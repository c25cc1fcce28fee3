package planner_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

const ferryDomain = `(define (domain ferry) (:requirements :typing) (:types car bank seat)
  (:predicates (at ?c - car ?b - bank) (aboard ?c - car ?s - seat) (free ?s - seat) (moored ?b - bank) (seated ?c - car))
  (:action sail :parameters (?a ?b - bank) :precondition (moored ?a) :effect (and (moored ?b) (not (moored ?a))))
  (:action board :parameters (?c - car ?b - bank ?s - seat) :precondition (and (at ?c ?b) (moored ?b) (free ?s))
    :effect (and (aboard ?c ?s) (seated ?c) (not (at ?c ?b)) (not (free ?s))))
  (:action land :parameters (?c - car ?b - bank ?s - seat) :precondition (and (aboard ?c ?s) (moored ?b))
    :effect (and (at ?c ?b) (free ?s) (not (aboard ?c ?s)) (not (seated ?c)))))`

func each(n int, format string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, " "+format, i)
	}
	return text.String()
}

// ferry has cars on the near bank, and a goal for each of them.
func ferry(t *testing.T, cars, seats int, goal string) *pddl.Task {
	return tasktest.Parse(t, ferryDomain, fmt.Sprintf(
		"(define (problem p) (:domain ferry) (:objects near far - bank%s - car%s - seat) (:init (moored near)%s%s) (:goal (and%s)))",
		each(cars, "c%d"), each(seats, "s%d"), each(cars, "(at c%d near)"), each(seats, "(free s%d)"), each(cars, goal)))
}

const across = "(at c%d far)"

func solve(t *testing.T, task *pddl.Task, options planner.Options) *planner.Result {
	t.Helper()
	options.TimeLimit = time.Minute
	result, err := planner.Solve(t.Context(), task, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Four cars on two seats take 7 steps and 11 actions.
func TestHorizonsAreReportedTruthfully(t *testing.T) {
	for name, c := range map[string]struct {
		options planner.Options
		status  planner.Status
		stop    planner.Stop
	}{
		"too few steps":       {planner.Options{MaxHorizon: 6}, planner.Unknown, planner.Exhausted},
		"too few, by IP":      {planner.Options{MaxHorizon: 6, IPOnly: true}, planner.Unknown, planner.Exhausted},
		"too few, for cost":   {planner.Options{MaxHorizon: 6, Objective: planner.Cost}, planner.Unknown, planner.Exhausted},
		"just enough":         {planner.Options{MaxHorizon: 7}, planner.Optimal, planner.Finished},
		"skipping ahead":      {planner.Options{MinHorizon: 6, IPOnly: true}, planner.Optimal, planner.Finished},
		"only a proof wanted": {planner.Options{ProofOnly: true}, planner.Optimal, planner.Finished},
		"the first plan":      {planner.Options{First: true}, planner.Feasible, planner.Finished},
	} {
		r := solve(t, ferry(t, 4, 2, across), c.options)
		if r.Status != c.status || r.Stop != c.stop || r.StepsBound > 7 || r.CostBound > 11 {
			t.Errorf("%s: %s, %s, bounds %d and %v; want %s, %s", name, r.Status, r.Stop, r.StepsBound, r.CostBound, c.status, c.stop)
		}
		if r.Status == planner.Optimal && (len(r.Plan.Steps) != 7 || r.Cost != 11) {
			t.Errorf("%s: %d steps at cost %v, want 7 at 11", name, len(r.Plan.Steps), r.Cost)
		}
	}
}

func TestSkippedHorizonsAreNotRefuted(t *testing.T) {
	r := solve(t, ferry(t, 6, 2, across), planner.Options{MinHorizon: 13, IPOnly: true, First: true})
	if r.Status != planner.Feasible || r.StepsBound >= 11 {
		t.Errorf("%s with a bound of %d steps, want feasible, with a bound under the minimum of 11", r.Status, r.StepsBound)
	}
}

func TestCancellingReturnsTheBestPlan(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	r, err := planner.Solve(ctx, ferry(t, 30, 2, across), planner.Options{OnProgress: func(p planner.Progress) {
		if p.Improved {
			cancel(errors.New("enough"))
		}
	}})
	if err != nil || r.Status != planner.Feasible || r.Stop != planner.Interrupted || r.Improvements[0].Source != planner.FromSearch {
		t.Errorf("got %+v, %v; want a feasible plan from search, interrupted", r, err)
	}
}

// There are far too many states to walk, and no two goals exclude each other.
func TestCountingProvesThatSeatsAreTooFew(t *testing.T) {
	for _, options := range []planner.Options{{Threads: 1}, {Threads: 2}, {Threads: 2, First: true}, {IPOnly: true, MaxHorizon: 8}, {Objective: planner.Cost, Threads: 2}} {
		if r := solve(t, ferry(t, 13, 12, "(seated c%d)"), options); r.Status != planner.Unsolvable || !strings.Contains(r.Reason, "action-counting") {
			t.Errorf("%+v: %s: %s", options, r.Status, r.Reason)
		}
	}
}

func TestPruningProvesNothingOfTheWholeTask(t *testing.T) {
	task := ferry(t, 2, 2, across)
	seats := func(names ...string) planner.Options {
		keep := func(args []pddl.Object) bool { return slices.Contains(names, task.Objects[args[2]]) }
		return planner.Options{Grounding: grounding.Options{Prune: map[string]grounding.Pruning{"board": {Keep: keep}}}}
	}
	if r := solve(t, task, seats("s0")); r.Status != planner.OptimalPruned || len(r.Plan.Steps) != 7 || r.StepsBound > 3 {
		t.Errorf("one seat: %s in %d steps with a bound of %d, want optimal-pruned in 7, and a bound within 3", r.Status, len(r.Plan.Steps), r.StepsBound)
	}
	if r := solve(t, task, seats()); r.Status != planner.Unknown || r.Stop != planner.Exhausted || !strings.Contains(r.Reason, "pruning") {
		t.Errorf("no seat: %s, %s: %s", r.Status, r.Stop, r.Reason)
	}
}

func TestImprovesAGivenPlan(t *testing.T) {
	start, err := pddl.ParsePlan(pddl.Source{Name: "plan", Text: []byte(`(board c0 near s0) (sail near far) (land c0 far s0)
		(sail far near) (board c1 near s0) (sail near far) (land c1 far s0)`)})
	if err != nil {
		t.Fatal(err)
	}
	r := solve(t, ferry(t, 2, 2, across), planner.Options{Start: start})
	if first := r.Improvements[0]; first.Source != planner.FromStart || first.Steps != 7 || r.Status != planner.Optimal || len(r.Plan.Steps) != 3 {
		t.Errorf("from %+v to %s in %d steps, want from the given 7 steps to an optimal 3", first, r.Status, len(r.Plan.Steps))
	}
	start.Steps = start.Steps[1:]
	if _, err := planner.Solve(t.Context(), ferry(t, 2, 2, across), planner.Options{Start: start}); !errors.As(err, new(*pddl.PlanError)) {
		t.Errorf("a broken plan gives %v", err)
	}
}

func TestRefusesSenselessOptions(t *testing.T) {
	for _, options := range []planner.Options{
		{Objective: "speed"}, {Encoding: "sat"}, {Threads: -1}, {MinHorizon: 3, MaxHorizon: 2},
		{Workers: []string{"gredy"}}, {Without: []string{""}}, {Search: "dfs"}, {Search: "astar", Heuristic: "h2"}, {Search: "wastar", Weight: -1},
	} {
		if _, err := planner.Solve(t.Context(), ferry(t, 1, 1, across), options); !errors.Is(err, planner.ErrOptions) {
			t.Errorf("%+v gives %v", options, err)
		}
	}
}
