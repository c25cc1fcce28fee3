package explain

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

func TestNumericExample(t *testing.T) {
	says(t, write(t.Context(), t, solve(t, loadExample(t, "electric-van"), planner.Options{})),
		"An optimal plan: 3 steps, 3 actions, cost 24", "Numbers at the start (charge) = 60",
		"(recharge services) cost 18", "(charge) from 10 to 100",
		"(>= (charge) 70) from (recharge services) in step 2; (charge) = 100",
		"the planning graph only for a classical task", "The flow encoding at horizon 3", "value[(charge), 1]")
}

func TestNumericTasksWithoutAPlanOrABound(t *testing.T) {
	const stall = `(define (domain stall) (:functions (stock) (money))
		(:action sell :precondition (>= (stock) 1) :effect (and (decrease (stock) 1) (increase (money) 2))))`
	for goal, phrases := range map[string][]string{
		"(<= (stock) 2)": {"cost -4", "(sell) cost -2", "No lower bound on the cost is known."},
		"(>= (stock) 5)": {"This task has no plan", "Grounding alone shows"},
	} {
		task := tasktest.Parse(t, stall, "(define (problem p) (:init (= (stock) 4) (= (money) 0)) (:goal "+goal+") (:metric minimize (- (money))))")
		page := write(t.Context(), t, solve(t, task, planner.Options{Search: "gbfs"}))
		says(t, page, phrases...)
		if strings.Contains(page, "-Inf") || strings.Contains(page, "NaN") {
			t.Errorf("the page for %s shows what is no number", goal)
		}
	}
}

// TestNumericCostsAddUp holds the costs on the page against the validator's.
func TestNumericCostsAddUp(t *testing.T) {
	numerictest.Each(t, 8, func(c numerictest.Case) error {
		if c.Cheapest() == numerictest.NoPlan {
			return nil
		}
		run := solve(t, c.Lifted, planner.Options{Search: "bfs"})
		p, err := build(t.Context(), run)
		if err != nil {
			return err
		}
		return checkSum(t, c.Lifted, run.Result.Plan, p.Plan)
	}, numerictest.Full, numerictest.Paying)
}

func checkSum(t *testing.T, task *pddl.Task, plan *pddl.Plan, line *timeline) error {
	want, err := task.ValidateExactly(t.Context(), plan)
	if err != nil {
		return err
	}
	sum := 0.0
	for _, s := range line.Steps.Items {
		for _, a := range s.Actions.Items {
			sum += a.Cost
		}
	}
	if math.Abs(sum-rational.Float(want)) > 1e-9 {
		return fmt.Errorf("the actions cost %v, and the plan %v", sum, want)
	}
	return nil
}
