package search_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
	"github.com/ipplan/ipplan/search/internal/landmarks"
	"github.com/ipplan/ipplan/search/internal/relaxed"
)

// walkWhile visits the reachable states, but goes on only from those for which goOn is true.
func walkWhile(space *search.Space, goOn func(search.State) bool) {
	seen := map[string]bool{}
	for todo := []search.State{space.Start()}; len(todo) > 0; todo = todo[1:] {
		if key := keyOf(todo[0]); !seen[key] {
			if seen[key] = true; goOn(todo[0]) {
				for _, a := range space.Applicable(todo[0]) {
					todo = append(todo, space.Successor(todo[0], a))
				}
			}
		}
	}
}

func TestEveryPlanPassesEachLandmarkInOrder(t *testing.T) {
	beyondGoals := 0
	eachSample(t, func(s sample) (err error) {
		task := ground.Index(s.Task())
		found := landmarks.Find(task, relaxed.Factor(relaxed.New(task, true), task))
		holds := func(l landmarks.Landmark, state search.State) bool { return slices.ContainsFunc(l.AnyOf, state.Holds) }
		for _, l := range found {
			if !l.Goal {
				beyondGoals++
			}
			walkWhile(s.Space, func(state search.State) bool {
				if s.IsGoal(state) && !holds(l, state) {
					err = fmt.Errorf("a plan avoids %+v", l)
				}
				return !holds(l, state)
			})
			for _, later := range l.Before {
				walkWhile(s.Space, func(state search.State) bool {
					// A derived fact may first hold in the same state as what it needs.
					for _, a := range s.Applicable(state) {
						if next := s.Successor(state, a); !holds(found[later], state) && holds(found[later], next) && !holds(l, state) &&
							!(holds(l, next) && slices.ContainsFunc(found[later].AnyOf, task.Derived)) {
							err = fmt.Errorf("%+v first holds without %+v", found[later], l)
						}
					}
					return !holds(found[later], state)
				})
			}
		}
		return err
	})
	if beyondGoals < 50 {
		t.Errorf("only %d landmarks were not goals", beyondGoals)
	}
}

func TestTheLandmarkCountGoesByTheWayThere(t *testing.T) {
	space := load(t, `(define (domain d) (:predicates (at ?p) (road ?from ?to) (key) (lies ?p))
		(:action go :parameters (?from ?to) :precondition (and (at ?from) (road ?from ?to)) :effect (and (at ?to) (not (at ?from))))
		(:action take :parameters (?p) :precondition (and (at ?p) (lies ?p)) :effect (key)))`,
		`(define (problem p) (:domain d) (:objects s a b) (:init (at s) (road s a) (road a s) (road a b) (road b a) (lies b)) (:goal (and (key) (at s))))`)
	count := search.LandmarkCount(space)
	var estimates []int
	noted := search.HeuristicFunc(func(s search.State) pddl.Cost {
		estimates = append(estimates, int(count.Estimate(s)))
		return count.Estimate(s)
	})
	search.GreedyBestFirst(t.Context(), space, search.Options{Heuristic: noted})
	// At s: a, b, the key, and s once more after a. At a: b, the key and s. Then at b, at b with the key, at a, and at s.
	if want := []int{4, 3, 2, 1, 1, 0}; !slices.Equal(estimates, want) {
		t.Errorf("got %v, want %v", estimates, want)
	}
}

func TestPruningKeepsEveryActionOfEveryPlan(t *testing.T) {
	fromTheGoal := 0
	eachSample(t, func(s sample) error {
		if s.Task().Unsolvable != "" {
			return nil
		}
		pairs := graph.New(t.Context(), ground.Index(s.Task()))
		useful := pairs.Narrow(t.Context()).Possible
		fromTheGoal += len(pairs.Possible) - len(useful)
		states, h := perfect(s.Space)
		alive := map[string]bool{}
		for i, state := range states {
			alive[keyOf(state)] = h[i] != search.DeadEnd
		}
		for _, state := range states {
			for _, a := range s.Applicable(state) {
				if alive[keyOf(s.Successor(state, a))] && !slices.Contains(useful, int32(a)) {
					return fmt.Errorf("%s is pruned", s.Task().ActionName(a))
				}
			}
		}
		if !s.solvable {
			return nil
		}
		narrow := search.NewSpace(pairs.Task.Keeping(useful))
		return s.check(search.AStar(t.Context(), narrow, search.Options{Heuristic: search.LMCut(narrow), Pruning: search.StubbornSets(narrow)}), true)
	})
	if fromTheGoal < 10 {
		t.Errorf("only %d actions were pruned from the goal", fromTheGoal)
	}
}

func TestTheGeneratorFindsWhatAScanFinds(t *testing.T) {
	eachSample(t, func(s sample) (err error) {
		walkWhile(s.Space, func(state search.State) bool {
			var want []int
			for i, a := range s.Task().Actions {
				if !slices.ContainsFunc(a.Pre, func(l grounding.Literal) bool { return !state.Holds(l) }) {
					want = append(want, i)
				}
			}
			err = tasktest.Differ("the actions", fmt.Sprint(slices.Sorted(slices.Values(s.Applicable(state)))), fmt.Sprint(want))
			return err == nil
		})
		return err
	})
}
