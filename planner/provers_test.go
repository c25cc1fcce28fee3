package planner_test

import (
	"cmp"
	"fmt"
	"testing"
	"time"

	"github.com/ipplan/ipplan/internal/testing/spacetest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/planner"
)

func solveBy(t *testing.T, s *spacetest.Space, objective planner.Objective, workers ...string) *planner.Result {
	r, err := planner.Solve(t.Context(), s.Task.Lifted, planner.Options{Objective: objective, Workers: workers, Threads: 1, TimeLimit: time.Minute})
	if err != nil {
		t.Fatalf("%v: %v\n%s", workers, err, s.Text)
	}
	return r
}

// In the last team, A* also has the frontiers of the symbolic searches.
func TestEachSearchProvesTheLowestCostByItself(t *testing.T) {
	t.Parallel()
	teams := [][]string{{"abstractions"}, {"astar"}, {"symbolic"}, {"symbolic-potentials"}, {"symbolic", "symbolic-potentials", "astar", "counting-ip"}}
	spacetest.Each(t, func(s *spacetest.Space) error {
		teams = append(teams[1:], teams[0])
		r := solveBy(t, s, planner.Cost, teams[0]...)
		if s.Distance[0] == spacetest.DeadEnd {
			return tasktest.Differ(fmt.Sprint("the status from ", teams[0]), r.Status, planner.Unsolvable)
		}
		return cmp.Or(tasktest.Differ(fmt.Sprint("the status from ", teams[0]), r.Status, planner.Optimal),
			tasktest.Differ(fmt.Sprint("the cost from ", teams[0]), r.Cost, s.Task.Lifted.CostValue(s.Distance[0])))
	})
}

// Where a longer plan is cheaper, a bound on all plans must not pass for the proof.
func TestBoundsOnAllPlansServeTheFewestSteps(t *testing.T) {
	t.Parallel()
	statuses := map[planner.Status]int{}
	spacetest.Each(t, func(s *spacetest.Space) error {
		if s.Distance[0] == spacetest.DeadEnd {
			return nil
		}
		r := solveBy(t, s, planner.Steps, "horizon-sat", "abstractions", "symbolic")
		statuses[r.Status]++
		cheapest := s.Task.Lifted.CostValue(s.Distance[0])
		meets := r.StepsBound == len(r.Plan.Steps) && r.Cost == cheapest
		return cmp.Or(tasktest.Differ("the bound on cost", r.CostBound, cheapest), tasktest.Differ("optimal", r.Status == planner.Optimal, meets))
	})
	if statuses[planner.Optimal] < 10 || statuses[planner.Feasible] < 10 {
		t.Errorf("the statuses are %v", statuses)
	}
}
