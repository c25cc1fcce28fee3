package search_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
	"github.com/ipplan/ipplan/search/internal/relaxed"
)

// depots has schemas of several independent choices, with some combinations missing, and enough objects for wide nodes.
func depots(t testing.TB, seed uint64) *search.Space {
	random := rand.New(rand.NewPCG(seed, 1))
	var objects, init, goal strings.Builder
	const places = 24
	for p := range places {
		fmt.Fprintf(&objects, " p%d - place", p)
		fmt.Fprintf(&init, " (= (toll p%d) %d)", p, random.IntN(4))
		for q := range places {
			if random.IntN(10) < 1+3*int(seed%4) || q == (p+1)%places {
				fmt.Fprintf(&init, " (road p%d p%d)", p, q)
			}
		}
	}
	for b := range 5 {
		fmt.Fprintf(&objects, " b%d - box", b)
		fmt.Fprintf(&init, " (lies b%d p%d)", b, random.IntN(places))
		fmt.Fprintf(&goal, " (lies b%d p%d)", b, random.IntN(places))
	}
	return load(t, `(define (domain depots) (:requirements :adl :action-costs) (:types place box van count) (:functions (total-cost) (toll ?p - place))
		(:predicates (road ?p ?q - place) (at ?v - van ?p - place) (lies ?b - box ?p - place) (in ?b - box ?v - van) (load ?v - van ?n - count) (next ?n ?m - count))
		(:action drive :parameters (?v - van ?p ?q - place) :precondition (and (at ?v ?p) (road ?p ?q) (not (= ?p ?q)))
		 :effect (and (not (at ?v ?p)) (at ?v ?q) (increase (total-cost) (toll ?q))))
		(:action lift :parameters (?v - van ?p - place ?b - box ?n ?m - count) :precondition (and (at ?v ?p) (lies ?b ?p) (load ?v ?n) (next ?n ?m))
		 :effect (and (not (lies ?b ?p)) (in ?b ?v) (not (load ?v ?n)) (load ?v ?m) (increase (total-cost) 1)))
		(:action drop :parameters (?v - van ?p - place ?b - box ?n ?m - count) :precondition (and (at ?v ?p) (in ?b ?v) (load ?v ?m) (next ?n ?m))
		 :effect (and (lies ?b ?p) (not (in ?b ?v)) (not (load ?v ?m)) (load ?v ?n) (increase (total-cost) 2))))`,
		`(define (problem p) (:domain depots) (:objects v w - van n0 n1 n2 n3 - count`+objects.String()+`)
		(:init (at v p0) (at w p1) (load v n0) (load w n1) (next n0 n1) (next n1 n2) (next n2 n3)`+init.String()+`)
		(:goal (and`+goal.String()+`)) (:metric minimize (total-cost)))`)
}

// checkRelaxedPlan returns an error unless the plan from a state runs without deletes, and its goals have their hadd.
func checkRelaxedPlan(task *ground.Task, planner *relaxed.Planner, s ground.State, hadd pddl.Cost) error {
	_, solvable := planner.Solve(s)
	if err := tasktest.Differ("solvable", solvable, hadd != search.DeadEnd); err != nil || !solvable {
		return err
	}
	var sum int64
	for _, goal := range planner.Goals {
		sum += planner.Cost(goal)
	}
	var reached []grounding.Literal
	missing := func(l grounding.Literal) bool { return !s.Holds(l) && !slices.Contains(reached, l) }
	for _, step := range planner.Plan {
		a := &task.Actions[planner.Actions[step.Op]]
		cost := int64(a.Cost)
		for _, p := range planner.Pre.Of(step.Op) {
			cost += planner.Cost(p)
		}
		if slices.ContainsFunc(a.Pre, missing) || cost != planner.Cost(step.For) || !slices.Contains(a.Effects, planner.Literals[step.For]) {
			return fmt.Errorf("%s is no cheapest achiever, or comes too early", task.ActionName(int(planner.Actions[step.Op])))
		}
		reached = append(reached, a.Effects...)
	}
	return cmp.Or(tasktest.Differ("a goal is missing", slices.ContainsFunc(task.Goal, missing), false), tasktest.Differ("hadd", pddl.Cost(sum), hadd))
}

func TestFactoringShrinksTheRelaxationAndKeepsHAdd(t *testing.T) {
	for seed := range tasktest.Seeds(8) {
		space, random := depots(t, seed), rand.New(rand.NewPCG(seed, 2))
		task := ground.Index(space.Task())
		plain := relaxed.New(task, true)
		circuit := relaxed.Factor(plain, task)
		if 2*circuit.Bodies.Len() > plain.Pre.Len() {
			t.Errorf("seed %d: %d preconditions are factored into %d", seed, plain.Pre.Len(), circuit.Bodies.Len())
		}
		planner := relaxed.NewPlanner(circuit.Weigh(func(cost pddl.Cost) pddl.Cost { return cost }), len(task.Actions))
		planner.Random = random
		hadd, state, bits := search.HAdd(space), space.Start(), task.Start()
		for range 40 {
			if err := checkRelaxedPlan(task, planner, bits, hadd.Estimate(state)); err != nil {
				t.Fatalf("seed %d, in %v: %v", seed, slices.Collect(state.Facts()), err)
			}
			actions := space.Applicable(state)
			action := actions[random.IntN(len(actions))]
			state, bits = space.Successor(state, action), task.After(bits, []int{action})
		}
	}
}

func TestLookaheadSavesMostEstimates(t *testing.T) {
	space := depots(t, 0)
	run := func(lookahead bool) search.Result {
		options := search.GreedyOptions{Lookahead: lookahead}
		options.Heuristic = search.FF(space)
		return search.LazyGreedy(t.Context(), space, options)
	}
	if with, without := run(true), run(false); with.Outcome != search.Found || int(with.Evaluated) > len(with.Plan)/2 || 4*with.Evaluated > without.Evaluated {
		t.Errorf("%+v with lookahead, and %+v without", with, without)
	}
}

// Only the growth of a few slices allocates.
func TestAStateTakesNoAllocationOfItsOwn(t *testing.T) {
	space := depots(t, 0)
	for name, h := range map[string]search.Heuristic{"blind": search.Blind(space), "hff": search.FF(space)} {
		var result search.Result
		allocations := testing.AllocsPerRun(1, func() {
			result = search.WeightedAStar(t.Context(), space, search.Options{Heuristic: h, Weight: 0.1, MaxBytes: 1 << 18})
		})
		if result.Evaluated < 2000 || allocations > 200 {
			t.Errorf("%s: %v allocations for %d states", name, allocations, result.Evaluated)
		}
	}
}

func BenchmarkFF(b *testing.B) {
	space := depots(b, 0)
	h, start := search.FF(space), space.Start()
	b.ReportAllocs()
	for b.Loop() {
		h.Estimate(start)
	}
}
