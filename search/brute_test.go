package search_test

import (
	"context"
	"fmt"
	"log"
	"slices"
	"sync"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

// sample is a random task, with what brute force says of it.
type sample struct {
	*search.Space
	text     string
	oracle   *tasktest.Oracle
	cheapest pddl.Cost
	solvable bool
}

// samples are made once, as that takes longer than any property.
var samples = sync.OnceValue(func() (all []sample) {
	for _, language := range tasktest.Languages {
		for seed := range tasktest.Seeds(60) {
			random := tasktest.Random(log.Default(), seed, language.Features)
			task, err := grounding.Ground(context.Background(), random.Task, grounding.Options{})
			if err != nil {
				log.Fatal(err)
			}
			s := sample{Space: search.NewSpace(task), text: random.Text, oracle: tasktest.NewOracle(random.Task)}
			s.cheapest, s.solvable = s.oracle.Cheapest()
			all = append(all, s)
		}
	}
	return all
})

func eachSample(t *testing.T, property func(sample) error) {
	for i, s := range samples() {
		if err := property(s); err != nil {
			t.Fatalf("sample %d: %v\n%s", i, err, s.text)
		}
	}
}

// check returns what is false in a result. Only an incomplete search may give up.
func (s sample) check(r search.Result, complete bool) error {
	switch {
	case r.Outcome == search.GaveUp && !complete:
		return nil
	case !s.solvable:
		return tasktest.Differ("the outcome", r.Outcome, search.Exhausted)
	case r.Outcome != search.Found:
		return fmt.Errorf("the outcome is %q, but there is a plan", r.Outcome)
	case !s.oracle.Valid(s.Task().Plan(slices.Collect(slices.Chunk(r.Plan, 1)))):
		return fmt.Errorf("the plan %v is invalid", r.Plan)
	case r.Cost < s.cheapest || r.Optimal && r.Cost > s.cheapest:
		return fmt.Errorf("the plan costs %d (optimal: %v), and the cheapest %d", r.Cost, r.Optimal, s.cheapest)
	}
	return nil
}

func keyOf(s search.State) string {
	var key []rune
	for f := range s.Facts() {
		key = append(key, rune(f))
	}
	return string(key)
}

// perfect lists every reachable state, and h* for each, by Bellman and Ford.
func perfect(space *search.Space) (states []search.State, h []pddl.Cost) {
	type arc struct {
		from, to int
		cost     pddl.Cost
	}
	var arcs []arc
	numbers := map[string]int{}
	number := func(s search.State) int {
		key := keyOf(s)
		if _, known := numbers[key]; !known {
			numbers[key], states = len(states), append(states, s)
		}
		return numbers[key]
	}
	number(space.Start())
	for i := 0; i < len(states); i++ {
		h = append(h, search.DeadEnd)
		if space.IsGoal(states[i]) {
			h[i] = 0
		}
		for _, a := range space.Applicable(states[i]) {
			arcs = append(arcs, arc{i, number(space.Successor(states[i], a)), space.Task().Actions[a].Cost})
		}
	}
	for changed := true; changed; {
		changed = false
		for _, a := range slices.Backward(arcs) {
			if h[a.to] != search.DeadEnd && a.cost+h[a.to] < h[a.from] {
				h[a.from], changed = a.cost+h[a.to], true
			}
		}
	}
	return states, h
}

func load(t testing.TB, domain, problem string) *search.Space {
	task, err := grounding.Ground(t.Context(), tasktest.Parse(t, domain, problem), grounding.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return search.NewSpace(task)
}
