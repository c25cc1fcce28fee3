package planner

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

// small makes a task about (x), (y) and (bill), which start at 1, 0 and 0.
func small(t *testing.T, actions, goal, metric string) *pddl.Task {
	if metric != "" {
		metric = "(:metric minimize " + metric + ")"
	}
	return tasktest.Parse(t, "(define (domain d) (:requirements :adl :fluents) (:constants a b c) (:predicates (did ?o) (done)) (:functions (x) (y) (bill)) "+actions+")",
		"(define (problem p) (:domain d) (:init (= (x) 1) (= (y) 0) (= (bill) 0)) (:goal "+goal+") "+metric+")")
}

func TestSmallNumericTasksAreProvenUnderBothObjectives(t *testing.T) {
	t.Parallel()
	const (
		sell   = "(:action sell :parameters (?o) :precondition (not (did ?o)) :effect (and (did ?o) (increase (y) 2.5)))"
		finish = "(:action finish :precondition (and (not (done)) (did a)) :effect (done))"
	)
	for name, test := range map[string]struct {
		actions, goal, metric string
		steps                 int
		atSteps, lowest       float64
	}{
		"repeats share a step": {"(:action drip :effect (increase (y) 0.1))", "(= (y) 0.3)", "", 1, 3, 3},
		"a reader does not":    {"(:action drip :precondition (< (y) 9) :effect (increase (y) 0.1))", "(= (y) 0.3)", "", 3, 3, 3},
		"thirds are exact": {
			"(:action cut :effect (scale-down (x) 3)) (:action add :precondition (< (y) 1) :effect (increase (y) (x)))",
			"(and (= (y) 1) (< (x) 1))", "(total-time)", 2, 2, 2,
		},
		"beyond 2^53": {"(:action double :effect (assign (x) (+ 1 (* 2 (x)))))", "(= (x) 1152921504606846975)", "", 59, 59, 59},
		"a product":   {"(:action w :effect (increase (x) 1)) (:action h :effect (increase (y) 1))", "(>= (* (x) (y)) 12)", "", 1, 6, 6},
		"a profit":    {sell + finish, "(done)", "(- (total-time) (y))", 2, -3.5, -3.5},
		"a cost in thirds that depends on the state": {
			"(:action pay :precondition (< (x) 4) :effect (and (increase (x) 1) (increase (bill) (/ (x) 3))))", "(>= (x) 3)", "(bill)", 2, 1, 1,
		},
		"a fixed cost in thirds": {"(:action pay :effect (and (done) (increase (bill) (/ (x) 3))))", "(done)", "(bill)", 1, 1.0 / 3, 1.0 / 3},
	} {
		for objective, want := range map[Objective]float64{Steps: test.atSteps, Cost: test.lowest} {
			result, err := solveBriefly(small(t, test.actions, test.goal, test.metric), Options{Objective: objective}, false)
			if err != nil {
				t.Fatalf("%s, by %s: %v", name, objective, err)
			}
			if result.Status != Optimal || result.Cost != want || result.CostBound != want || objective == Steps && len(result.Plan.Steps) != test.steps {
				t.Errorf("%s, by %s: %s at %v with the bound %v: %v", name, objective, result.Status, result.Cost, result.CostBound, result.Plan)
			}
		}
	}
}

func TestACostWithoutAUnitIsProvenInRationals(t *testing.T) {
	task := small(t, "(:action pay :precondition (< (x) 8) :effect (and (increase (x) 2) (increase (bill) (/ 1 (x)))))", "(>= (x) 5)", "(bill)")
	result, err := solveBriefly(task, Options{Objective: Cost}, false)
	if err != nil || result.Status != Optimal || result.Cost != 4.0/3 || result.CostBound != 4.0/3 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestAProfitWithoutEndGetsAPlanAndNoBound(t *testing.T) {
	task := small(t, "(:action earn :effect (and (done) (decrease (bill) 1)))", "(done)", "(bill)")
	result, err := Solve(t.Context(), task, Options{Objective: Cost, First: true, Threads: 1})
	if err != nil || result.Status != Feasible || result.Cost >= 0 || !math.IsInf(result.CostBound, -1) || len(result.Warnings) != 1 {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestACostThatLeavesTheCountableAndComesBackIsNoFault(t *testing.T) {
	const actions = `(:action lend :precondition (not (did a)) :effect (and (did a) (increase (y) 1) (decrease (bill) 3e18)))
		(:action repay :precondition (= (y) 1) :effect (and (done) (increase (y) 1) (increase (bill) 2e17)))`
	result, err := solveBriefly(small(t, actions, "(done)", "(bill)"), Options{Workers: []string{greedy}}, false)
	if err != nil || result.Status != Unknown || !strings.Contains(result.Reason, "18 digits") {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestAnEndlessSearchStopsAtItsLimitAndClaimsNothing(t *testing.T) {
	task := small(t, "(:action w :effect (increase (x) 1)) (:action h :effect (increase (y) 1))", "(and (> (y) 0) (= (* (x) (x)) (* 2 (y) (y))))", "")
	result, err := solveBriefly(task, Options{}, true)
	if err != nil || result.Status != Unknown || result.Stop != OutOfTime {
		t.Errorf("got %+v, %v", result, err)
	}
}

func TestAGivenNumericPlanIsImproved(t *testing.T) {
	const actions = "(:action one :effect (and (increase (y) 1) (increase (bill) %s))) (:action three :effect (and (increase (y) 3) (increase (bill) (/ 2 3))))"
	start := &pddl.Plan{Steps: oneByOne([]pddl.Call{{Name: "ONE"}, {Name: "one"}, {Name: "one"}})}
	for goal, want := range map[string]float64{"(>= (y) 3)": 2.0 / 3, "(> (bill) 0)": 0.5} {
		result, err := solveBriefly(small(t, fmt.Sprintf(actions, "0.5"), goal, "(bill)"), Options{Objective: Cost, Start: start}, false)
		if err != nil || result.Status != Optimal || result.Cost != want || result.Improvements[0].Source != FromStart || result.Improvements[0].Cost != 1.5 {
			t.Errorf("%s: got %+v, %v", goal, result, err)
		}
	}
	_, err := solveBriefly(small(t, fmt.Sprintf(actions, "1"), "(>= (y) 4)", ""), Options{Start: start}, false)
	if _, invalid := errors.AsType[*pddl.PlanError](err); !invalid || !strings.Contains(err.Error(), "the left side is 3 and the right side is 4") {
		t.Errorf("got %v, want the plan's fault", err)
	}
}

func TestHooksAndChoicesOnNumericTasks(t *testing.T) {
	task := small(t, "(:action one :effect (increase (y) 1)) (:action three :effect (increase (y) 3))", "(>= (y) 6)", "")
	for name, test := range map[string]struct {
		Options
		status Status
		cost   float64
	}{
		"pruning": {Options{Grounding: grounding.Options{Prune: map[string]grounding.Pruning{"three": {Keep: func([]pddl.Object) bool { return false }}}}}, OptimalPruned, 6},
		"costs":   {Options{Grounding: grounding.Options{Cost: func(op int, _ []pddl.Object) pddl.Cost { return pddl.Cost(1 + 9*op) }}}, Optimal, 6},
		"astar":   {Options{Search: "astar"}, Optimal, 2},
		"gbfs":    {Options{Search: "gbfs"}, Feasible, 2},
		"none":    {Options{Workers: []string{"symbolic"}}, Unknown, 0},
	} {
		test.Objective = Cost
		if result, err := solveBriefly(task, test.Options, false); err != nil || result.Status != test.status || result.Cost != test.cost {
			t.Errorf("%s: got %+v, %v", name, result, err)
		}
	}
	limited := grounding.Options{Side: grounding.SideConstraints{Limits: []grounding.Limit{{Name: "any", Max: 1}}}}
	if _, err := solveBriefly(task, Options{Grounding: limited}, false); !errors.Is(err, grounding.ErrHook) {
		t.Errorf("with side constraints, got %v", err)
	}
}
