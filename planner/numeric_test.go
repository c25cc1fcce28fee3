package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

var boundedLanguages = []numerictest.Language{numerictest.Simple, numerictest.Linear, numerictest.Full, numerictest.Nonlinear}

// cheapestAsWritten is brute force on the lifted task, in rationals. It goes on from a state whenever
// it is reached more cheaply. It reports false if that takes too long, as with a cycle that pays.
func cheapestAsWritten(task *pddl.Task) (least *big.Rat, through bool) {
	oracle := numerictest.Oracle{Task: task}
	start := oracle.Start()
	best := map[string]*big.Rat{start.Key(): oracle.Metric(start)}
	for open, seen := []numerictest.World{start}, 0; len(open) > 0; open, seen = open[1:], seen+1 {
		if cost := rational.Sub(oracle.Metric(open[0]), oracle.Metric(start)); oracle.IsGoal(open[0]) && (least == nil || cost.Cmp(least) < 0) {
			least = cost
		}
		if seen > 150 {
			return least, false
		}
		for _, move := range oracle.Moves(open[0]) {
			if move.Atoms == nil {
				continue
			}
			if key, metric := move.Key(), oracle.Metric(move.World); best[key] == nil || metric.Cmp(best[key]) < 0 {
				best[key], open = metric, append(open, move.World)
			}
		}
	}
	return least, true
}

// solveBriefly stops a run that cannot end by itself. No test asks for a proof that takes long.
func solveBriefly(task *pddl.Task, options Options, endless bool) (*Result, error) {
	options.Threads, options.TimeLimit = cmp.Or(options.Threads, 1), time.Minute
	if endless {
		options.TimeLimit = 40 * time.Millisecond
	}
	return Solve(context.Background(), task, options)
}

func agreesOnCost(task *pddl.Task, options Options) error {
	least, through := cheapestAsWritten(task)
	options.Objective = Cost
	result, err := solveBriefly(task, options, !through)
	switch {
	case err != nil:
		return err
	case least != nil && (result.Status == Unsolvable || result.CostBound > rational.Float(least)):
		return fmt.Errorf("%s with the bound %v, but a plan costs %v", result.Status, result.CostBound, least)
	case !through:
		return nil
	case least == nil:
		return tasktest.Differ("the status", result.Status, Unsolvable)
	case result.Status != Optimal || result.Cost != rational.Float(least) || result.CostBound != result.Cost:
		return fmt.Errorf("%s at %v with the bound %v, want %v", result.Status, result.Cost, result.CostBound, least)
	}
	return nil
}

func TestTheLowestCostWithNumbersIsThatOfBruteForce(t *testing.T) {
	numerictest.Each(t, 10, func(c numerictest.Case) error {
		return cmp.Or(agreesOnCost(c.Lifted, Options{Threads: 3}), agreesOnCost(c.Lifted, Options{Without: []string{"ip"}}))
	}, append(boundedLanguages, numerictest.Endless)...)
}

func TestCostsUnderAnyNameAndConditionTakeTheClassicalPath(t *testing.T) {
	t.Parallel()
	for seed := range tasktest.Seeds(60) {
		domain, problem := numerictest.Text(seed, numerictest.Priced)
		task := tasktest.Parse(t, domain, problem)
		if numerictest.Ground(t, task) != nil {
			t.Fatalf("seed %d is still numeric\n%s\n%s", seed, domain, problem)
		}
		_, bySteps := solveBriefly(task, Options{}, false)
		_, lifted := solveBriefly(task, Options{Workers: []string{liftedWidth}}, false)
		if err := cmp.Or(agreesOnCost(task, Options{}), bySteps, lifted); err != nil {
			t.Fatalf("seed %d: %v\n%s\n%s", seed, err, domain, problem)
		}
	}
}

func TestAMetricThatFallsIsBoundedOnlyByAProof(t *testing.T) {
	numerictest.Each(t, 25, func(c numerictest.Case) error {
		if !strings.Contains(c.Text, "(* (x) (total-time))") { // then brute force would need the length in its states
			return agreesOnCost(c.Lifted, Options{})
		}
		result, err := solveBriefly(c.Lifted, Options{Objective: Cost}, true)
		if err == nil && result.Plan != nil && c.Task.MayFall && result.Status != Optimal && !math.IsInf(result.CostBound, -1) {
			return fmt.Errorf("the bound is %v", result.CostBound)
		}
		return err
	}, numerictest.Paying)
}

func agreesOnSteps(c numerictest.Case, options Options) error {
	steps, units := c.Shortest()
	cost := rational.Float(big.NewRat(int64(units), c.Task.Scale))
	result, err := solveBriefly(c.Lifted, options, !c.Complete)
	switch {
	case err != nil:
		return err
	case steps == numerictest.NoPlan && c.Complete:
		return tasktest.Differ("the status", result.Status, Unsolvable)
	case steps == numerictest.NoPlan:
		return nil
	case result.Status == Unsolvable || result.StepsBound > steps:
		return fmt.Errorf("%s with at least %d steps, but a plan has %d", result.Status, result.StepsBound, steps)
	case result.Plan != nil && len(result.Plan.Steps) >= steps && result.CostBound > cost:
		return fmt.Errorf("the bound is %v, but %d steps can cost %v", result.CostBound, steps, cost)
	case c.Complete && (result.Status != Optimal || len(result.Plan.Steps) != steps || result.Cost != cost):
		return fmt.Errorf("%s at %v, want %d steps at %v", result.Status, result.Cost, steps, cost)
	}
	return nil
}

func TestTheFewestStepsWithNumbersAreThoseOfBruteForce(t *testing.T) {
	numerictest.Each(t, 8, func(c numerictest.Case) error {
		if !c.Task.ExactCosts {
			return nil
		}
		return cmp.Or(agreesOnSteps(c, Options{Threads: 3}), agreesOnSteps(c, Options{Workers: []string{"step-search"}}))
	}, append(boundedLanguages, numerictest.Endless)...)
}
