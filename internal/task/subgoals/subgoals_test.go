package subgoals

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/walk"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

func unit(numeric.State, int) float64 { return 1 }

// checkState holds the estimates and the router against what brute force knows of a state.
func checkState(c numerictest.Case, h *Heuristic, i int) error {
	s := c.States[i]
	e, alive := h.Evaluate(s)
	switch sum := e.Additive + e.RelaxedPlan + e.Balanced; {
	case !alive && c.Distance[i] != numerictest.NoPlan:
		return errors.New("it has a plan, but is taken for a dead end")
	case alive && (math.IsNaN(sum) || math.IsInf(sum, 0) || e.Balanced < e.RelaxedPlan || c.Task.IsGoal(s) && e.RelaxedPlan != 0):
		return fmt.Errorf("it has the estimates %v", e)
	case alive && e.RelaxedPlan != h.RelaxedPlan(s):
		return errors.New("a second evaluation differs")
	}
	r, end := h.NewRouter(), s.Clone()
	r.Place(s, 0)
	r.Approach(c.Task.Logic.Goal)
	if _, valid := c.Task.Run(end, walk.Spell(nil, r.Way...)); !valid || !slices.Equal(end.Values, r.State.Values) {
		return errors.New("the router's way does not lead to its state")
	}
	return nil
}

func TestOnlyDeadEndsAreInfinite(t *testing.T) {
	numerictest.Each(t, 8, func(c numerictest.Case) error {
		h := New(c.Task, unit)
		for i := range min(len(c.States), 400) {
			if err := checkState(c, h, i); err != nil {
				return fmt.Errorf("state %d: %w", i, err)
			}
		}
		return nil
	}, numerictest.Simple, numerictest.Linear, numerictest.Full, numerictest.Nonlinear, numerictest.Endless)
}

func TestEstimates(t *testing.T) {
	const domain = `(define (domain bakery) (:predicates (open) (hot) (there)) (:functions (flour) (loaves) (buns) (speed) (miles) (dials))
		(:action open :effect (open))
		(:action mill :precondition (open) :effect (increase (flour) 4))
		(:action bake :precondition (>= (flour) 2) :effect (and (decrease (flour) 2) (increase (loaves) 1) (increase (buns) 2)))
		(:action speed-up :effect (increase (speed) 1))
		(:action drive :effect (increase (miles) (speed)))
		(:action arrive :precondition (>= (miles) 5) :effect (there))
		(:action heat :effect (when (open) (and (hot) (increase (dials) 1)))))`
	for goal, want := range map[string]Estimates{
		"(>= (flour) 8)":                      {3, 3, 3},
		"(> (flour) 8)":                       {4, 4, 4},
		"(>= (loaves) 6)":                     {8, 8, 10},
		"(and (>= (loaves) 6) (>= (buns) 4))": {12, 8, 10},
		"(or (>= (loaves) 6) (> (flour) 0))":  {2, 2, 2},
		"(there)":                             {9, 9, 9}, // the speed must first rise above 0
		"(and (hot) (>= (dials) 3))":          {6, 4, 4},
	} {
		task := numerictest.Ground(t, tasktest.Parse(t, domain, `(define (problem p) (:domain bakery)
			(:init (= (flour) 0) (= (loaves) 0) (= (buns) 0) (= (speed) -2) (= (miles) 0) (= (dials) 0)) (:goal `+goal+`))`))
		if got, _ := New(task, unit).Evaluate(task.Start()); got != want {
			t.Errorf("%s: got %v, want %v", goal, got, want)
		}
	}
}
