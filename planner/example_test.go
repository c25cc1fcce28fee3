package planner_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

func Example() {
	ctx := context.Background()
	task, err := pddl.Load(ctx, "../testdata/bakery/domain.pddl", "../testdata/bakery/problem.pddl")
	if err != nil {
		log.Fatal(err)
	}
	solve := func(hooks grounding.Options) {
		result, err := planner.Solve(ctx, task, planner.Options{Grounding: hooks})
		if err != nil {
			log.Fatal(err)
		}
		if result.Plan == nil {
			log.Fatal(result.Reason)
		}
		fmt.Printf("%s: %d steps, cost %v\n", result.Status, len(result.Plan.Steps), result.Cost)
	}
	solve(grounding.Options{})

	// A pruning hook: (put-in ?loaf ?oven) is tried with the left oven only.
	leftOnly := func(args []pddl.Object) bool { return task.Objects[args[1]] == "left" }
	solve(grounding.Options{Prune: map[string]grounding.Pruning{"put-in": {Keep: leftOnly}}})

	// A side constraint: there is one baker, and only heating needs none.
	solve(grounding.Options{Side: grounding.SideConstraints{
		Limits: []grounding.Limit{{Name: "bakers", Max: 1}},
		Action: func(operator int, _ []pddl.Object) []grounding.Load {
			if task.Operators[operator].Name == "heat" {
				return nil
			}
			return []grounding.Load{{Limit: 0, Amount: 1}}
		},
	}})

	// Output:
	// optimal: 5 steps, cost 11
	// optimal-pruned: 7 steps, cost 10
	// optimal: 9 steps, cost 10
}
