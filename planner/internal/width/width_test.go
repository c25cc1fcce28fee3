package width_test

import (
	"fmt"
	"testing"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/lifted"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/planner/internal/width"
)

// The search is stopped again and again, at ever greater intervals, and must lose nothing by that.
func TestItFindsAPlanWhereThereIsOne(t *testing.T) {
	tasktest.Each(t, 8, func(task tasktest.Task, _ tasktest.Features) error {
		search, outcome := width.New(task.Task), width.Stopped
		var actions []lifted.Action
		for allowance := work.Units(1); outcome == width.Stopped; allowance += 100 {
			ctx, cancel := work.Limit(t.Context(), allowance)
			actions, outcome = search.Run(ctx)
			cancel()
		}
		oracle := tasktest.NewOracle(task.Task)
		if plan := lifted.Plan(task.Task, actions); outcome == width.Found && !oracle.Valid(plan) {
			return fmt.Errorf("the plan %v is invalid", plan.Steps)
		}
		_, solvable := oracle.Cheapest()
		return tasktest.Differ("whether a plan is found", outcome == width.Found, solvable)
	})
}

type withoutMemory struct{ work.Tally }

func (*withoutMemory) Hold(int64) bool { return false }

func TestItGoesOnAfterMemoryWasRefused(t *testing.T) {
	var objects string
	for i := range 100 {
		objects += fmt.Sprintf(" o%d", i)
	}
	search := width.New(tasktest.Parse(t, "(define (domain d) (:requirements :adl) (:predicates (on ?x)) (:action set :parameters (?x) :effect (on ?x)))",
		"(define (problem p) (:domain d) (:objects"+objects+") (:init) (:goal (forall (?x) (on ?x))))"))
	if _, outcome := search.Run(work.With(t.Context(), &withoutMemory{})); outcome != width.TooLarge {
		t.Errorf("without memory the outcome is %v", outcome)
	}
	if plan, outcome := search.Run(t.Context()); outcome != width.Found || len(plan) != 100 {
		t.Errorf("with memory the outcome is %v, and the plan %v", outcome, plan)
	}
}
