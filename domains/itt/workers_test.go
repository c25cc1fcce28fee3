package itt_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/planner"
)

func authors(r *planner.Result) (workers []planner.Worker) {
	for _, i := range r.Improvements {
		workers = append(workers, planner.Worker{Name: i.Worker, Kind: i.Kind})
	}
	for _, b := range r.Bounds {
		workers = append(workers, planner.Worker{Name: b.Worker, Kind: b.Kind})
	}
	return workers
}

func TestAnyChoiceOfWorkersIsTruthful(t *testing.T) {
	t.Parallel()
	all := slices.DeleteFunc(slices.Concat(itt.Workers(), planner.Workers()), func(w planner.Worker) bool { return w.Name == "itt-bfs" })
	eachTrial(t, 30, 6, false, func(c *trial) error {
		o := &c.options.Planner
		o.TimeLimit = 100 * time.Millisecond
		var chosen []planner.Worker
		for _, i := range c.Perm(len(all))[:len(all)/2] {
			o.Workers, chosen = append(o.Workers, all[i].Name), append(chosen, planner.Worker{Name: all[i].Name, Kind: all[i].Kind})
		}
		steps, millionths, solvable := oracle{setOf(c.goal), c.options.Rules}.optimum(setOf(c.current), false)
		r, err := itt.Solve(t.Context(), c.current, c.goal, c.options)
		switch {
		case err != nil:
			return err
		case slices.ContainsFunc(authors(r), func(w planner.Worker) bool { return !slices.Contains(chosen, w) }):
			return fmt.Errorf("the authors are %v", authors(r))
		case solvable && (r.Status == planner.Unsolvable || r.StepsBound > steps || r.CostBound > millionths/1e6):
			return fmt.Errorf("%s with the bounds %d and %v, but %d steps at cost %v suffice", r.Status, r.StepsBound, r.CostBound, steps, millionths/1e6)
		case r.Plan == nil:
			return nil
		}
		return c.replay(r.Plan)
	})
}

func generated(t *testing.T, size int, seed int64) (current, goal *itt.Topology) {
	current, goal, err := itt.Generate(itt.Workload{Size: size, ChangeRatio: 0.3, MaxDegree: 5, Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	return current, goal
}

func TestEachImproverBettersTheDescentUnderItsOwnName(t *testing.T) {
	t.Parallel()
	current, goal := generated(t, 40, 1)
	for _, name := range []string{"itt-anneal", "itt-chains", "itt-climb", "itt-parts-sat", "itt-parts-ip"} {
		ctx, cancel := context.WithCancel(t.Context())
		options := planner.Options{Workers: []string{"itt-descent", name}, Threads: 1, TimeLimit: time.Minute, OnProgress: func(p planner.Progress) {
			if p.Worker == name {
				cancel()
			}
		}}
		r, err := itt.Solve(ctx, current, goal, itt.Options{Planner: options})
		cancel()
		if err != nil || len(r.Improvements) < 2 || r.Improvements[1].Worker != name {
			t.Errorf("%s: %+v, %v", name, r, err)
		}
	}
}

func TestOneThreadRepeatsItsAnswer(t *testing.T) {
	t.Parallel()
	current, goal := generated(t, 16, 2)
	history := func() []any {
		r, err := itt.Solve(t.Context(), current, goal, itt.Options{Planner: planner.Options{Threads: 1, Seed: 5}})
		if err != nil {
			t.Fatal(err)
		}
		return []any{r.Status, r.Plan.Steps, authors(r)}
	}
	if first, second := history(), history(); first[0] != planner.Optimal || !reflect.DeepEqual(first, second) {
		t.Errorf("the runs are\n%v\n%v", first, second)
	}
}

func TestAStartingPlanSurvivesAnEndedContext(t *testing.T) {
	current, goal := generated(t, 16, 2)
	first, err := itt.Solve(t.Context(), current, goal, itt.Options{Planner: planner.Options{First: true}})
	if err != nil {
		t.Fatal(err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	r, err := itt.Solve(ended, current, goal, itt.Options{Planner: planner.Options{Start: first.Plan}})
	if err != nil || r.Plan == nil || r.Improvements[0].Worker != "start" || r.StepsBound != first.StepsBound {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestRefusesWorkersThatCannotRun(t *testing.T) {
	current, goal := generated(t, 6, 1)
	for _, o := range []planner.Options{
		{Workers: []string{"itt-clime"}}, {Without: []string{"search", "ip", "sat"}}, {Search: "astar"}, {IPOnly: true, Workers: []string{"itt-climb"}},
	} {
		if _, err := itt.Solve(t.Context(), current, goal, itt.Options{Planner: o}); !errors.Is(err, planner.ErrOptions) {
			t.Errorf("%+v gives %v", o, err)
		}
	}
}
