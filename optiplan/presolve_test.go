package optiplan_test

import (
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/optiplan"
)

// With its probing rule, HiGHS 1.15 calls this task's program for 3 steps infeasible.
const (
	probedDomain = `(define (domain d) (:requirements :adl :action-costs)
 (:constants a b) (:functions (total-cost))
 (:predicates (p) (q) (r) (at ?x) (has ?x) (on ?x ?y) (road ?x ?y))
 (:action act0 :parameters (?x ?y) :precondition (and (at ?x) (not (q)))
  :effect (and (has ?x) (when (or (not (at ?y)) (road ?y b)) (not (q))) (increase (total-cost) 2)))
 (:action act2 :parameters (?x ?y) :precondition (and (at ?y) (not (road ?x ?y)) (at ?x))
  :effect (and (on a ?y) (when (road ?y ?y) (on ?y ?y)) (not (at ?x)) (at ?y) (increase (total-cost) 1)))
 (:action act3 :parameters (?x ?y) :precondition (and (not (has a)) (road ?x ?y) (p))
  :effect (and (q) (when (has a) (at b)) (p)))
 (:action act4 :parameters (?x ?y) :precondition (and (imply (on ?y ?y) (and (at ?y) (not (r)))) (has ?y))
  :effect (and (not (has ?y)) (p) (increase (total-cost) 2))))`
	probedProblem = `(define (problem p) (:domain d) (:init (r) (at a) (at b) (road a b) (road a a))
 (:goal (and (p) (q) (has b))) (:metric minimize (total-cost)))`
)

func TestPresolveKeepsTheShortestPlan(t *testing.T) {
	ctx := t.Context()
	solver, err := highs.Open(ctx, nil)
	if err != nil {
		t.Fatal(err)
	}
	task, _ := grounding.Ground(ctx, tasktest.Parse(t, probedDomain, probedProblem), grounding.Options{})
	encoder, _ := optiplan.NewEncoder(ctx, task, optiplan.OptiPlan)
	model, _ := encoder.Encode(ctx, optiplan.Request{Horizon: 3})
	if got, err := solver.Solve(ctx, (*mip.Model)(model.Program), mip.Options{}); err != nil || got.Status != mip.Optimal {
		t.Errorf("got the status %v and %v, want a plan of 3 steps", got.Status, err)
	}
}
