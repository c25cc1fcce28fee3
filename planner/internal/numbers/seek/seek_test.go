package seek

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

var searches = []string{"greedy", "bold", "width", "records", "pump", "cells"}

// search runs one for at most some work. Its error says that the plan is none.
func search(ctx context.Context, name string, t *numeric.Task, most work.Units) (result Result, _ error) {
	ctx, cancel := work.Limit(ctx, most)
	defer cancel()
	h, random := subgoals.New(t, func(numeric.State, int) float64 { return 1 }), rand.New(rand.NewPCG(1, 2))
	switch name {
	case "width":
		result = Width(ctx, t)
	case "records":
		result = Records(ctx, t, false, func(int) bool { return true })
	case "cells":
		result = Cells(ctx, t, 4, math.MaxInt64)
	case "pump":
		result = Pump(ctx, t, h, random)
	default:
		result = Greedy(ctx, h, random, name == "bold", most)
	}
	s := t.Start()
	if _, valid := t.Run(s, result.Plan); result.Outcome == Found && (!valid || !t.IsGoal(s)) {
		return result, fmt.Errorf("%s: %v is no plan", name, result.Plan)
	}
	return result, nil
}

func TestSearchesAgreeWithBruteForce(t *testing.T) {
	numerictest.Each(t, 6, func(c numerictest.Case) error {
		solvable := c.Cheapest() != numerictest.NoPlan
		for i, name := range searches {
			most, complete := 3*work.Millisecond, i < 3 && c.Complete
			if complete {
				most = 10 * work.Second
			}
			result, err := search(t.Context(), name, c.Task, most)
			if err != nil {
				return err
			}
			if solvable && result.Outcome == Exhausted || complete && result.Outcome != Found && result.Outcome != Exhausted {
				return fmt.Errorf("%s: outcome %d, though solvable is %t", name, result.Outcome, solvable)
			}
		}
		return nil
	}, numerictest.Simple, numerictest.Linear, numerictest.Full, numerictest.Nonlinear, numerictest.Endless)
}

// desert has a jeep whose tank lasts for four legs of the way, and which can leave fuel behind.
func desert(t *testing.T, legs int) *numeric.Task {
	var camps, init string
	for i := 1; i <= legs; i++ {
		camps += fmt.Sprintf(" c%d", i)
		init += fmt.Sprintf("(road c%d c%d) (road c%[2]d c%[1]d) (= (cans c%[2]d) 0)", i-1, i)
	}
	return numerictest.Ground(t, tasktest.Parse(t, `(define (domain desert) (:predicates (at ?c) (road ?c ?d)) (:functions (tank) (cans ?c))
		(:action drive :parameters (?c ?d) :precondition (and (at ?c) (road ?c ?d) (> (tank) 0)) :effect (and (not (at ?c)) (at ?d) (decrease (tank) 1)))
		(:action fill :parameters (?c) :precondition (and (at ?c) (> (cans ?c) 0) (< (tank) 4)) :effect (and (decrease (cans ?c) 1) (increase (tank) 1)))
		(:action tap :parameters (?c) :precondition (and (at ?c) (> (tank) 0)) :effect (and (increase (cans ?c) 1) (decrease (tank) 1))))`,
		fmt.Sprintf("(define (problem p) (:domain desert) (:objects c0 %s) (:init (at c0) (= (tank) 0) (= (cans c0) 700) %s) (:goal (at c%d)))", camps, init, legs)))
}

func TestPumpCrossesADesert(t *testing.T) {
	result, err := search(t.Context(), "pump", desert(t, 10), work.Second)
	if err != nil || result.Outcome != Found || len(result.Plan) > 2000 {
		t.Errorf("outcome %d with %d actions, error %v", result.Outcome, len(result.Plan), err)
	}
}

func TestRecordsBuyToSell(t *testing.T) {
	task := numerictest.Ground(t, tasktest.Parse(t, `(define (domain eggs) (:predicates (in-town)) (:functions (coins) (eggs))
		(:action go :precondition (not (in-town)) :effect (in-town))
		(:action return :precondition (in-town) :effect (not (in-town)))
		(:action buy :precondition (and (not (in-town)) (>= (coins) 2) (< (eggs) 10)) :effect (and (decrease (coins) 2) (increase (eggs) 1)))
		(:action sell :precondition (and (in-town) (>= (eggs) 1)) :effect (and (increase (coins) 3) (decrease (eggs) 1))))`,
		`(define (problem p) (:domain eggs) (:init (= (coins) 20) (= (eggs) 0)) (:goal (>= (coins) 120)))`))
	const rounds = 10 // of 22 actions
	if result, err := search(t.Context(), "records", task, work.Second); err != nil || result.Outcome != Found || len(result.Plan) > 23*rounds {
		t.Errorf("outcome %d with %d actions, error %v", result.Outcome, len(result.Plan), err)
	}
}

func TestADroppedStateLeavesNoProof(t *testing.T) {
	task := numerictest.Ground(t, tasktest.Parse(t, `(define (domain squares) (:functions (x)) (:action square :effect (assign (x) (* (x) (x)))))`,
		`(define (problem p) (:domain squares) (:init (= (x) 2)) (:goal (and (>= (* (x) (- (x) 10)) 0) (<= (* (x) (- (x) 11)) 0))))`))
	for _, name := range searches {
		if result, _ := search(t.Context(), name, task, work.Second); result.Outcome == Exhausted || result.Outcome == Found {
			t.Errorf("%s: outcome %d", name, result.Outcome)
		}
	}
}

type stingy struct{ work.Meter }

func (stingy) Hold(bytes int64) bool { return bytes == 0 }

func TestSearchesGiveUpWithoutMemory(t *testing.T) {
	ctx, task := work.With(t.Context(), stingy{new(work.Tally)}), desert(t, 10)
	for _, name := range searches {
		if result, _ := search(ctx, name, task, work.Second); result.Outcome != TooLarge {
			t.Errorf("%s: outcome %d", name, result.Outcome)
		}
	}
}

// Drag gives each sequence of actions a speed of its own, so no state is ever met twice.
func TestCellsBringACarToAStop(t *testing.T) {
	task := numerictest.Ground(t, tasktest.Parse(t, `(define (domain car) (:requirements :fluents) (:functions (way) (speed) (pedal))
		(:action press :precondition (< (pedal) 2) :effect (increase (pedal) 1))
		(:action ease :precondition (> (pedal) -2) :effect (decrease (pedal) 1))
		(:action tick :precondition (>= (+ (speed) (pedal)) 0)
			:effect (and (assign (speed) (+ (* 0.9 (speed)) (* 0.5 (pedal)))) (increase (way) (speed)))))`,
		"(define (problem p) (:domain car) (:init (= (way) 0) (= (speed) 0) (= (pedal) 0)) (:goal (and (>= (way) 60) (<= (way) 64) (<= (speed) 1))))"))
	if result, err := search(t.Context(), "cells", task, work.Second); err != nil || result.Outcome != Found {
		t.Errorf("got %+v, %v", result, err)
	}
}
