package grounding_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/testing/numerictest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

func numericTask(t *testing.T, actions, init, goal, metric string) *pddl.Task {
	if metric != "" {
		metric = "(:metric minimize " + metric + ")"
	}
	return tasktest.Parse(t, `(define (domain d) (:requirements :adl :fluents) (:constants a b c)
		(:predicates (p ?o) (q) (done)) (:functions (x) (y) (fare) (w ?o)) `+actions+")",
		"(define (problem p) (:domain d) (:init (= (fare) 0) "+init+") (:goal "+goal+") "+metric+")")
}

func TestNumbersAreNeverLeftOutSilently(t *testing.T) {
	for name, lifted := range map[string]*pddl.Task{
		"(x), which changes": numericTask(t, "(:action add :effect (increase (x) 1))", "(= (x) 0)", "(> (x) 2)", ""),
		"can be negative":    numericTask(t, "(:action go :effect (and (done) (decrease (fare) 1)))", "", "(done)", "(fare)"),
		"too many digits":    numericTask(t, "(:action go :effect (and (done) (increase (fare) (/ 1 3))))", "", "(done)", "(fare)"),
	} {
		_, err := grounding.Ground(t.Context(), lifted, grounding.Options{})
		if !errors.Is(err, grounding.ErrNumeric) || !errors.Is(err, pddl.ErrUnsupported) || !strings.Contains(err.Error(), name) {
			t.Errorf("got %v, want ErrNumeric with %q", err, name)
		}
		if _, err := grounding.Ground(t.Context(), lifted, grounding.Options{Numeric: true}); err != nil {
			t.Errorf("%s, with numbers asked for: %v", name, err)
		}
	}
}

func TestConstantsAndCostsLeaveAClassicalTask(t *testing.T) {
	const weights = "(= (w a) 1) (= (w b) 2) (= (w c) 0.5) (= (x) 1) (= (y) 0)"
	for _, test := range []struct{ action, metric, want string }{
		{":parameters (?o) :precondition (>= (w ?o) (x)) :effect (and (done) (increase (fare) (* 3 (w ?o))))", "(fare)", "(go a) 3, (go b) 6"},
		{":effect (and (done) (increase (fare) 2) (decrease (y) 1))", "(+ (* 4 (total-time)) (/ (fare) 2) (- (y)))", "(go) 6"},
		{":effect (and (done) (forall (?o) (when (< (w ?o) 2) (increase (fare) (w ?o)))))", "(fare)", "(go) 1.5"},
		{":effect (and (done) (forall (?o ?v) (when (not (= ?o ?v)) (increase (fare) 1))))", "(fare)", "(go) 6"},
		{":effect (and (done) (q) (increase (fare) 5) (when (q) (decrease (fare) 2)))", "(fare)", "(go) 3, (go) 5"},
		{":parameters (?o) :precondition (> (w ?o) 1) :effect (and (done) (when (p a) (increase (w b) 1)) (increase (y) 1))", "", "(go b) 1"},
	} {
		lifted := numericTask(t, "(:action go "+test.action+")", weights, "(done)", test.metric)
		task, err := grounding.Ground(t.Context(), lifted, grounding.Options{})
		if err != nil {
			t.Fatalf("%s: %v", test.action, err)
		}
		var got []string
		for i, a := range task.Actions {
			got = append(got, task.ActionName(i)+" "+lifted.CostText(a.Cost))
		}
		if slices.Sort(got); strings.Join(got, ", ") != test.want {
			t.Errorf("%s: got %q, want %s", test.action, got, test.want)
		}
	}
}

// Each of n lamps that is lit costs its weight when the day ends, and so many must be.
func TestACostUnderManyConditionsTakesACaseForEachTotal(t *testing.T) {
	const lamps = 12
	var objects, weights string
	for i := range lamps {
		objects, weights = objects+fmt.Sprintf(" l%d", i), weights+fmt.Sprintf(" (= (w l%d) %d)", i, 1+i%2)
	}
	lifted := tasktest.Parse(t, `(define (domain d) (:requirements :adl :fluents) (:predicates (lit ?l) (night)) (:functions (w ?l) (bill))
		(:action light :parameters (?l) :precondition (not (night)) :effect (lit ?l))
		(:action end :effect (and (night) (increase (bill) 1) (forall (?l) (when (lit ?l) (increase (bill) (w ?l)))))))`,
		"(define (problem p) (:domain d) (:objects"+objects+") (:init (= (bill) 0)"+weights+
			") (:goal (and (night) (lit l1) (lit l2) (or (lit l3) (lit l4)))) (:metric minimize (bill)))")
	task, err := grounding.Ground(t.Context(), lifted, grounding.Options{})
	if err != nil {
		t.Fatal(err)
	}
	plan, cost := cheapest(task)
	if replayed, err := lifted.Validate(t.Context(), plan); err != nil || replayed != 5 || cost != 5 || len(task.Actions) != lamps+19 {
		t.Errorf("%d actions, and a plan at %d that replays at %d, %v", len(task.Actions), cost, replayed, err)
	}
}

func TestAGoalOnNumbersThatNothingChangesIsExplained(t *testing.T) {
	lifted := numericTask(t, "(:action add :precondition (> (y) 0) :effect (and (increase (x) 1) (increase (y) 1)))", "(= (x) 0) (= (y) 0)", "(>= (* 2 (x)) 3)", "")
	task, err := grounding.Ground(t.Context(), lifted, grounding.Options{})
	if want := "the goal needs (>= (x) 1.5), which is false at the start, and no action that can run changes that"; err != nil || task.Unsolvable != want {
		t.Errorf("got %q, %v", task.Unsolvable, err)
	}
}

func TestAValueThatIsMissingIsNamed(t *testing.T) {
	for _, action := range []string{
		":precondition (> (w ?o) 1) :effect (p ?o)",
		":effect (and (p ?o) (increase (fare) (* 2 (w ?o))))",
		":effect (and (p ?o) (decrease (w ?o) 1))",
	} {
		task := mustGround(t, numericTask(t, "(:action go :parameters (?o) "+action+")", "(= (w a) 2)", "(p b)", "(fare)"), grounding.Options{})
		if want := "(go b) would achieve (p b), but it needs the value of (w b), which :init does not give"; !strings.Contains(task.Unsolvable, want) {
			t.Errorf("%s: got %q", action, task.Unsolvable)
		}
	}
}

func TestDemandKeepsTheLowestCostUnderAnyMetric(t *testing.T) {
	for seed := range tasktest.Seeds(100) {
		domain, problem := numerictest.Text(seed, numerictest.Priced)
		lifted, options := tasktest.Parse(t, domain, problem), grounding.Options{Numeric: true}
		all := mustGround(t, lifted, options)
		wanted, err := grounding.GroundOnDemand(t.Context(), lifted, options, 1000)
		if err != nil {
			t.Fatal(err)
		}
		plan, cost := cheapest(wanted)
		if other, want := cheapest(all); (plan == nil) != (other == nil) || wanted.Lifted.CostValue(cost) != all.Lifted.CostValue(want) {
			t.Fatalf("seed %d: got %v, want %v\n%s\n%s", seed, plan, other, domain, problem)
		}
	}
}

func TestDemandKeepsActionsThatServeANumber(t *testing.T) {
	const finish = "(:action finish :precondition (>= (y) 0) :effect (and (done) (increase (fare) %s)))"
	for _, test := range []struct{ effect, price, metric string }{
		{"(increase (y) 1)", "1", "(fare)"},
		{"(decrease (fare) 1)", "1", "(fare)"},
		{"(increase (fare) (w a))", "1", "(fare)"},
		{"(increase (fare) 1)", "1", "(- (fare))"},
		{"(increase (x) 1)", "(/ 1 (x))", "(fare)"},
		{"(increase (x) 1)", "1", "(/ (fare) (x))"},
	} {
		lifted := numericTask(t, fmt.Sprintf(finish, test.price)+"(:action other :effect "+test.effect+")", "(= (x) 1) (= (y) 0) (= (w a) -1)", "(done)", test.metric)
		task, err := grounding.GroundOnDemand(t.Context(), lifted, grounding.Options{Numeric: true}, 1000)
		if err != nil || actionNames(task) != "(finish) (other)" {
			t.Errorf("%+v: got %q, %v", test, actionNames(task), err)
		}
	}
}
