package lifted_test

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/lifted"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

// walk compares the successors and the goal test with the oracle's, on a random walk that also steps back.
func walk(ctx context.Context, task *pddl.Task, steps int) error {
	type move struct {
		to      uint64
		changes []grounding.Literal
	}
	oracle, space, random := tasktest.NewOracle(task), lifted.NewSpace(task), rand.New(rand.NewPCG(1, 1))
	state := oracle.Start()
	var back []move
	for range steps {
		var moves []move
		var reached []uint64
		var err error
		space.Successors(ctx, func(a lifted.Action, changes []grounding.Literal) bool {
			next, applies := oracle.After(state, a.Operator, a.Args)
			err = cmp.Or(tasktest.Differ(fmt.Sprint("whether ", a, " applies"), applies, true),
				tasktest.Differ(fmt.Sprint("the number of changes by ", a), len(changes), bits.OnesCount64(state^next)))
			moves, reached = append(moves, move{next, slices.Clone(changes)}), append(reached, next)
			return err == nil
		})
		slices.Sort(reached)
		unmet := space.Unmet(ctx)
		err = cmp.Or(err, tasktest.Differ("the successors", fmt.Sprint(slices.Compact(reached)), fmt.Sprint(oracle.Successors(state))),
			tasktest.Differ("whether the goal holds", unmet == 0, oracle.IsGoal(state)))
		for _, m := range moves {
			err = cmp.Or(err, tasktest.Differ("whether the goal holds next", space.UnmetAfter(ctx, unmet, m.changes) == 0, oracle.IsGoal(m.to)))
		}
		if err != nil {
			return fmt.Errorf("in state %b: %w", state, err)
		}
		var m move
		switch last := len(back) - 1; {
		case last >= 0 && (len(moves) == 0 || random.IntN(3) == 0):
			m, back = back[last], back[:last]
		case len(moves) > 0:
			m = moves[random.IntN(len(moves))]
			back = append(back, move{state, m.changes})
		default:
			return nil
		}
		space.FlipAll(m.changes)
		state = m.to
	}
	return nil
}

func TestSuccessorsAgreeWithBruteForce(t *testing.T) {
	tasktest.Each(t, 12, func(task tasktest.Task, _ tasktest.Features) error { return walk(t.Context(), task.Task, 40) })
}

// wideSchema has five parameters, few of which its effects use, so that its joins come apart in many ways.
func wideSchema(random *rand.Rand) (domain, problem string) {
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	several := func(n int, item func() string) string {
		var text strings.Builder
		for range n {
			text.WriteString(" " + item())
		}
		return text.String()
	}
	term := func() string { return pick("?v", "?w", "?x", "?y", "?z", "?v", "?w", "?x", "?y", "?z", "a") }
	object := func() string { return pick("a", "b", "c") }
	atom := func(term func() string) string {
		return pick(fmt.Sprintf("(%s %s %s)", pick("bond", "bond", "near"), term(), term()), fmt.Sprintf("(mark %s)", term()))
	}
	literal := func() string {
		same := fmt.Sprintf("(= %s %s)", term(), term())
		return pick(atom(term), atom(term), atom(term), atom(term), "(not "+atom(term)+")", "(not "+same+")", "(not "+same+")", same)
	}
	part := func() string {
		return pick(literal(), literal(), literal(), literal(), fmt.Sprintf("(or %s (and %s %s))", literal(), literal(), literal()))
	}
	domain = fmt.Sprintf(`(define (domain d) (:requirements :adl) (:types some) (:constants a b - some c)
		(:predicates (bond ?x ?y) (near ?x ?y) (mark ?x))
		(:action act :parameters (?v - some ?w ?x ?y ?z) :precondition (and %s) :effect (and %s (not %s))))`,
		several(2+random.IntN(6), part), atom(term), atom(term))
	return domain, fmt.Sprintf("(define (problem p) (:domain d) (:init %s) (:goal (mark c)))", several(14, func() string { return atom(object) }))
}

func TestWideSchemasAgreeWithBruteForce(t *testing.T) {
	for seed := range tasktest.Seeds(200) {
		domain, problem := wideSchema(rand.New(rand.NewPCG(seed, 2)))
		if err := walk(t.Context(), tasktest.Parse(t, domain, problem), 6); err != nil {
			t.Fatalf("seed %d: %v\n%s\n%s", seed, err, domain, problem)
		}
	}
}

// Twenty parameters can be bound in 30^20 ways, and the effect uses one.
func TestWitnessesAreNotMultiplied(t *testing.T) {
	var params, pre, objects, init string
	for i := range 20 {
		params += fmt.Sprintf(" ?p%d", i)
		pre += fmt.Sprintf(" (spare ?p%d) (not (= ?p%d ?p%d))", i, i, (i+1)%20)
	}
	for i := range 30 {
		objects, init = objects+fmt.Sprintf(" o%d", i), init+fmt.Sprintf(" (spare o%d)", i)
	}
	task := tasktest.Parse(t, `(define (domain d) (:requirements :adl) (:predicates (spare ?x))
		(:action use :parameters (`+params+`) :precondition (and`+pre+`) :effect (not (spare ?p7))))`,
		"(define (problem p) (:domain d) (:objects"+objects+") (:init"+init+") (:goal (not (spare o1))))")
	ctx, cancel := work.Limit(t.Context(), 100*work.Millisecond)
	defer cancel()
	n := 0
	complete := lifted.NewSpace(task).Successors(ctx, func(lifted.Action, []grounding.Literal) bool { n++; return true })
	if !complete || n != 30 {
		t.Errorf("there are %d successors, want 30; complete: %v", n, complete)
	}
}

func TestAnActionWithoutACostDoesNotApply(t *testing.T) {
	task := tasktest.Parse(t, `(define (domain d) (:requirements :action-costs) (:predicates (paid)) (:functions (total-cost) (toll ?x))
		(:action pay :parameters (?x) :effect (and (paid) (increase (total-cost) (toll ?x)))))`,
		"(define (problem p) (:domain d) (:objects a b c) (:init (= (toll b) 2)) (:goal (paid)) (:metric minimize (total-cost)))")
	var calls []string
	lifted.NewSpace(task).Successors(t.Context(), func(a lifted.Action, _ []grounding.Literal) bool {
		calls = append(calls, lifted.Plan(task, []lifted.Action{a}).Steps[0][0].String())
		return true
	})
	if !slices.Equal(calls, []string{"(pay b)"}) {
		t.Errorf("the actions are %v", calls)
	}
}
