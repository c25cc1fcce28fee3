// Package spacetest has random ground tasks with their whole state spaces, to test a
// heuristic, a pruning or a prover against brute force. It is for tests only.
package spacetest

import (
	"context"
	"log"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

// DeadEnd is the distance of a state from which the goal is out of reach.
const DeadEnd = pddl.Cost(math.MaxInt64)

// Space is a ground task with all its reachable states. The first is the initial state.
type Space struct {
	Task   *ground.Task
	Text   string
	States []ground.State
	Arcs   []Arc
	// Distance is h*: for each state, the least cost to the goal.
	Distance []pddl.Cost
}

// Arc is an action that applies in a state.
type Arc struct{ From, Action, To int }

// Explore walks all states of a task, and finds their distances by Bellman and Ford.
func Explore(task *ground.Task) *Space {
	s := &Space{Task: task, States: []ground.State{task.Start()}}
	numbers := tuple.NewSet[uint64](len(s.States[0]))
	numbers.Add(s.States[0])
	for from := 0; from < len(s.States); from++ {
		s.Distance = append(s.Distance, DeadEnd)
		if s.States[from].HoldsAll(task.Goal) {
			s.Distance[from] = 0
		}
		for a := range task.Actions {
			if s.States[from].HoldsAll(task.Actions[a].Pre) && task.Fits(s.States[from], a) {
				next := task.After(s.States[from], []int{a})
				to, isNew := numbers.Add(next)
				if isNew {
					s.States = append(s.States, next)
				}
				s.Arcs = append(s.Arcs, Arc{from, a, int(to)})
			}
		}
	}
	for changed := true; changed; {
		changed = false
		for _, arc := range slices.Backward(s.Arcs) {
			if rest, cost := s.Distance[arc.To], task.Actions[arc.Action].Cost; rest != DeadEnd && cost+rest < s.Distance[arc.From] {
				s.Distance[arc.From], changed = cost+rest, true
			}
		}
	}
	return s
}

// Variables restates the task over finite-domain variables.
func (s *Space) Variables() *finite.Task {
	ctx := context.Background()
	reachable := graph.New(ctx, s.Task)
	return finite.New(ctx, reachable, reachable.Narrow(ctx))
}

// samples are made once, as that takes longer than most properties.
var samples = sync.OnceValue(func() (all []*Space) {
	for _, language := range tasktest.Languages {
		for seed := range tasktest.Seeds(24) {
			for _, random := range []tasktest.Task{
				tasktest.Random(log.Default(), seed, language.Features), tasktest.Haulage(log.Default(), seed, language.Features),
			} {
				task, err := grounding.Ground(context.Background(), random.Task, grounding.Options{})
				if err != nil {
					log.Fatal(err)
				}
				if task.Unsolvable == "" {
					space := Explore(ground.Index(ground.Merge(task)))
					space.Text, all = random.Text, append(all, space)
				}
			}
		}
	}
	return all
})

// Each checks a property on random tasks of every language, with free actions, huge costs, dead
// ends and interchangeable objects. Some have no plan. The property returns what is wrong, or nil.
func Each(t *testing.T, property func(*Space) error) {
	t.Helper()
	for i, s := range samples() {
		if err := property(s); err != nil {
			t.Fatalf("sample %d: %v\n%s", i, err, s.Text)
		}
	}
}
