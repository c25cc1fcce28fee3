package pddl_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/ipplan/ipplan/pddl"
)

const lampDomain = `
(define (domain lamps)
  (:predicates (plugged ?lamp) (lit ?lamp))
  (:action plug :parameters (?lamp) :effect (plugged ?lamp))
  (:action light :parameters (?lamp) :precondition (plugged ?lamp) :effect (lit ?lamp)))`

const lampProblem = `
(define (problem evening) (:domain lamps)
  (:objects desk floor)
  (:init (plugged desk))
  (:goal (and (lit desk) (lit floor))))`

func source(name, text string) pddl.Source { return pddl.Source{Name: name, Text: []byte(text)} }

func Example() {
	ctx := context.Background()
	task, err := pddl.Parse(ctx, source("domain.pddl", lampDomain), source("problem.pddl", lampProblem))
	if err != nil {
		log.Fatal(err)
	}
	plan, err := pddl.ParsePlan(source("plan.txt", "0: (light desk)\n0: (plug floor)\n1: (light floor)"))
	if err != nil {
		log.Fatal(err)
	}
	cost, err := task.Validate(ctx, plan)
	if err != nil {
		log.Fatal(err)
	}
	if err := task.WritePlan(os.Stdout, plan, task.CostValue(cost)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ; ipplan plan format 1
	// ; step 1
	// (light desk)
	// (plug floor)
	// ; step 2
	// (light floor)
	// ; cost = 3 (unit cost)
}

func ExampleParse_mistake() {
	problem := `(define (problem p) (:objects desk) (:goal (lit deks)))`
	_, err := pddl.Parse(context.Background(), source("domain.pddl", lampDomain), source("problem.pddl", problem))
	fmt.Println(err)
	// Output:
	// problem.pddl:1:49: unknown object "deks"; did you mean "desk"?
	//     (define (problem p) (:objects desk) (:goal (lit deks)))
	//                                                     ^
}

func ExampleTask_Validate() {
	ctx := context.Background()
	task, err := pddl.Parse(ctx, source("domain.pddl", lampDomain), source("problem.pddl", lampProblem))
	if err != nil {
		log.Fatal(err)
	}
	plan, err := pddl.ParsePlan(source("plan.txt", "(light desk)\n(light floor)"))
	if err != nil {
		log.Fatal(err)
	}
	_, err = task.Validate(ctx, plan)
	fmt.Println(err)
	// Output:
	// plan.txt:2:1: step 2: (light floor): the precondition (plugged floor) is false (see domain.pddl:5:52)
}
