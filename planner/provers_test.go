package planner_test

import (
	"cmp"
	"fmt"
	"testing"
	"time"

	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/planner"
)

// eachHaulage checks a property on tasks of each language with interchangeable objects, dead ends, free actions and huge costs.
func eachHaulage(t *testing.T, n int, property func(tasktest.Task, *tasktest.Oracle) error) {
	t.Parallel()
	for _, language := range tasktest.Languages {
		for seed := range tasktest.Seeds(n) {
			task := tasktest.Haulage(t, 1000+seed, language.Features)
			if err := property(task, tasktest.NewOracle(task.Task)); err != nil {
				t.Fatalf("%s, seed %d: %v\n%s", language.Name, seed, err, task.Text)
			}
		}
	}
}

// The last team has A* work with the frontiers of the symbolic searches.
func TestEachSearchProvesTheLowestCostByItself(t *testing.T) {
	teams := [][]string{{"abstractions"}, {"astar"}, {"symbolic"}, {"symbolic-potentials"}, {"symbolic", "symbolic-potentials", "astar", "counting-ip"}}
	eachHaulage(t, 4, func(task tasktest.Task, oracle *tasktest.Oracle) error {
		cheapest, solvable := oracle.Cheapest()
		want, status := truth{oracle, solvable, 0, task.CostValue(cheapest)}, planner.Optimal
		if !solvable {
			status = planner.Unsolvable
		}
		for _, team := range teams {
			r, err := planner.Solve(t.Context(), task.Task, planner.Options{Objective: planner.Cost, Workers: team, Threads: 1, TimeLimit: time.Minute})
			if err == nil {
				err = cmp.Or(want.contradicts(r), tasktest.Differ("the status", r.Status, status))
			}
			if err != nil {
				return fmt.Errorf("%v: %w", team, err)
			}
		}
		return nil
	})
}

// Where a longer plan is cheaper, a bound on all plans must not pass for the proof.
func TestBoundsOnAllPlansServeTheFewestSteps(t *testing.T) {
	closed, open := 0, 0
	eachHaulage(t, 6, func(task tasktest.Task, oracle *tasktest.Oracle) error {
		cheapest, solvable := oracle.Cheapest()
		if !solvable {
			return nil
		}
		solve := func(workers ...string) (*planner.Result, error) {
			return planner.Solve(t.Context(), task.Task, planner.Options{Workers: workers, Threads: 1, TimeLimit: time.Minute})
		}
		r, err := solve("horizon-sat", "abstractions", "symbolic")
		if err != nil {
			return err
		}
		exact, err := solve("horizon-sat", "cheapest-sat")
		if err != nil {
			return err
		}
		if r.Status == planner.Optimal {
			closed++
		} else {
			open++
		}
		want := truth{oracle, true, len(exact.Plan.Steps), exact.Cost}
		return cmp.Or(want.contradicts(r), tasktest.Differ("the bound on cost", r.CostBound, task.CostValue(cheapest)))
	})
	if closed == 0 || open == 0 {
		t.Errorf("%d proofs were closed, and %d left open", closed, open)
	}
}
