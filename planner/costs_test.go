package planner_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

func TestCostsOfEverySizeAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	for seed := range tasktest.Seeds(12) {
		task := tasktest.Cover(t, seed)
		oracle := tasktest.NewOracle(task.Task)
		want, _ := oracle.Cheapest()
		for _, objective := range []planner.Objective{planner.Steps, planner.Cost} {
			err := solveAll(task, oracle, objective, func(r *planner.Result) error {
				return tasktest.Differ("cost", r.Cost, task.CostValue(want))
			})
			if err != nil {
				t.Fatalf("seed %d: %v\n%s", seed, err, task.Text)
			}
		}
	}
}

// stairs must be climbed one at a time, by either of two actions.
func stairs(t *testing.T, n int) *pddl.Task {
	var objects, above strings.Builder
	for i := range n {
		fmt.Fprintf(&objects, " s%d", i+1)
		fmt.Fprintf(&above, " (above s%d s%d)", i, i+1)
	}
	const climb = ":parameters (?a ?b) :precondition (and (on ?a) (above ?a ?b)) :effect (and (not (on ?a)) (on ?b))"
	return tasktest.Parse(t,
		fmt.Sprintf("(define (domain d) (:predicates (on ?s) (above ?a ?b)) (:action hop %s) (:action walk %s))", climb, climb),
		fmt.Sprintf("(define (problem p) (:domain d) (:objects s0%s) (:init (on s0)%s) (:goal (on s%d)))", &objects, &above, n))
}

// No float64 tells these two costs apart.
func TestHookCostsPast53Bits(t *testing.T) {
	for _, options := range modes {
		options.Grounding.Cost = func(operator int, _ []pddl.Object) pddl.Cost { return 1<<55 + 2 - pddl.Cost(operator) }
		result, err := planner.Solve(t.Context(), stairs(t, 3), options)
		if err != nil {
			t.Fatal(err)
		}
		proven := result.Status == planner.Optimal || result.CostBound >= result.Cost
		if plan := fmt.Sprint(result.Plan.Steps); proven && strings.Contains(plan, "hop") {
			t.Errorf("%+v: %s counts as the cheapest plan, but walking is cheaper", options, plan)
		}
	}
}

func TestACostThatOverflowsIsNoPlanAndNoProof(t *testing.T) {
	for _, objective := range []planner.Objective{planner.Steps, planner.Cost} {
		options := planner.Options{Objective: objective, Threads: 1}
		options.Grounding.Cost = func(int, []pddl.Object) pddl.Cost { return 1 << 60 }
		result, err := planner.Solve(t.Context(), stairs(t, 9), options)
		if err != nil || result.Status != planner.Unknown || !strings.Contains(result.Reason, "more than 18 digits") {
			t.Errorf("%s: got %+v and %v, want no answer, with the reason", objective, result, err)
		}
	}
}

// Two of the three jobs fit into a step exactly, and any other two are one byte over.
func TestLargeLoadsAreExact(t *testing.T) {
	task := tasktest.Parse(t, "(define (domain d) (:predicates (done ?j)) (:action run :parameters (?j) :effect (done ?j)))",
		"(define (problem p) (:domain d) (:objects a b c) (:init) (:goal (and (done a) (done b) (done c))))")
	bytes := []int{32_000_000_001, 32_000_000_002, 32_000_000_003}
	for capacity, want := range map[int]int{64_000_000_002: 3, 64_000_000_003: 2, 96_000_000_005: 2, 96_000_000_006: 1} {
		for _, options := range modes {
			options.Grounding.Side = grounding.SideConstraints{
				Limits: []grounding.Limit{{Name: "memory", Max: capacity}},
				Action: func(_ int, args []pddl.Object) []grounding.Load { return []grounding.Load{{Amount: bytes[args[0]]}} },
			}
			result, err := planner.Solve(t.Context(), task, options)
			if err == nil {
				err = cmp.Or(tasktest.Differ("status", result.Status, planner.Optimal), tasktest.Differ("steps bound", result.StepsBound, want))
			}
			if err != nil {
				t.Errorf("capacity %d, %+v: %v", capacity, options, err)
			}
		}
	}
}
