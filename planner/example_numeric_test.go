package planner_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

func Example_numeric() {
	ctx := context.Background()
	task := must(pddl.Load(ctx, "../testdata/electric-van/problem.pddl"))

	_, err := grounding.Ground(ctx, task, grounding.Options{})
	fmt.Println(task.Numeric != nil, errors.Is(err, grounding.ErrNumeric))

	ground := must(grounding.Ground(ctx, task, grounding.Options{Numeric: true}))
	fmt.Println(ground.FluentName(0), "starts at", ground.Numbers.Initial(0).RatString())

	result := must(planner.Solve(ctx, task, planner.Options{Objective: planner.Cost}))
	fmt.Println(result.Status, must(task.ValidateExactly(ctx, result.Plan)).RatString())
	// Output:
	// true true
	// (charge) starts at 60
	// optimal 11
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
