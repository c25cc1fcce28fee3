package optiplan_test

import (
	"cmp"
	"context"
	"errors"
	"io"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/optiplan"
)

// The first action can never run, which only the ranges show. The level needs 1,500 drips, and a big M of any size.
const (
	tankDomain = `(define (domain tank) (:requirements :fluents) (:predicates (checked)) (:functions (level) (total-cost))
		(:action refill :precondition (< (level) 0) :effect (checked))
		(:action drip :effect (and (increase (level) 0.1) (increase (total-cost) 0.5)))
		(:action check :precondition (>= (level) 150) :effect (and (checked) (increase (total-cost) (level)))))`
	tankProblem = `(define (problem p) (:domain tank) (:init (= (level) 0) (= (total-cost) 0)) (:goal (checked)) (:metric minimize (total-cost)))`
)

func TestANumericModelIsSolvedWithItsImplications(t *testing.T) {
	t.Parallel()
	ctx := context.Background()
	task, err := grounding.Ground(ctx, tasktest.Parse(t, tankDomain, tankProblem), grounding.Options{Numeric: true})
	if err != nil {
		t.Fatal(err)
	}
	encoder, err := optiplan.NewEncoder(ctx, task, optiplan.Flow)
	if err != nil {
		t.Fatal(err)
	}
	solve := func(request optiplan.Request) (*optiplan.Model, *optiplan.Solution, error) {
		model, err := encoder.Encode(ctx, request)
		if err != nil {
			t.Fatal(err)
		}
		solution, err := model.Solve(ctx)
		return model, solution, err
	}
	model, solution, err := solve(optiplan.Request{Horizon: 2})
	if err != nil {
		t.Fatal(err)
	}
	bound, _ := encoder.MinHorizon(ctx)
	_, invalid := task.Lifted.ValidateExactly(ctx, task.Plan(solution.Steps))
	_, _, capped := solve(optiplan.Request{Horizon: 2, MaxRepeats: 1499})
	_, _, short := solve(optiplan.Request{Horizon: 1})
	_, published := optiplan.NewEncoder(ctx, task, optiplan.OptiPlan)
	if err := cmp.Or(invalid,
		tasktest.Differ("the bound", bound, 2),
		tasktest.Differ("optimal", solution.Optimal, true),
		tasktest.Differ("the cost", int64(solution.Cost), 900*model.CostScale()),
		tasktest.Differ("the actions", model.Actions(solution.Values), 1501),
		tasktest.Differ("too few repeats", capped, optiplan.ErrInfeasible),
		tasktest.Differ("too few steps", short, optiplan.ErrInfeasible),
		tasktest.Differ("a file refused", errors.Is(model.WriteLP(io.Discard), optiplan.ErrNoModel), true),
		tasktest.Differ("the published model refused", errors.Is(published, optiplan.ErrNoModel), true),
	); err != nil {
		t.Error(err)
	}
}
