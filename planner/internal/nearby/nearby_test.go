package nearby_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/planner/internal/nearby"
	"github.com/ipplan/ipplan/search"
)

func TestAPlanStaysValidAndWithEveryStateIsTheCheapest(t *testing.T) {
	tasktest.Each(t, 40, func(random tasktest.Task, _ tasktest.Features) error {
		oracle := tasktest.NewOracle(random.Task)
		cheapest, solvable := oracle.Cheapest()
		grounded, err := grounding.Ground(t.Context(), random.Task, grounding.Options{})
		if err != nil || !solvable {
			return err
		}
		task, first := ground.Index(grounded), search.BreadthFirst(t.Context(), search.NewSpace(grounded), search.Options{})
		few := nearby.Improve(t.Context(), states.NewGenerator(task), first.Plan, 10)
		all := nearby.Improve(t.Context(), states.NewGenerator(task), first.Plan, 1<<20)
		valid := func(plan []int) bool { return oracle.Valid(task.Plan(slices.Collect(slices.Chunk(plan, 1)))) }
		return cmp.Or(
			tasktest.Differ("valid", valid(few) && valid(all), true),
			tasktest.Differ("no dearer", task.Cost([][]int{few}) <= first.Cost, true),
			tasktest.Differ("the cost", task.Cost([][]int{all}), cheapest),
		)
	})
}
