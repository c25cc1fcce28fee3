package search

import (
	"context"
	"fmt"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

var numericLanguages = []numerictest.Language{
	numerictest.Simple, numerictest.Linear, numerictest.Full, numerictest.Nonlinear, numerictest.Endless,
}

func spaceOf(c numerictest.Case) *Space {
	space, _ := NewNumericSpace(numeric.With(context.Background(), c.Task), c.Task.Logic.Task)
	return space
}

func TestNoHeuristicOverestimatesWithNumbersOrSeesAFalseDeadEnd(t *testing.T) {
	numerictest.Each(t, 14, func(c numerictest.Case) error {
		space := spaceOf(c)
		packed := make(ground.State, space.numbers.packer.Words)
		for _, named := range Heuristics() {
			h := named.New(space)
			for i, s := range c.States {
				space.numbers.packer.Pack(s, packed)
				estimate := h.Estimate(space.state(packed))
				if estimate > c.Distance[i] && (IsAdmissible(h) || estimate == DeadEnd) {
					return fmt.Errorf("%s is %d at %v, where a plan costs %d", named.Name, estimate, s.Values, c.Distance[i])
				}
			}
		}
		return nil
	}, numericLanguages...)
}

func TestEveryAlgorithmIsRightWithNumbers(t *testing.T) {
	algorithms := append(Algorithms(), NamedAlgorithm{Name: "lazy A*", Heuristic: "scp", Search: func(ctx context.Context, s *Space, o Options) Result {
		o.Pruning = StubbornSets(s)
		return LazyAStar(ctx, s, LazyOptions{Options: o, Symmetries: true})
	}}, NamedAlgorithm{Name: "lazy greedy", Search: func(ctx context.Context, s *Space, _ Options) Result {
		options := GreedyOptions{Second: LandmarkCount(s), Lookahead: true, Explore: true}
		options.Heuristic = WeightedFF(s, func(pddl.Cost) pddl.Cost { return 1 })
		return LazyGreedy(ctx, s, options)
	}}, NamedAlgorithm{Name: "width", Search: func(ctx context.Context, s *Space, _ Options) Result {
		return BestFirstWidth(ctx, s, WidthOptions{})
	}}, NamedAlgorithm{Name: "beam", Search: func(ctx context.Context, s *Space, _ Options) Result {
		return Beam(ctx, s, BeamOptions{Width: 5})
	}})
	numerictest.Each(t, 6, func(c numerictest.Case) error {
		space := spaceOf(c)
		for _, algorithm := range algorithms {
			var options Options
			for _, named := range Heuristics() {
				if named.Name == algorithm.Heuristic {
					options.Heuristic = named.New(space)
				}
			}
			ctx, cancel := work.Limit(t.Context(), 5*work.Millisecond)
			err := checkNumericResult(c, algorithm.Search(ctx, space, options))
			cancel()
			if err != nil {
				return fmt.Errorf("%s: %w", algorithm.Name, err)
			}
		}
		return nil
	}, append(numericLanguages, numerictest.Paying)...)
}

func checkNumericResult(c numerictest.Case, result Result) error {
	end := c.Task.Start()
	cost, valid := c.Task.Run(end, result.Plan)
	switch {
	case result.Outcome == Exhausted && c.Cheapest() != numerictest.NoPlan:
		return fmt.Errorf("no plan, but one costs %d", c.Cheapest())
	case result.Outcome != Found:
		return nil
	case !valid || !c.Task.IsGoal(end) || cost != result.Cost:
		return fmt.Errorf("%v at %d is no plan", result.Plan, result.Cost)
	case result.Optimal && (cost > c.Cheapest() || c.Task.MayFall):
		return fmt.Errorf("%d is called optimal, but a plan costs %d", cost, c.Cheapest())
	}
	return nil
}

func numericSpace(t *testing.T, actions, goal string) *Space {
	lifted := tasktest.Parse(t, "(define (domain d) (:requirements :fluents) (:functions (x) (y)) "+actions+")",
		"(define (problem p) (:domain d) (:init (= (x) 2) (= (y) 0)) (:goal "+goal+"))")
	task, err := grounding.Ground(t.Context(), lifted, grounding.Options{Numeric: true})
	if err != nil {
		t.Fatal(err)
	}
	return NewSpace(task)
}

func TestHeuristicsCountRepeats(t *testing.T) {
	const actions = `(:action east :effect (increase (x) 3)) (:action west :effect (decrease (x) 3)) (:action north :effect (increase (y) 0.5))`
	for goal, want := range map[string][4]pddl.Cost{
		"(and (> (x) 11) (>= (y) 3))":                 {6, 10, 10, 10},
		"(and (>= (+ (y) (x)) 9) (>= (- (y) (x)) 9))": {18, 18, 7, 7}, // only the sum of the two shows that it must go north
	} {
		space := numericSpace(t, actions, goal)
		var got [4]pddl.Cost
		for i, h := range []func(*Space) Heuristic{HMax, LMCut, HAdd, FF} {
			got[i] = h(space).Estimate(space.Start())
		}
		if got != want {
			t.Errorf("%s: hmax, LM-cut, hadd and hFF are %v, want %v", goal, got, want)
		}
	}
}

func TestANumberTooLongToCountWithIsNoProof(t *testing.T) {
	space := numericSpace(t, "(:action square :effect (scale-up (x) (x)))", "(= (x) 6)")
	if result := BreadthFirst(t.Context(), space, Options{}); result.Outcome != GaveUp {
		t.Errorf("the outcome is %q, want %q", result.Outcome, GaveUp)
	}
	if x := space.Value(space.Successor(space.Start(), 0), 0); x != 4 {
		t.Errorf("x is %v after one action, want 4", x)
	}
}
