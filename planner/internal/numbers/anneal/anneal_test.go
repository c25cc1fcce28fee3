package anneal

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/internal/task/walk"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/planner/internal/numbers/seek"
)

func tools(t *numeric.Task) (*subgoals.Heuristic, *rand.Rand) {
	return subgoals.New(t, func(numeric.State, int) float64 { return 1 }), rand.New(rand.NewPCG(1, 2))
}

func weigh(t *numeric.Task, plan []int, w Weights) (_ float64, valid bool) {
	s := t.Start()
	cost, valid := t.Run(s, plan)
	if !valid || !t.IsGoal(s) {
		return 0, false
	}
	return w.Cost*float64(cost) + w.Action*float64(len(plan)) + w.Step*float64(len(t.Schedule(plan))), true
}

func TestThePlanStaysOneAndGetsNoHeavier(t *testing.T) {
	numerictest.Each(t, 6, func(c numerictest.Case) error {
		h, random := tools(c.Task)
		ctx, cancel := work.Limit(t.Context(), 5*work.Millisecond)
		defer cancel()
		first, a := seek.Greedy(ctx, h, random, true, work.Second), New(c.Task, h, random)
		if first.Outcome != seek.Found {
			return nil
		}
		for _, w := range []Weights{{Cost: 1, Action: 0.25}, {Action: 1, Step: 4}} {
			plan := a.Improve(t.Context(), first.Plan, w, 1, 2*work.Millisecond)
			before, _ := weigh(c.Task, first.Plan, w)
			if after, valid := weigh(c.Task, plan, w); !valid || after > before {
				return fmt.Errorf("%v weighs %g, and has become %v, which weighs %g; valid: %t", first.Plan, before, plan, after, valid)
			}
		}
		return nil
	}, numerictest.Simple, numerictest.Full, numerictest.Nonlinear, numerictest.Endless, numerictest.Paying)
}

func TestVisitsAreReorderedWithTheMovesBetween(t *testing.T) {
	houses := []int{70, 10, 90, 30, 50, 20, 80}
	var objects, init string
	for i, mile := range houses {
		objects, init = objects+fmt.Sprintf(" h%d", i), init+fmt.Sprintf("(= (mile h%d) %d)", i, mile)
	}
	task := numerictest.Ground(t, tasktest.Parse(t, `(define (domain post) (:predicates (served ?h)) (:functions (here) (mile ?h))
		(:action on :effect (increase (here) 1)) (:action back :effect (decrease (here) 1))
		(:action serve :parameters (?h) :precondition (= (here) (mile ?h)) :effect (served ?h)))`,
		"(define (problem p) (:domain post) (:objects "+objects+") (:init (= (here) 0) "+init+") (:goal (forall (?h) (served ?h))))"))
	h, random := tools(task)
	r := h.NewRouter()
	for _, goal := range task.Logic.Goal {
		r.Approach([]grounding.Literal{goal})
	}
	zigzag := walk.Spell(nil, r.Way...)
	plan := New(task, h, random).Improve(t.Context(), zigzag, Weights{Action: 1}, 0.1, 20*work.Millisecond)
	if length, valid := weigh(task, plan, Weights{Action: 1}); !valid || len(zigzag) < 300 || int(length) != 90+len(houses) {
		t.Errorf("%d actions have become %g; valid: %t", len(zigzag), length, valid)
	}
}
