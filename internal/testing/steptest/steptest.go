// Package steptest finds the fewest steps of a ground task by brute force, side constraints included. It is for tests only.
package steptest

import (
	"context"
	"log"
	"slices"
	"sync"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

// Sample is a ground task with its answer. Steps is -1 if it has no plan.
type Sample struct {
	Task  *ground.Task
	Text  string
	Steps int
	Cost  pddl.Cost
}

// EachStep visits every set of actions that can be a step in a state, but the empty one.
func EachStep(task *ground.Task, s ground.State, visit func(step []int)) {
	var applicable []int
	for a := range task.Actions {
		if s.HoldsAll(task.Actions[a].Pre) {
			applicable = append(applicable, a)
		}
	}
	var extend func(step, rest []int)
	extend = func(step, rest []int) {
		for i, a := range rest {
			if larger := append(slices.Clip(step), a); task.CheckStep(s, larger) == nil {
				visit(larger)
				extend(larger, rest[i+1:])
			}
		}
	}
	extend(nil, applicable)
}

// Shortest returns the fewest steps from a state to the goal, or -1, and the least cost at those steps.
func Shortest(task *ground.Task, from ground.State) (steps int, cost pddl.Cost) {
	seen := tuple.NewSet[uint64](len(from))
	seen.Add(from)
	states, costs := []ground.State{from}, []pddl.Cost{0}
	for first := 0; first < len(states); steps++ {
		end := len(states)
		cost = -1
		for i := first; i < end; i++ {
			if states[i].HoldsAll(task.Goal) && (cost < 0 || costs[i] < cost) {
				cost = costs[i]
			}
		}
		if cost >= 0 {
			return steps, cost
		}
		for ; first < end; first++ {
			EachStep(task, states[first], func(step []int) {
				next, paid := task.After(states[first], step), costs[first]+task.Cost([][]int{step})
				if i, isNew := seen.Add(next); isNew {
					states, costs = append(states, next), append(costs, paid)
				} else if int(i) >= end {
					costs[i] = min(costs[i], paid)
				}
			})
		}
	}
	return -1, 0
}

// crowding returns side constraints: few actions may have the same last argument, and a van holds few parcels.
func crowding(task *pddl.Task, seed uint64) grounding.SideConstraints {
	side := grounding.SideConstraints{Limits: make([]grounding.Limit, len(task.Objects))}
	for i := range side.Limits {
		side.Limits[i] = grounding.Limit{Name: task.Objects[i], Max: 1 + int(seed%2)}
	}
	side.Action = func(_ int, args []pddl.Object) []grounding.Load {
		if len(args) == 0 {
			return nil
		}
		return []grounding.Load{{Limit: int(args[len(args)-1]), Amount: 1}}
	}
	side.Atom = func(predicate int, args []pddl.Object) []grounding.Load {
		if task.Predicates[predicate].Name != "in" {
			return nil
		}
		return []grounding.Load{{Limit: int(args[1]), Amount: 1}}
	}
	return side
}

var samples = sync.OnceValue(func() (all []*Sample) {
	for _, language := range tasktest.Languages {
		for seed := range tasktest.Seeds(12) {
			for _, random := range []tasktest.Task{
				tasktest.Random(log.Default(), seed, language.Features), tasktest.Haulage(log.Default(), seed, language.Features),
			} {
				var options grounding.Options
				if seed%3 == 2 {
					options.Side = crowding(random.Task, seed)
				}
				grounded, err := grounding.Ground(context.Background(), random.Task, options)
				if err != nil {
					log.Fatal(err)
				}
				if grounded.Unsolvable == "" {
					s := &Sample{Task: ground.Index(ground.Merge(grounded)), Text: random.Text}
					s.Steps, s.Cost = Shortest(s.Task, s.Task.Start())
					all = append(all, s)
				}
			}
		}
	}
	return all
})

// Each checks a property on random tasks of every language, a third of them with side constraints.
func Each(t *testing.T, property func(*Sample) error) {
	t.Helper()
	for i, s := range samples() {
		if err := property(s); err != nil {
			t.Fatalf("sample %d, with %d limits: %v\n%s", i, len(s.Task.Limits), err, s.Text)
		}
	}
}
