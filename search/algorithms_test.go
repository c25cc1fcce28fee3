package search_test

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

func TestEveryPairAgreesWithBruteForce(t *testing.T) {
	eachSample(t, func(s sample) error {
		for _, algorithm := range search.Algorithms() {
			for _, heuristic := range search.Heuristics() {
				h, bound := heuristic.New(s.Space), pddl.Cost(0)
				r := algorithm.Search(t.Context(), s.Space, search.Options{Heuristic: h, OnBound: func(c pddl.Cost) { bound = c }})
				err := s.check(r, algorithm.Name != "ehc" && algorithm.Name != "iw")
				switch proves := algorithm.Name == "astar" && search.IsAdmissible(h); {
				case err != nil || !s.solvable:
				case bound > s.cheapest:
					err = fmt.Errorf("the bound %d is above the optimum %d", bound, s.cheapest)
				case algorithm.Informed && r.Optimal != proves:
					err = fmt.Errorf("optimal is %v", r.Optimal)
				case algorithm.Weighted && search.IsAdmissible(h) && r.Cost > search.DefaultWeight*s.cheapest:
					err = fmt.Errorf("%d is more than the weight times the optimum %d", r.Cost, s.cheapest)
				}
				if err != nil {
					return fmt.Errorf("%s with %s: %w", algorithm.Name, heuristic.Name, err)
				}
			}
		}
		return nil
	})
}

func TestStubbornSetsKeepACheapestPlan(t *testing.T) {
	eachSample(t, func(s sample) error {
		r := search.AStar(t.Context(), s.Space, search.Options{Pruning: search.StubbornSets(s.Space)})
		return cmp.Or(s.check(r, true), tasktest.Differ("optimal", r.Optimal, s.solvable))
	})
}

func TestLazySearchesBeatACostOrProveThatNoneCan(t *testing.T) {
	eachSample(t, func(s sample) error {
		ctx, bound := t.Context(), pddl.Cost(0)
		optimal := search.LazyOptions{Options: search.Options{
			Heuristic: search.LMCut(s.Space), Pruning: search.StubbornSets(s.Space), OnBound: func(c pddl.Cost) { bound = c },
		}}
		greedy := search.GreedyOptions{Second: search.LandmarkCount(s.Space), Lookahead: true, Explore: true}
		greedy.Heuristic, greedy.Seed = search.FF(s.Space), 1
		best := search.LazyAStar(ctx, s.Space, optimal)
		if err := cmp.Or(s.check(best, true), s.check(search.LazyGreedy(ctx, s.Space, greedy), true)); err != nil || !s.solvable {
			return err
		}
		greedy.Weight, greedy.Below = 2, func() pddl.Cost { return s.cheapest + 1 }
		tight := search.LazyGreedy(ctx, s.Space, greedy)
		greedy.Below = func() pddl.Cost { return s.cheapest }
		optimal.Below = greedy.Below
		return cmp.Or(
			tasktest.Differ("optimal", best.Optimal, true), tasktest.Differ("the last bound", bound, s.cheapest),
			s.check(tight, true), tasktest.Differ("the cost under a tight limit", tight.Cost, s.cheapest),
			tasktest.Differ("greedy search below the optimum", search.LazyGreedy(ctx, s.Space, greedy).Outcome, search.Exhausted),
			tasktest.Differ("A* below the optimum", search.LazyAStar(ctx, s.Space, optimal).Outcome, search.Exhausted),
		)
	})
}

func TestWidthSearchAndBeamsClaimNothingFalse(t *testing.T) {
	gaveUp := 0
	eachSample(t, func(s sample) error {
		ctx := t.Context()
		first := search.BestFirstWidth(ctx, s.Space, search.WidthOptions{})
		if first.Outcome == search.GaveUp && s.solvable {
			gaveUp++
		}
		other := search.WidthOptions{Seed: 1, Deep: true}
		if groups := s.Task().Groups; len(groups) > 0 {
			other.Split = groups[0]
		}
		wide := search.BeamOptions{Width: 1 << 20, Depth: 1 << 20, Haste: 1}
		best := search.Beam(ctx, s.Space, wide)
		wide.Below = func() pddl.Cost { return s.cheapest }
		return cmp.Or(
			s.check(first, false), s.check(search.BestFirstWidth(ctx, s.Space, other), false),
			s.check(search.Beam(ctx, s.Space, search.BeamOptions{Width: 1, Depth: 3}), false),
			s.check(best, true), tasktest.Differ("the cost from a beam that drops nothing", !s.solvable || best.Cost == s.cheapest, true),
			tasktest.Differ("a beam below the optimum", search.Beam(ctx, s.Space, wide).Outcome, search.Exhausted),
		)
	})
	if gaveUp > len(samples())/20 {
		t.Errorf("width search gave up on %d tasks with a plan", gaveUp)
	}
}

const walk = `(define (domain walk) (:predicates (at ?p) (road ?from ?to))
	(:action go :parameters (?from ?to) :precondition (and (at ?from) (road ?from ?to)) :effect (and (at ?to) (not (at ?from)))))`

// From s, the way over a takes two moves, and that over b and c three. The road to a leads back too.
func TestCountsAreThoseOfPenAndPaper(t *testing.T) {
	space := load(t, walk, `(define (problem p) (:domain walk) (:objects s a b c g)
		(:init (at s) (road s a) (road a s) (road a g) (road s b) (road b c) (road c g)) (:goal (at g)))`)
	// A* expands s and a. It makes s, then a and b, then s again and g, and estimates each once.
	got := search.AStar(t.Context(), space, search.Options{Heuristic: search.HMax(space)})
	if want := (search.Counts{InitialH: 2, Expanded: 2, Evaluated: 4, Generated: 5}); got.Counts != want {
		t.Errorf("got %+v, want %+v", got.Counts, want)
	}
}

// The relaxation overlooks that the short cut uses up the fuel for the way on.
func TestHillClimbingGivesUpInADeadEnd(t *testing.T) {
	space := load(t, `(define (domain d) (:predicates (fuel) (home) (near) (far) (round) (there))
		(:action dash :precondition (and (home) (fuel)) :effect (and (near) (not (home)) (not (fuel))))
		(:action borrow :precondition (near) :effect (and (fuel) (not (near))))
		(:action arrive :precondition (and (near) (fuel)) :effect (there))
		(:action stroll :precondition (home) :effect (and (far) (not (home))))
		(:action turn :precondition (far) :effect (and (round) (not (far))))
		(:action return :precondition (round) :effect (and (near) (not (round)))))`,
		`(define (problem p) (:domain d) (:init (home) (fuel)) (:goal (there)))`)
	near := space.Successor(space.Start(), slices.IndexFunc(space.Task().Actions, func(a grounding.Action) bool { return a.Operator == 0 })) // dash
	lure := search.HeuristicFunc(func(s search.State) pddl.Cost {
		if slices.Equal(slices.Collect(s.Facts()), slices.Collect(near.Facts())) {
			return 1
		}
		return 2
	})
	if got := search.EnforcedHillClimbing(t.Context(), space, search.Options{Heuristic: lure}); got.Outcome != search.GaveUp {
		t.Errorf("hill-climbing: %+v", got)
	}
	if got := search.GreedyBestFirst(t.Context(), space, search.Options{Heuristic: lure}); got.Cost != 4 {
		t.Errorf("greedy search: %+v", got)
	}
}

func TestLimitsEndEverySearchWithoutAClaim(t *testing.T) {
	space := load(t, `(define (domain d) (:predicates (on ?x)) (:action set :parameters (?x) :effect (on ?x)))`,
		`(define (problem p) (:domain d) (:objects a b c d e f) (:init) (:goal (forall (?x) (on ?x))))`)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, algorithm := range search.Algorithms() {
		if got := algorithm.Search(ended, space, search.Options{}); got.Outcome != search.Stopped {
			t.Errorf("%s after its context: %+v", algorithm.Name, got)
		}
		if got := algorithm.Search(t.Context(), space, search.Options{MaxBytes: 1}); got.Outcome != search.TooLarge {
			t.Errorf("%s without memory: %+v", algorithm.Name, got)
		}
	}
}
