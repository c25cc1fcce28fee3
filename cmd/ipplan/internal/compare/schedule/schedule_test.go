package schedule

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

// TestKeepsEveryAction schedules random walks, which are full of useless actions.
func TestKeepsEveryAction(t *testing.T) {
	tasktest.Each(t, 60, func(random tasktest.Task, _ tasktest.Features) error {
		return scheduleWalk(t, *random.Task)
	})
}

func TestKeepsEveryActionOfANumericTask(t *testing.T) {
	for seed := range tasktest.Seeds(35) {
		domain, problem := numerictest.Text(seed, numerictest.Language(seed%7))
		if err := scheduleWalk(t, *tasktest.Parse(t, domain, problem)); err != nil {
			t.Fatalf("%v\n%s\n%s", err, domain, problem)
		}
	}
}

func scheduleWalk(t *testing.T, task pddl.Task) error {
	task.Goal = &pddl.Formula{Kind: pddl.And}
	walk, dice := &pddl.Plan{}, rand.New(rand.NewPCG(1, 2))
	for range 30 {
		op := task.Operators[dice.IntN(len(task.Operators))]
		call := pddl.Call{Name: op.Name}
		for range op.Params {
			call.Args = append(call.Args, task.Objects[dice.IntN(len(task.Objects))])
		}
		longer := &pddl.Plan{Steps: append(slices.Clone(walk.Steps), []pddl.Call{call})}
		if _, err := task.Validate(t.Context(), longer); err == nil {
			walk = longer
		}
	}
	scheduled, err := Plan(t.Context(), &task, walk)
	if err != nil {
		return errors.Join(err, fmt.Errorf("in %v", walk.Steps))
	}
	return tasktest.Differ("actions", scheduled.Actions(), walk.Actions())
}

func TestGroundsOnlyThePlan(t *testing.T) {
	objects := ""
	for i := range 100 {
		objects += fmt.Sprintf(" o%d", i)
	}
	task := tasktest.Parse(t, `(define (domain huge) (:predicates (on ?x))
		(:action set :parameters (?a ?b ?c ?d ?e ?f) :effect (on ?a)))`,
		`(define (problem p) (:domain huge) (:objects`+objects+`) (:init) (:goal (on o1)))`)
	plan, err := pddl.ParsePlan(pddl.Source{Text: []byte("(set o1 o2 o3 o4 o5 o6) (SET o2 o2 o3 o4 o5 O6)")})
	if err != nil {
		t.Fatal(err)
	}
	if plan, err = Plan(t.Context(), task, plan); err != nil || len(plan.Steps) != 1 || plan.Actions() != 2 {
		t.Errorf("got %v, %v", plan, err)
	}
}
