package planner_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/planner"
)

// modes are the ways to run the planner that must all give the same optimum.
var modes = []planner.Options{
	{IPOnly: true, Encoding: optiplan.Flow},
	{IPOnly: true, Encoding: optiplan.OptiPlan},
	{Threads: 1},
	{Threads: 3},
	{ProofOnly: true},
}

// solveAll solves a task in each mode, and checks solvability and the plan.
func solveAll(task tasktest.Task, oracle *tasktest.Oracle, objective planner.Objective, check func(*planner.Result) error) error {
	cheapest, solvable := oracle.Cheapest()
	for _, options := range modes {
		options.Objective, options.TimeLimit = objective, time.Minute
		// HiGHS alone can take long to rule out longer plans of nearly the same cost. Its bound must hold all the same.
		mayGiveUp := options.IPOnly && objective == planner.Cost && cheapest > 1000
		if mayGiveUp {
			options.TimeLimit = 2 * time.Second
		}
		result, err := planner.Solve(context.Background(), task.Task, options)
		switch {
		case err != nil:
		case mayGiveUp && result.Stop == planner.OutOfTime:
			err = tasktest.Differ("the least of bound and optimum", min(result.CostBound, task.CostValue(cheapest)), result.CostBound)
		case !solvable && result.Reason == "":
			err = errors.New("there is no reason for having no plan")
		case !solvable:
			err = tasktest.Differ("status", result.Status, planner.Unsolvable)
		case result.Status != planner.Optimal:
			err = fmt.Errorf("status is %s (%s), want optimal", result.Status, result.Reason)
		case !oracle.Valid(result.Plan):
			err = fmt.Errorf("the plan %v is invalid", result.Plan.Steps)
		default:
			err = cmp.Or(tasktest.Differ("cost bound", result.CostBound, result.Cost), check(result))
		}
		if err != nil {
			return fmt.Errorf("%+v: %w", options, err)
		}
	}
	return nil
}

func TestFewestStepsAgreeWithBruteForce(t *testing.T) {
	tasktest.Each(t, 40, func(task tasktest.Task, features tasktest.Features) error {
		oracle := tasktest.NewOracle(task.Task)
		var want [2]int
		return solveAll(task, oracle, planner.Steps, func(r *planner.Result) error {
			got := [2]int{len(r.Plan.Steps), int(math.Round(r.Cost * float64(task.CostScale)))}
			if want == [2]int{} {
				steps, cost := oracle.Shortest()
				// Simplified conditions may allow more in a step, but then every mode must find that.
				if want = [2]int{steps, int(cost)}; features.ADL && cmp.Or(got[0]-want[0], got[1]-want[1]) < 0 {
					want = got
				}
			}
			return cmp.Or(tasktest.Differ("steps and cost", got, want), tasktest.Differ("steps bound", r.StepsBound, got[0]))
		})
	})
}

func TestLowestCostAgreesWithBruteForce(t *testing.T) {
	tasktest.Each(t, 25, func(task tasktest.Task, _ tasktest.Features) error {
		oracle := tasktest.NewOracle(task.Task)
		want, _ := oracle.Cheapest()
		return solveAll(task, oracle, planner.Cost, func(r *planner.Result) error {
			return tasktest.Differ("cost", r.Cost, task.CostValue(want))
		})
	})
}

// Nothing needs (wet), but whether it comes true depends on the order, so the two actions take two steps.
func TestAnEffectThatNothingNeedsStillOrdersItsCondition(t *testing.T) {
	task := tasktest.Task{Task: tasktest.Parse(t, `(define (domain d) (:requirements :adl) (:predicates (wet) (watered) (shut))
		(:action water :effect (and (watered) (when (not (shut)) (wet)))) (:action shut :effect (shut)))`,
		"(define (problem p) (:domain d) (:init) (:goal (and (watered) (shut))))")}
	err := solveAll(task, tasktest.NewOracle(task.Task), planner.Steps, func(r *planner.Result) error {
		return tasktest.Differ("steps", len(r.Plan.Steps), 2)
	})
	if err != nil {
		t.Error(err)
	}
}
