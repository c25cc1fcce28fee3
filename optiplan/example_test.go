package optiplan_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// The bakery takes 5 steps, if bakers are plenty. With two, it takes a row for each step:
//
//	Σ x(a,t) ≤ 2   over the actions a
func Example_ownRow() {
	ctx := context.Background()
	lifted := must(pddl.Load(ctx, "../testdata/bakery/problem.pddl"))
	task := must(grounding.Ground(ctx, lifted, grounding.Options{}))
	encoder := must(optiplan.NewEncoder(ctx, task, optiplan.Flow))
	model := must(encoder.Encode(ctx, optiplan.Request{Horizon: 6}))

	for step := range model.Horizon {
		var running []optiplan.Term
		for action := range task.Actions {
			if x, exists := model.ActionVar(action, step); exists {
				running = append(running, optiplan.Term{Var: x, Coef: 1})
			}
		}
		model.Program.AddRow(0, 2, running)
	}

	solution := must(model.Solve(ctx))
	fmt.Println(len(solution.Steps), "steps, cost", lifted.CostValue(solution.Cost), "optimal", solution.Optimal)
	// Output: 6 steps, cost 11 optimal true
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
