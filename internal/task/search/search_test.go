package search

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

func TestSearchesAgreeWithBruteForce(t *testing.T) {
	ctx := context.Background()
	tasktest.Each(t, 60, func(random tasktest.Task, _ tasktest.Features) error {
		cheapest, solvable := tasktest.NewOracle(random.Task).Cheapest()
		grounded, err := grounding.Ground(ctx, random.Task, grounding.Options{})
		if err != nil || grounded.Unsolvable != "" {
			return cmp.Or(err, tasktest.Differ("solvable", false, solvable))
		}
		task := ground.Index(ground.Merge(grounded))
		space := NewSpace(task)
		first, greedy := space.Find(ctx, Greedy{Bound: NoBound, MaxBytes: 1 << 30})
		var bound pddl.Cost
		best, optimal := space.Cheapest(ctx, Optimal{
			Bound: func() pddl.Cost { return NoBound }, OnBound: func(c pddl.Cost) { bound = c }, MaxBytes: 1 << 30,
		})
		if !solvable {
			return cmp.Or(tasktest.Differ("greedy", greedy, Exhausted), tasktest.Differ("A*", optimal, Exhausted))
		}
		landmarks, estimate := space.Landmarks(ctx)
		if max(bound, estimate) > cheapest {
			return fmt.Errorf("the bounds %d and %d are not both within %d", bound, estimate, cheapest)
		}
		for _, landmark := range landmarks {
			if !slices.ContainsFunc(first, func(a int) bool { return slices.Contains(landmark, a) }) {
				return fmt.Errorf("the plan %v misses the landmark %v", first, landmark)
			}
		}
		_, below := space.Find(ctx, Greedy{Bound: cheapest, Costs: true, Weight: 2, MaxBytes: 1 << 30})
		tight, _ := space.Find(ctx, Greedy{Bound: cheapest + 1, Costs: true, Seed: 1, MaxBytes: 1 << 30})
		return cmp.Or(
			task.Check(task.Schedule(task.Shorten(ctx, first))), task.Check(task.Schedule(best)), task.Check(task.Schedule(tight)),
			task.Check(task.Schedule(space.Nearby(ctx, first, 20))),
			tasktest.Differ("the cost by A*", task.Cost([][]int{best}), cheapest),
			tasktest.Differ("the cost under a tight bound", task.Cost([][]int{tight}), cheapest),
			tasktest.Differ("the search below the optimum", below, Exhausted),
		)
	})
}
