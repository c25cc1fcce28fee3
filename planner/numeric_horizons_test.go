package planner_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/planner"
)

func solveByHorizons(c numerictest.Case, most int) (*planner.Result, error) {
	options := planner.Options{Threads: 1, MaxHorizon: most, Workers: []string{"planning-graph", "horizon-ip"}}
	r, err := planner.Solve(context.Background(), c.Lifted, options)
	if errors.Is(err, optiplan.ErrNoModel) {
		options.Workers = options.Workers[:1]
		return planner.Solve(context.Background(), c.Lifted, options)
	}
	return r, err
}

func TestNumericHorizonsFindTheBestPlan(t *testing.T) {
	t.Parallel()
	numerictest.Each(t, 12, func(c numerictest.Case) error {
		const most = 6
		r, err := solveByHorizons(c, most)
		if err != nil {
			return err
		}
		steps, cost := c.Shortest()
		switch {
		case steps > most:
			return cmp.Or(tasktest.Differ("a plan", r.Plan != nil, false),
				tasktest.Differ("a false proof", steps != numerictest.NoPlan && (r.Status == planner.Unsolvable || r.StepsBound > steps), false))
		case r.Plan == nil:
			return tasktest.Differ("whether a task without a plan is linear in whole numbers", isWhole(c), false)
		}
		return cmp.Or(tasktest.Differ("the status", r.Status, planner.Optimal), tasktest.Differ("the steps", len(r.Plan.Steps), steps),
			tasktest.Differ("the cost", r.Cost, float64(cost)/float64(c.Task.Scale)))
	}, numerictest.Simple, numerictest.Linear, numerictest.Full)
}

func isWhole(c numerictest.Case) bool {
	return !slices.ContainsFunc(c.Task.Fluents, func(f numeric.Fluent) bool { return !f.Whole })
}

func TestNumericHorizonsGiveNoFalseBound(t *testing.T) {
	t.Parallel()
	numerictest.Each(t, 8, func(c numerictest.Case) error {
		r, err := solveByHorizons(c, 3)
		steps, cost := c.Shortest()
		switch {
		case err != nil || steps == numerictest.NoPlan:
			return err
		case r.Status == planner.Unsolvable || r.StepsBound > steps:
			return fmt.Errorf("%s with the bound %d, but there is a plan of %d steps", r.Status, r.StepsBound, steps)
		case !c.Task.MayFall && r.StepsBound == steps && r.CostBound > float64(cost)/float64(c.Task.Scale):
			return fmt.Errorf("the bound %v is above %d units", r.CostBound, cost)
		}
		return nil
	}, numerictest.Endless, numerictest.Nonlinear, numerictest.Paying)
}

func TestNumericHorizonsProveUnboundedRepeats(t *testing.T) {
	t.Parallel()
	const domain = `(define (domain d) (:requirements :fluents) (:predicates (seen)) (:functions (x) (crew) (made))
		(:action up :effect (increase (x) 0.1)) (:action down :effect (decrease (x) 0.3))
		(:action look :precondition (= (x) 700.1) :effect (seen))
		(:action hire :effect (increase (crew) 1)) (:action work :effect (increase (made) (crew))))`
	for goal, want := range map[string][2]int{
		"(= (x) 0.3)":              {1, 3},
		"(= (x) -0.1)":             {1, 3},
		"(and (seen) (< (x) 700))": {3, 7003},
		"(>= (made) 100)":          {2, 20},
	} {
		task := tasktest.Parse(t, domain, "(define (problem p) (:domain d) (:init (= (x) 0) (= (crew) 0) (= (made) 0)) (:goal "+goal+"))")
		r, err := planner.Solve(context.Background(), task, planner.Options{Threads: 1, Workers: []string{"horizon-ip"}})
		if err != nil || r.Status != planner.Optimal || [2]int{len(r.Plan.Steps), int(r.Cost)} != want {
			t.Errorf("%s: got %s at %v, %v; want %v", goal, r.Status, r.Cost, err, want)
		}
	}
}
