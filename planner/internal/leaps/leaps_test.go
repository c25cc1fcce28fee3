package leaps

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

func prepare(t *testing.T, lifted *pddl.Task) *ground.Task {
	task, err := grounding.Ground(t.Context(), lifted, grounding.Options{})
	if err != nil {
		t.Error(err)
		return ground.Index(&grounding.Task{Unsolvable: err.Error()})
	}
	return ground.Index(ground.Merge(task))
}

func oneByOne(sequence []int) [][]int { return slices.Collect(slices.Chunk(sequence, 1)) }

// decide solves one horizon.
func decide(ctx context.Context, e *encoding, leaps int) ([]int, bool) {
	h, random := horizon{leaps: leaps}, rand.New(rand.NewPCG(1, 0))
	for {
		switch h.advance(ctx, e, random) {
		case mip.Optimal:
			return e.sequence(h.solver, leaps), true
		case mip.Infeasible:
			return nil, false
		}
	}
}

func TestAgreesWithBruteForce(t *testing.T) {
	tasktest.Each(t, 25, func(random tasktest.Task, _ tasktest.Features) error {
		task, oracle := prepare(t, random.Task), tasktest.NewOracle(random.Task)
		if task.Unsolvable != "" || !fits(task) || len(task.Facts) == 0 {
			return nil
		}
		_, solvable := oracle.Cheapest()
		steps := 6
		if solvable {
			steps, _ = oracle.Shortest()
			if sequence, found := Find(t.Context(), task, 0); !found || !oracle.Valid(task.Plan(oneByOne(sequence))) {
				return fmt.Errorf("Find gives %v, %v", sequence, found)
			}
		}
		e := encode(t.Context(), task)
		for leaps := range steps + 3 {
			switch sequence, found := decide(t.Context(), e, leaps); {
			case found && !oracle.Valid(task.Plan(oneByOne(sequence))):
				return fmt.Errorf("the plan %v of %d leaps is invalid", sequence, leaps)
			case !found && solvable && leaps >= steps:
				return errors.New("a horizon as long as the shortest plan has none")
			}
		}
		return nil
	})
}

// seats has a seat for each of n guests, of whom every other one needs one of the soft seats.
func seats(t *testing.T, n int) *ground.Task {
	var objects, init, goal strings.Builder
	for i := range n {
		fmt.Fprintf(&objects, " g%d - guest s%d - seat", i, i)
		fmt.Fprintf(&init, " (free s%d)", i)
		if i%2 == 0 {
			fmt.Fprintf(&init, " (soft s%d) (frail g%d)", i, i)
		}
		fmt.Fprintf(&goal, " (seated g%d)", i)
	}
	return prepare(t, tasktest.Parse(t, `(define (domain seats) (:requirements :adl) (:types guest seat)
		(:predicates (free ?s - seat) (soft ?s - seat) (frail ?g - guest) (seated ?g - guest) (closed))
		(:action close :effect (closed))
		(:action sit :parameters (?g - guest ?s - seat)
			:precondition (and (not (closed)) (free ?s) (imply (frail ?g) (soft ?s)))
			:effect (and (seated ?g) (not (free ?s)))))`,
		fmt.Sprintf("(define (problem p) (:domain seats) (:objects%s) (:init%s) (:goal (and (closed)%s)))", &objects, &init, &goal)))
}

func TestALeapEndsWithTheActionThatDisablesTheOthers(t *testing.T) {
	if _, found := decide(t.Context(), encode(t.Context(), seats(t, 4)), 1); !found {
		t.Error("one leap has no plan")
	}
}

// A wrong order of the goals leads to a pigeonhole problem, which clause learning cannot refute in time.
func TestServesTroublesomeGoalsFirstAndRepeatsItself(t *testing.T) {
	task := seats(t, 40)
	find := func() []int {
		ctx, cancel := work.Limit(t.Context(), work.Second)
		defer cancel()
		sequence, _ := Find(ctx, task, 7)
		return sequence
	}
	first, second := find(), find()
	if err := task.Check(oneByOne(first)); err != nil || !slices.Equal(first, second) {
		t.Errorf("the plans are %v and %v: %v", first, second, err)
	}
}

// cramped is a meter that grants only so much memory.
type cramped struct {
	work.Tally
	room int64
}

func (c *cramped) Hold(bytes int64) bool { return bytes <= c.room }

func TestKeepsWithinItsMemory(t *testing.T) {
	task := seats(t, 40)
	e := encode(t.Context(), task)
	fixed, shortest := sizeBytes*sizeOf(task), e.pattern.Bytes(e.variables(1))
	for quarters := range int64(18) {
		_, found := Find(work.With(t.Context(), &cramped{room: fixed - 1 + quarters*shortest/4}), task, 0)
		if found && quarters <= 4 || !found && quarters > 16 {
			t.Errorf("with room for %d quarters of the shortest horizon, found is %v", quarters, found)
		}
	}
}

func TestStopsWhereverItsWorkRunsOut(t *testing.T) {
	task := seats(t, 40)
	for most := work.Units(1); most < 10*work.Millisecond; most += 1 + most/2 {
		ctx, cancel := work.Limit(t.Context(), most)
		sequence, found := Find(ctx, task, 0)
		cancel()
		if found && (most < 100*work.Microsecond || task.Check(oneByOne(sequence)) != nil) {
			t.Fatalf("with %d units it gives %v", most, sequence)
		}
	}
}

func TestGivesUpWhereItCannotHelp(t *testing.T) {
	for name, rest := range map[string]string{
		"no plan":   `(:action both :precondition (and (p) (q)) :effect (g))`,
		"recursion": `(:derived (g) (or (q) (h))) (:derived (h) (and (p) (g)))`,
	} {
		task := prepare(t, tasktest.Parse(t, `(define (domain d) (:requirements :adl :derived-predicates) (:predicates (p) (q) (g) (h))
			(:action swap :precondition (p) :effect (and (q) (not (p)))) `+rest+`)`, `(define (problem p) (:domain d) (:init (p)) (:goal (g)))`))
		if _, found := Find(t.Context(), task, 0); found {
			t.Errorf("%s: it finds a plan", name)
		}
	}
}
