package grounding_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

const walking = `(define (domain walking) (:requirements :adl)
  (:predicates (at ?p) (path ?p ?q) (whistled) (open ?p) (key ?p))
  (:action walk :parameters (?p ?q) :precondition (and (at ?p) (or (path ?p ?q) (path ?q ?p)))
    :effect (and (not (at ?p)) (at ?q)))
  (:action unlock :parameters (?p) :precondition (and (at ?p) (key ?p)) :effect (open ?p))
  (:action whistle :effect (whistled)))`

// line is a problem with n places in a row, and one more that no path reaches.
func line(t tasktest.Failer, n int, goal string) *pddl.Task {
	var objects, paths strings.Builder
	for i := range n {
		fmt.Fprintf(&objects, " p%d", i)
		if i > 0 {
			fmt.Fprintf(&paths, " (path p%d p%d)", i-1, i)
		}
	}
	return tasktest.Parse(t, walking, fmt.Sprintf(
		"(define (problem line) (:domain walking) (:objects%s island) (:init (at p0) (key island)%s) (:goal %s))", &objects, &paths, goal))
}

func mustGround(t *testing.T, lifted *pddl.Task, options grounding.Options) *grounding.Task {
	t.Helper()
	task, err := grounding.Ground(context.Background(), lifted, options)
	if err != nil {
		t.Fatal(err)
	}
	return task
}

func actionNames(task *grounding.Task) string {
	var names []string
	for i := range task.Actions {
		names = append(names, task.ActionName(i))
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

func TestKeepsOnlyWhatIsReachableAndRelevant(t *testing.T) {
	task := mustGround(t, line(t, 3, "(at p2)"), grounding.Options{})
	if got, want := actionNames(task), "(walk p0 p1) (walk p1 p0) (walk p1 p2) (walk p2 p1)"; got != want {
		t.Errorf("actions are %s, want %s", got, want)
	}
	if want := (grounding.Removed{StaticFacts: 3, IrrelevantFacts: 1, IrrelevantActions: 1}); task.Removed != want {
		t.Errorf("removed %+v, want %+v", task.Removed, want)
	}
	if len(task.Facts) != 3 || len(task.Groups) != 1 || len(task.Groups[0]) != 3 {
		t.Errorf("facts %v in groups %v, want the three places in one group", task.Facts, task.Groups)
	}
}

// A product of the objects would be 9 million bindings, far past the limit given.
func TestNeverTakesAProductOfObjects(t *testing.T) {
	task := mustGround(t, line(t, 3000, "(forall (?p ?q) (imply (and (path ?p ?q) (at ?p)) (key ?q)))"), grounding.Options{MaxActions: 20_000})
	if len(task.Actions) != 2*2999 {
		t.Errorf("%d actions, want %d", len(task.Actions), 2*2999)
	}
}

func TestHooks(t *testing.T) {
	lifted := line(t, 3, "(at p2)")
	forward := func(args []pddl.Object) bool { return args[0] < args[1] }
	supplied := slices.Values([][]pddl.Object{{0, 1}, {1, 2}, {0, 1}, {0, 2}})
	for _, pruning := range []grounding.Pruning{{Keep: forward}, {Bindings: supplied}} {
		task := mustGround(t, lifted, grounding.Options{
			Prune: map[string]grounding.Pruning{"walk": pruning},
			Cost:  func(_ int, args []pddl.Object) pddl.Cost { return 7 },
		})
		if got, want := actionNames(task), "(walk p0 p1) (walk p1 p2)"; got != want || !task.Pruned || task.Actions[0].Cost != 7 {
			t.Errorf("actions are %s at cost %d, want %s at cost 7, and pruned", got, task.Actions[0].Cost, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	prune := func(name string, args ...pddl.Object) grounding.Options {
		return grounding.Options{Prune: map[string]grounding.Pruning{name: {Bindings: slices.Values([][]pddl.Object{args})}}}
	}
	for name, c := range map[string]struct {
		ctx     context.Context
		options grounding.Options
		want    error
	}{
		"unknown action": {t.Context(), prune("run", 0, 1), grounding.ErrHook},
		"wrong arity":    {t.Context(), prune("walk", 0), grounding.ErrHook},
		"unknown object": {t.Context(), prune("walk", 0, 99), grounding.ErrHook},
		"negative cost":  {t.Context(), grounding.Options{Cost: func(int, []pddl.Object) pddl.Cost { return -1 }}, grounding.ErrHook},
		"unknown limit": {t.Context(), grounding.Options{Side: grounding.SideConstraints{
			Atom: func(int, []pddl.Object) []grounding.Load { return []grounding.Load{{Limit: 3, Amount: 1}} },
		}}, grounding.ErrHook},
		"too large": {t.Context(), grounding.Options{MaxActions: 3}, grounding.ErrTooLarge},
		"cancelled": {cancelled, grounding.Options{}, context.Canceled},
	} {
		if _, err := grounding.Ground(c.ctx, line(t, 3, "(at p2)"), c.options); !errors.Is(err, c.want) {
			t.Errorf("%s: the error is %v, want %v", name, err, c.want)
		}
	}
}

func TestMutexGroupsHoldInEveryState(t *testing.T) {
	tasktest.Each(t, 40, func(random tasktest.Task, _ tasktest.Features) error {
		task, err := grounding.Ground(context.Background(), random.Task, grounding.Options{})
		if err != nil {
			return err
		}
		indexed := ground.Index(task)
		seen := map[string]bool{}
		for todo := []ground.State{indexed.Start()}; len(todo) > 0; todo = todo[1:] {
			s := todo[0]
			if seen[fmt.Sprint(s)] {
				continue
			}
			seen[fmt.Sprint(s)] = true
			for _, group := range task.Groups {
				if held := slices.DeleteFunc(slices.Clone(group), func(f grounding.Fact) bool { return s.Holds(f.False()) }); len(held) > 1 {
					return fmt.Errorf("%s and %s hold together", task.FactName(held[0]), task.FactName(held[1]))
				}
			}
			for a := range task.Actions {
				if s.HoldsAll(task.Actions[a].Pre) {
					todo = append(todo, indexed.After(s, []int{a}))
				}
			}
		}
		return nil
	})
}

func BenchmarkGround(b *testing.B) {
	for _, n := range []int{1_000, 10_000, 100_000} {
		lifted := line(b, n, "(at p1)")
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if _, err := grounding.Ground(context.Background(), lifted, grounding.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
