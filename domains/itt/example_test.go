package itt_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ipplan/ipplan/domains/itt"
)

func ExampleSolve() {
	current, err := itt.NewTopology("current", [][2]string{{"1", "2"}, {"1", "3"}, {"2", "4"}})
	if err != nil {
		log.Fatal(err)
	}
	goal, err := itt.NewTopology("goal", [][2]string{{"1", "2"}, {"1", "3"}, {"3", "4"}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := itt.Solve(context.Background(), current, goal, itt.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status)
	for _, step := range result.Plan.Steps {
		fmt.Println(itt.FormatAction(step[0]))
	}
	// Output:
	// optimal
	// (shift 4 2 1)
	// (shift 4 1 3)
}
