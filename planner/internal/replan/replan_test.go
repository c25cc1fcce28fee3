package replan_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/replan"
	"github.com/ipplan/ipplan/search"
)

// roundabout returns a long plan: a random walk, and the shortest way on from its end. It is nil if there is none.
func roundabout(t *testing.T, task *ground.Task, random *rand.Rand) (plan []int) {
	state, generator := task.Start(), states.NewGenerator(task)
	for range 12 {
		if actions := generator.Applicable(nil, state); len(actions) > 0 {
			plan = append(plan, actions[random.IntN(len(actions))])
			state = task.After(state, plan[len(plan)-1:])
		}
	}
	rest := *task.Task
	rest.Init = slices.Clone(rest.Init)
	for f, atom := range rest.Facts {
		rest.Init[f] = !atom.Derived && state.Holds(grounding.Fact(f).True())
	}
	if result := search.BreadthFirst(t.Context(), search.NewSpace(&rest), search.Options{}); result.Outcome == search.Found {
		return append(plan, result.Plan...)
	}
	return nil
}

func TestEveryTryIsAPlanAndMostEndAtTheCheapest(t *testing.T) {
	// At most three atoms of one argument may hold.
	crowded := grounding.SideConstraints{Limits: []grounding.Limit{{Name: "room", Max: 3}}, Atom: func(_ int, args []pddl.Object) []grounding.Load {
		return []grounding.Load{{Amount: len(args) % 2}}
	}}
	var tried, cheapest atomic.Int32
	t.Cleanup(func() {
		if tried.Load() < 30 || 10*cheapest.Load() < 9*tried.Load() {
			t.Errorf("%d of %d plans became the cheapest", cheapest.Load(), tried.Load())
		}
	})
	tasktest.Each(t, 15, func(sample tasktest.Task, _ tasktest.Features) error {
		random := rand.New(rand.NewPCG(1, 2))
		for _, side := range []grounding.SideConstraints{{}, crowded} {
			grounded, err := grounding.Ground(t.Context(), sample.Task, grounding.Options{Side: side})
			if err != nil || grounded.Unsolvable != "" {
				return err
			}
			task, improver := ground.Index(grounded), replan.New(random)
			plan := roundabout(t, task, random)
			if plan == nil {
				continue
			}
			for try := 0; try < 10 && len(plan) > 0; try++ {
				next := improver.Try(t.Context(), task, plan)
				if err := task.Check(slices.Collect(slices.Chunk(next, 1))); err != nil || task.Cost([][]int{next}) > task.Cost([][]int{plan}) {
					return fmt.Errorf("%v became %v: %w", plan, next, err)
				}
				plan = next
			}
			if tried.Add(1); task.Cost([][]int{plan}) == search.AStar(t.Context(), search.NewSpace(grounded), search.Options{}).Cost {
				cheapest.Add(1)
			}
		}
		return nil
	})
}
