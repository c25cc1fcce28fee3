package symmetry_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/symmetry"
	"github.com/ipplan/ipplan/internal/testing/spacetest"
	"github.com/ipplan/ipplan/internal/testing/steptest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

func image(g symmetry.Generator, s ground.State) ground.State {
	next := slices.Clone(s)
	for _, m := range g.Facts {
		next.Set(grounding.Fact(m.To).Is(s.Holds(grounding.Fact(m.From).True())))
	}
	return next
}

// orbit returns the states of an orbit, as text.
func orbit(group *symmetry.Group, s ground.State) map[string]bool {
	seen := map[string]bool{fmt.Sprint(s): true}
	for todo := []ground.State{s}; len(todo) > 0; todo = todo[1:] {
		for _, g := range group.Generators {
			if next := image(g, todo[0]); !seen[fmt.Sprint(next)] {
				seen[fmt.Sprint(next)] = true
				todo = append(todo, next)
			}
		}
	}
	return seen
}

// some returns a few states from all over a space.
func some(states []ground.State, n int) (chosen []ground.State) {
	for i := 0; i < len(states); i += 1 + len(states)/n {
		chosen = append(chosen, states[i])
	}
	return chosen
}

func TestGeneratorsMapStepsToSteps(t *testing.T) {
	symmetric, limited := 0, 0
	steptest.Each(t, func(sample *steptest.Sample) (err error) {
		task := sample.Task
		group := symmetry.Find(t.Context(), task)
		if group == nil {
			return nil
		}
		symmetric++
		limited += min(1, len(task.Limits))
		for _, s := range some(spacetest.Explore(task).States, 5) {
			for _, g := range group.Generators {
				if s.HoldsAll(task.Goal) != image(g, s).HoldsAll(task.Goal) {
					return errors.New("the goal is not kept")
				}
				steptest.EachStep(task, s, func(step []int) {
					var mapped []int
					for _, a := range step {
						mapped = append(mapped, int(symmetry.Image(g.Actions, int32(a))))
					}
					if task.CheckStep(image(g, s), mapped) != nil || task.Cost([][]int{step}) != task.Cost([][]int{mapped}) ||
						!slices.Equal(task.After(image(g, s), mapped), image(g, task.After(s, step))) {
						err = fmt.Errorf("the step %v is not like its image %v", step, mapped)
					}
				})
			}
		}
		return err
	})
	if symmetric < 20 || limited < 3 {
		t.Errorf("only %d tasks have symmetries, %d of them with side constraints", symmetric, limited)
	}
}

func TestTheCanonicalStateIsAsFarFromTheGoal(t *testing.T) {
	steptest.Each(t, func(sample *steptest.Sample) error {
		task := sample.Task
		group := symmetry.Find(t.Context(), task)
		if group == nil {
			return nil
		}
		space, canonizer, canonical := spacetest.Explore(task), group.NewCanonizer(), task.Start()
		for _, s := range some(space.States, 20) {
			canonizer.Canonical(canonical, s)
			if !orbit(group, s)[fmt.Sprint(canonical)] {
				return errors.New("the canonical state is in another orbit")
			}
		}
		i := len(space.States) / 3
		canonizer.Canonical(canonical, space.States[i])
		moved := *task.Task
		moved.Init = make([]bool, len(task.Facts))
		for f := range moved.Init {
			moved.Init[f] = canonical.Holds(grounding.Fact(f).True())
		}
		return errors.Join(
			tasktest.Differ("h*", spacetest.Explore(ground.Index(&moved)).Distance[0], space.Distance[i]),
			tasktest.Differ("steps and cost", fmt.Sprint(steptest.Shortest(task, canonical)), fmt.Sprint(steptest.Shortest(task, space.States[i]))),
		)
	})
}

func TestAStateCanBeKept(t *testing.T) {
	steptest.Each(t, func(sample *steptest.Sample) error {
		start := sample.Task.Start()
		for _, g := range symmetry.FindKeeping(t.Context(), sample.Task, start, sample.Task.Goal) {
			if !slices.Equal(image(g, start), start) {
				return errors.New("the state is moved")
			}
		}
		return nil
	})
}

func TestEachOrbitHasOneCanonicalState(t *testing.T) {
	const domain = `(define (domain d) (:predicates (at ?t ?p) (road ?p ?q) (seen ?p))
	 (:action go :parameters (?t ?p ?q) :precondition (and (at ?t ?p) (road ?p ?q)) :effect (and (not (at ?t ?p)) (at ?t ?q) (seen ?q))))`
	const ring = "(road a b) (road b c) (road c d) (road d a) "
	for _, c := range []struct{ name, init, goal string }{
		{"four like tokens", ring + "(at t a) (at u a) (at v b) (at w c)", "(at t d) (at u d) (at v d) (at w d)"},
		{"a one-way ring turns", ring + "(at t a)", "(seen a) (seen b) (seen c) (seen d)"},
		{"a square turns and flips", ring + "(road b a) (road c b) (road d c) (road a d) (at t a)", "(seen a) (seen b) (seen c) (seen d)"},
		{"tokens move with their goals", ring + "(at t a) (at u a)", "(at t b) (at u d)"},
	} {
		problem := fmt.Sprintf("(define (problem p) (:domain d) (:objects a b c d t u v w) (:init %s) (:goal (and %s)))", c.init, c.goal)
		grounded, err := grounding.Ground(t.Context(), tasktest.Parse(t, domain, problem), grounding.Options{})
		if err != nil {
			t.Fatal(err)
		}
		task := ground.Index(grounded)
		group := symmetry.Find(t.Context(), task)
		if group == nil {
			t.Fatalf("%s: no symmetry is found", c.name)
		}
		canonizer, one, other := group.NewCanonizer(), task.Start(), task.Start()
		for _, s := range spacetest.Explore(task).States {
			for _, g := range group.Generators {
				canonizer.Canonical(one, s)
				canonizer.Canonical(other, image(g, s))
				if !slices.Equal(one, other) {
					t.Fatalf("%s: two states of an orbit stay apart", c.name)
				}
			}
		}
	}
}
