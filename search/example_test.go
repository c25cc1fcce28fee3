package search_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

// Every goal of the bakery takes an action of its own, and none costs less than 1.
// So the number of unmet goals never overestimates there.
func Example_ownHeuristic() {
	ctx := context.Background()
	lifted, err := pddl.Load(ctx, "../testdata/bakery/problem.pddl")
	if err != nil {
		log.Fatal(err)
	}
	task, err := grounding.Ground(ctx, lifted, grounding.Options{})
	if err != nil {
		log.Fatal(err)
	}

	unmet := search.HeuristicFunc(func(s search.State) (h pddl.Cost) {
		for _, goal := range task.Goal {
			if !s.Holds(goal) {
				h++
			}
		}
		return h
	})

	result := search.AStar(ctx, search.NewSpace(task), search.Options{Heuristic: search.Admissible(unmet)})
	fmt.Println(result.Outcome, "cost", lifted.CostValue(result.Cost), "optimal", result.Optimal)
	fmt.Println("initial h", result.InitialH)
	// Output:
	// found cost 10 optimal true
	// initial h 3
}
