package grounding_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

// hops has a static disjunction that allows two places of n to hop to.
func hops(t *testing.T, n int) *pddl.Task {
	var objects, init strings.Builder
	for i := range n {
		fmt.Fprintf(&objects, " o%d", i)
		fmt.Fprintf(&init, " (free o%d) (next o%d o%d)", i, i, (i+1)%n)
	}
	return tasktest.Parse(t, `(define (domain d) (:requirements :adl) (:predicates (at ?x) (free ?x) (next ?x ?y))
		(:action hop :parameters (?x ?y) :precondition (and (at ?x) (free ?y) (or (next ?x ?y) (next ?y ?x)))
		 :effect (and (not (at ?x)) (not (free ?y)) (at ?y))))`,
		"(define (problem p) (:domain d) (:objects"+objects.String()+") (:init (at o0)"+init.String()+") (:goal (at o5)))")
}

func TestAStaticDisjunctionIsJoinedAndNotTested(t *testing.T) {
	if task := mustGround(t, hops(t, 300), grounding.Options{MaxActions: 1000}); len(task.Actions) != 600 {
		t.Errorf("there are %d actions, want 600", len(task.Actions))
	}
}

type withoutMemory struct{ work.Tally }

func (*withoutMemory) Hold(int64) bool { return false }

func TestGroundingCountsItsWorkAndStopsWhenRefusedMemory(t *testing.T) {
	var meter withoutMemory
	_, err := grounding.Ground(work.With(t.Context(), &meter), hops(t, 5000), grounding.Options{})
	if !errors.Is(err, memory.ErrLimit) || meter.Total() < work.Millisecond {
		t.Errorf("the error is %v after %d units of work", err, meter.Total())
	}
}
