package pddl_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

// tank's metric is its level, so a plan's cost shows what it does to that.
const tank = `
(define (domain tank) (:constants a b) (:predicates (high) (rung)) (:functions (level) (spare) (unset) (size ?x))
  (:derived (high) (> (level) 1))
  (:action drip :effect (increase (level) 0.1))
  (:action drain :effect (decrease (level) 2))
  (:action empty :effect (assign (level) 0))
  (:action third :effect (scale-down (level) 3))
  (:action square :effect (scale-up (level) (level)))
  (:action swap :effect (and (assign (level) (spare)) (assign (spare) (level))))
  (:action restart :effect (and (when (not (rung)) (assign (level) 5)) (increase (level) 1) (when (and) (scale-up (level) 2))))
  (:action pour-all :effect (forall (?x) (when (> (size ?x) 0) (increase (level) (size ?x)))))
  (:action pour :parameters (?x) :effect (increase (level) (size ?x)))
  (:action share :effect (scale-down (spare) (level)))
  (:action count :effect (increase (unset) 1))
  (:action define :effect (assign (unset) 0))
  (:action top-up :effect (when (< (level) 1.1) (increase (spare) 1)))
  (:action ring :effect (when (high) (rung)))
  (:action check :precondition (= (* 10 (level)) 13))
  (:action ratio :precondition (>= (/ (spare) (level)) 1))
  (:action differ :precondition (not (= (unset) 1)))
  (:action either :precondition (or (< (level) 0) (> (spare) 9) (<= (level) 1)))
  (:action try :precondition (> (unset) 0) :effect (increase (level) 10))
  (:action try :precondition (> (level) 0) :effect (increase (level) 20))
  (:action try :effect (increase (level) 30)))
(define (problem p) (:init (= (level) 1) (= (spare) 4) (= (size a) 3)) (:goal (< (level) 1000)) (:metric minimize (level)))`

// verdict returns the exact cost of a plan, or what is wrong with it.
func verdict(t *testing.T, task *pddl.Task, plan *pddl.Plan) string {
	cost, err := task.ValidateExactly(t.Context(), plan)
	if err != nil {
		return err.Error()
	}
	return "costs " + rational.Text(cost) + "."
}

func TestValidateNumbers(t *testing.T) {
	task := mustParse(t, tank)
	written := rewrite(t, task)
	for _, test := range []struct{ plan, want string }{
		{"(drip) | (drip) | (drip) | (check)", "costs 0.3."},
		{"(drain)", "costs -2."},
		{"(third)", "costs -2/3."},
		{"(swap) | (swap)", "costs 0."},
		{"(restart)", "costs 11."},
		{"(pour-all)", "costs 3."},
		{"(try)", "costs 20."},
		{"(empty) | (try)", "costs 29."},
		{"(define) | (count) | (try)", "costs 10."},

		{"(third) | (check)", "(= (* 10 (level)) 13) is false (see task:18:32): the left side is 10/3 and the right side is 13"},
		{"(drip) | (either)", "in (> (spare) 9), the left side is 4 and the right side is 9; in (<= (level) 1), the left side is 1.1"},
		{"(pour a) | (square) | (square) | (square)", "the goal is not reached: (< (level) 1000) is false (see task:25:79): the left side is 65536"},
		{"(pour a)" + strings.Repeat("| (square)", 10), "the left side is about 3.2317006071311e+616"},
		{"(pour a)" + strings.Repeat("| (square)", 15), "(square): (level) becomes too long to count with"},

		{"(differ)", "(not (= (unset) 1)) is false (see task:20:33): (unset) has no value"},
		{"(define) | (differ)", "costs 0."},
		{"(count)", "its effect (increase (unset) ...) is undefined (see task:14:26): (unset) has no value"},
		{"(pour b)", "(size b) has no value"},
		{"(empty) | (share)", "it divides by 0"},
		{"(empty) | (ratio)", "it divides by (level), which is 0"},

		{"(drip) (drip) (drain) (pour a) (define)", "costs 1.2."},
		{"(drip) (ratio)", "(ratio): it reads (level), which (drip) on line 2 changes in the same step"},
		{"(share) (drip)", "(share): it reads (level)"},
		{"(drip) (empty)", "(empty): it sets (level), which (drip) on line 2 changes in the same step"},
		{"(empty) (empty)", "it sets (level)"},
		{"(third) (third)", "it sets (level)"},
		{"(define) (count)", "(unset) has no value"},
		{"(either) (drain)", "costs -2."},
		{"(either) (drip)", "(either): if it runs after (drip) of the same step"},
		{"(top-up) (drip)", "depends on the order of its actions: (spare) is 5 after them as written, but 4 after (drip), (top-up)"},
		{"(ring) (drip)", "depends on the order of its actions: (rung) is false"},
	} {
		plan := planOf(t, test.plan)
		got := verdict(t, task, plan)
		if !strings.Contains(got, test.want) {
			t.Errorf("%s: got %q, want %q", test.plan, got, test.want)
		}
		if again := verdict(t, written, plan); again != got && strings.Contains(got+again, "costs") {
			t.Errorf("%s: got %q, and %q once the task is written", test.plan, got, again)
		}
	}
}

func TestCostOfANumericPlan(t *testing.T) {
	task := mustParse(t, tank)
	for text, want := range map[string]string{
		"(drain)": "-2", "(third)": "-0.6666666666666666", "(drain) | (drain) | (square) | (third)": "2",
	} {
		plan := planOf(t, text)
		exact, err := task.ValidateExactly(t.Context(), plan)
		if err != nil {
			t.Fatal(err)
		}
		var file strings.Builder
		if err := task.WritePlan(&file, plan, rational.Float(exact)); err != nil || !strings.HasSuffix(file.String(), "; cost = "+want+" (general cost)\n") {
			t.Errorf("got %v and\n%s", err, &file)
		}
		rounded, err := task.Validate(t.Context(), plan)
		if above := task.CostValue(rounded) - rational.Float(exact); err != nil || above < 0 || above >= task.CostValue(1) {
			t.Errorf("%s: Validate gives %v, %v for %v", text, task.CostValue(rounded), err, exact)
		}
	}
}

// terse is PDDL as people and other planners write it.
const terse = `
(DEFINE (DOMAIN terse) (:PREDICATES (y ?b) (< ?a ?b)) (:FUNCTIONS (x)(y ?b) -number (f) - NUMBER)
  (:action go :parameters (?b)
    :precondition (and (y ?b) (=(f)3) (= f 3) (not (>= x 1E3)) (= (y ?b) 1) (< 1 ?b) (>(-(x))-1))
    :effect (and (assign x (-(x)1)) (assign (f) 1) (INCREASE (y ?b) (+ (y ?b)1 .5 (* +2 2. 1e-1))))))
(define (problem p) (:objects 1 2) (:init (y 2) (< 1 2) (=(f)3) (= x -0) (=(y 2)1) (= (y 2) 1.0))
  (:goal (= x -1)) (:metric minimize (+ (y 2) (* 10 total-time) f)))`

func TestTerseNumbers(t *testing.T) {
	task := mustParse(t, terse)
	for _, task := range []*pddl.Task{task, rewrite(t, task)} {
		if got := verdict(t, task, planOf(t, "(go 2)")); got != "costs 10.9." {
			t.Error(got)
		}
	}
}

// TestWriteKeepsNumericTasks walks through random tasks, and tries every call on the task and on its copy.
func TestWriteKeepsNumericTasks(t *testing.T) {
	for seed := range tasktest.Seeds(40) {
		domain, problem := numerictest.Text(seed, numerictest.Paying)
		domain = strings.ReplaceAll(domain, "act2", "act0") // two actions of one name
		task := mustParse(t, domain+problem)
		again := rewrite(t, task)
		task.Goal, again.Goal = &pddl.Formula{}, &pddl.Formula{}
		walk, dice := &pddl.Plan{}, rand.New(rand.NewPCG(seed, 1))
		for range 30 {
			op := task.Operators[dice.IntN(len(task.Operators))]
			call := pddl.Call{Name: op.Name, Args: []string{task.Objects[dice.IntN(2)]}[:len(op.Params)]}
			longer := &pddl.Plan{Steps: append(slices.Clone(walk.Steps), []pddl.Call{call})}
			want, err := task.ValidateExactly(t.Context(), longer)
			if got, _ := again.ValidateExactly(t.Context(), longer); fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("%v costs %v, not %v, once this is written:\n%s", longer.Steps, got, want, domain+problem)
			}
			if err == nil {
				walk = longer
			}
		}
	}
}

func TestWrittenNumbersNeedNoMore(t *testing.T) {
	task := mustParse(t, `
		(define (domain d) (:functions (x ?o)) (:action a :precondition (not (= (x i) 2)) :effect (increase (x j) (x k))))
		(define (problem p) (:objects i j k l) (:init (= (x i) -0.5) (= (x j) 0) (= (x k) 1) (= (x l) 2)) (:goal (> (x l) 0)) (:metric minimize (- (x i) (* (total-time) 2))))`)
	if again := rewrite(t, task); len(again.Warnings) > 0 || textOf(t, again) != textOf(t, task) {
		t.Errorf("wrote\n%s\nthen, with warnings %v,\n%s", textOf(t, task), again.Warnings, textOf(t, again))
	}
}
