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

func TestATaskTooLargeToGroundGetsAPlanAndNoProof(t *testing.T) {
	tasktest.Each(t, 5, func(task tasktest.Task, _ tasktest.Features) error {
		options := planner.Options{Threads: 1, Grounding: grounding.Options{MaxActions: 1}}
		if _, err := grounding.Ground(t.Context(), task.Task, options.Grounding); err == nil {
			return nil
		}
		r, err := planner.Solve(t.Context(), task.Task, options)
		if err != nil {
			return err
		}
		oracle := tasktest.NewOracle(task.Task)
		if _, solvable := oracle.Cheapest(); !solvable {
			return cmp.Or(tasktest.Differ("the status", r.Status, planner.Unknown), tasktest.Differ("the stop", r.Stop, planner.OutOfMemory))
		}
		return cmp.Or(tasktest.Differ("a valid plan", r.Plan != nil && oracle.Valid(r.Plan), true), tasktest.Differ("bounds", len(r.Bounds), 0))
	})
}

func TestAnEarlyPlanLeadsToTheSameOptimum(t *testing.T) {
	tasktest.Each(t, 5, func(task tasktest.Task, _ tasktest.Features) error {
		options := planner.Options{Threads: 1, Without: []string{"ip"}}
		want, err := planner.Solve(t.Context(), task.Task, options)
		if err != nil || want.Plan == nil {
			return err
		}
		got, err := planner.SolveLiftedFirst(t.Context(), task.Task, options)
		if err != nil {
			return err
		}
		return cmp.Or(tasktest.Differ("the first finder", got.Improvements[0].Worker, "lifted"), tasktest.Differ("the status", got.Status, want.Status),
			tasktest.Differ("the steps", len(got.Plan.Steps), len(want.Plan.Steps)), tasktest.Differ("the cost", got.Cost, want.Cost))
	})
}

// Among the plan's actions (key) always holds, so nothing there keeps enter and shut apart. In the whole task, enter reads (open).
func TestAnEarlyPlanHasNoStepThatTheWholeTaskForbids(t *testing.T) {
	task := tasktest.Parse(t, `(define (domain d) (:requirements :adl) (:predicates (key) (open) (in) (safe))
		(:action enter :precondition (or (key) (open)) :effect (in))
		(:action shut :effect (and (safe) (not (open))))
		(:action run :precondition (in) :effect (and (safe) (not (key)))))`,
		"(define (problem p) (:domain d) (:init (key) (open)) (:goal (and (in) (safe) (not (open)))))")
	r, err := planner.SolveLiftedFirst(t.Context(), task, planner.Options{Objective: planner.Steps, Threads: 1, Without: []string{"ip"}})
	if err != nil || r.Status != planner.Optimal || len(r.Plan.Steps) != 2 {
		t.Errorf("the result is %+v, %v", r, err)
	}
}

// swaps has 40^6 ground actions, and a plan of two.
func swaps(t *testing.T) *pddl.Task {
	var objects, init strings.Builder
	for i := range 40 {
		fmt.Fprintf(&objects, " o%d", i)
		fmt.Fprintf(&init, " (link o%d o%d)", i, (i+1)%40)
	}
	return tasktest.Parse(t, `(define (domain d) (:predicates (link ?x ?y))
		(:action swap :parameters (?a ?b ?c ?d ?e ?f) :precondition (and (link ?a ?b) (link ?c ?d) (link ?e ?f))
		 :effect (and (not (link ?a ?b)) (link ?a ?d))))`,
		"(define (problem p) (:domain d) (:objects"+objects.String()+") (:init"+init.String()+") (:goal (and (link o0 o7) (link o9 o3))))")
}

func TestTheLiftedSearchRunsBesideGrounding(t *testing.T) {
	r, err := planner.Solve(t.Context(), swaps(t), planner.Options{First: true, Threads: 1})
	if err != nil || r.Stop != planner.Finished || r.Improvements[0].Worker != "lifted" || r.Cost != 2 {
		t.Errorf("the result is %+v, %v", r, err)
	}
}

func TestTheLiftedSearchKeepsToTheOptions(t *testing.T) {
	task := swaps(t)
	for name, options := range map[string]planner.Options{
		"without":  {Without: []string{"lifted"}},
		"workers":  {Workers: []string{"greedy"}},
		"ip only":  {IPOnly: true},
		"textbook": {Search: "bfs"},
		"hook":     {Grounding: grounding.Options{Cost: func(int, []pddl.Object) pddl.Cost { return 3 }}},
	} {
		options.Grounding.MaxActions = 10
		if r, err := planner.Solve(t.Context(), task, options); err != nil || r.Plan != nil || r.Stop != planner.OutOfMemory {
			t.Errorf("%s: the result is %+v, %v", name, r, err)
		}
	}
}
