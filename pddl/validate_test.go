package pddl_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/pddl"
)

// planOf reads a plan whose steps are separated by bars.
func planOf(t testing.TB, text string) *pddl.Plan {
	t.Helper()
	plan, err := pddl.ParsePlan(source("plan", "; step 0\n"+strings.ReplaceAll(text, "|", "\n; step 0\n")))
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

const house = `
(define (domain house) (:types room pet) (:constants hall den - room rex - pet)
  (:predicates (lit ?r - room) (bright) (noted) (door ?a ?b - room))
  (:derived (bright) (exists (?r - room) (lit ?r)))
  (:action on :parameters (?r - room) :effect (lit ?r))
  (:action off :parameters (?r - room) :effect (not (lit ?r)))
  (:action blink :parameters (?r - room) :effect (and (not (lit ?r)) (lit ?r)))
  (:action toggle :parameters (?r - room) :effect (and (when (lit ?r) (not (lit ?r))) (when (not (lit ?r)) (lit ?r))))
  (:action read :parameters (?r - room) :precondition (lit ?r))
  (:action nap :parameters (?r - room) :precondition (not (lit ?r)))
  (:action look :precondition (bright))
  (:action peek :precondition (or (lit hall) (lit den)))
  (:action note :parameters (?r - room) :effect (when (lit ?r) (noted)))
  (:action party :precondition (forall (?r - room) (and (= ?r ?r) (lit ?r))))
  (:action wait))
(define (problem p) (:init (lit hall)) (:goal (not (noted))))`

func TestValidate(t *testing.T) {
	task := mustParse(t, house)
	crowd := strings.Repeat("(wait)", 10)
	for _, test := range []struct{ plan, err string }{
		{"", ""},
		{"(note hall)", "the goal is not reached: (not (noted)) is false"},
		{"(wait) | (read den)", "plan:4:2: step 2: (read den): the precondition (lit den) is false (see task:9:"},
		{"(party)", "the precondition (lit den) is false"},
		{"(off hall) | (peek)", "(or (lit hall) (lit den)) is false"},
		{"(off hall) | (look)", "(bright) is false"},
		{"(raed hall)", `no action "raed"; did you mean "read"?`},
		{"(read hal)", `no object "hal"; did you mean "hall"?`},
		{"(read)", "takes 1 argument, not 0"},
		{"(read rex)", `"rex" is not of type "room"`},

		{"(on den) (read den)", "(lit den) is false"},
		{"(off hall) (read hall)", "it needs (lit hall), which (off hall) on line 2 deletes"},
		{"(nap den) (on den)", "it needs (not (lit den))"},
		{"(off den) (on den)", "it adds (lit den)"},
		{"(read hall) (toggle hall)", "it needs (lit hall)"},
		{"(blink hall) (read hall) (on hall)", ""},
		{"(off den) (nap den)", ""},

		{"(on den) | (off hall) (look) (peek)", ""},
		{"(on den) | (look) (off hall) (off den)", "(look): if it runs after (off hall), (off den) of the same step"},
		{"(on den) (peek) (off hall)", "(peek): if it runs after (off hall)"},
		{"(on den) (peek)" + crowd + "(off hall)", "(peek): if it runs after"},
		{strings.Repeat("(look)", 10) + "(off hall)", "(look): if it runs after"},
		{"(note den) (on den)", "(note den): the result of the step depends on the order of its actions: (noted) is false"},
		{"(note den) (off hall)" + crowd + "| (nap hall)", ""},
		{"(toggle hall) (toggle hall) | (read hall)", ""},
	} {
		t.Run(test.plan, func(t *testing.T) {
			plan := planOf(t, test.plan)
			cost, err := task.Validate(t.Context(), plan)
			wantError(t, err, test.err)
			if _, ok := errors.AsType[*pddl.PlanError](err); err != nil && !ok {
				t.Errorf("got a %T", err)
			}
			if err == nil && int(cost) != plan.Actions() {
				t.Errorf("got cost %d", cost)
			}
		})
	}
}

func TestCostsAndOverloads(t *testing.T) {
	const text = `
		(define (domain d) (:types near far) (:predicates (pass)) (:functions (fare ?x))
		  (:action buy :effect (and (pass) (increase (total-cost) 0.1) (increase (total-cost) (+ .2 0))))
		  (:action ride :parameters (?x) :effect (increase (total-cost) (fare ?x)))
		  (:action go :parameters (?x - near) :precondition (exists (?y) (pass)) :effect (increase (total-cost) (fare ?x)))
		  (:action go :parameters (?x) :effect (increase (total-cost) 1e2)))
		(define (problem p) (:objects a b - near c - far) (:init (= (fare a) 0.75) (= (fare c) 2)) (:goal ()) METRIC)`
	with := mustParse(t, strings.Replace(text, "METRIC", "(:metric minimize (total-cost))", 1))
	without := mustParse(t, strings.Replace(text, "METRIC", "", 1))
	if with.CostScale != 100 || without.CostScale != 1 || len(without.Operators[0].Costs) != 0 {
		t.Errorf("got scales %d and %d, and costs %v", with.CostScale, without.CostScale, without.Operators[0].Costs)
	}
	// With the definitions reversed, only the compiled precondition keeps their priority.
	reversed := mustParse(t, strings.Replace(text, "METRIC", "(:metric minimize (total-cost))", 1))
	reversed.Operators[2], reversed.Operators[3] = reversed.Operators[3], reversed.Operators[2]

	for plan, want := range map[string]float64{
		"(buy)": 0.3, "(ride a)": 0.75, "(go a)": 100, "(buy)|(go a)": 1.05, "(buy)|(go b)": 100.3, "(buy)|(go c)": 100.3,
	} {
		for _, task := range []*pddl.Task{with, reversed, rewrite(t, with)} {
			if cost, err := task.Validate(t.Context(), planOf(t, plan)); err != nil || task.CostValue(cost) != want {
				t.Errorf("%s: got %v, %v; want %v", plan, task.CostValue(cost), err, want)
			}
		}
	}
	for _, task := range []*pddl.Task{with, without, rewrite(t, without)} {
		_, err := task.Validate(t.Context(), planOf(t, "(ride b)"))
		wantError(t, err, "its cost (fare b) is undefined")
	}
}

func TestValidateTaskBuiltByHand(t *testing.T) {
	done := pddl.Atom{Args: []pddl.Term{pddl.VariableTerm(0)}}
	x := []pddl.Variable{{Name: "?x"}}
	task := &pddl.Task{
		Domain: "d", Problem: "p",
		Types:      []pddl.Type{{Name: "object", Objects: []pddl.Object{0, 1}}},
		Objects:    []string{"a", "b"},
		Predicates: []pddl.Predicate{{Name: "done", Params: []int{0}}},
		Operators: []pddl.Operator{{
			Name: "do", Params: x, Slots: 1, Pre: &pddl.Formula{},
			Effects: []pddl.Effect{{When: &pddl.Formula{}, Add: []pddl.Atom{done}}},
		}},
		Goal:      &pddl.Formula{Kind: pddl.Forall, Vars: x, Parts: []*pddl.Formula{{Kind: pddl.Literal, Atom: done}}},
		GoalSlots: 1, CostScale: 1,
	}
	for _, task := range []*pddl.Task{task, rewrite(t, task)} {
		_, err := task.Validate(t.Context(), planOf(t, "(do a) (do b)"))
		wantError(t, err, "")
		_, err = task.Validate(t.Context(), planOf(t, "(do a)"))
		wantError(t, err, "(done b) is false")
	}
}

// chain returns a task with n+1 objects in a line, and a plan that cuts every link.
func chain(t testing.TB, n int) (*pddl.Task, *pddl.Plan) {
	task := mustParse(t, `
		(define (domain d) (:constants o0) (:predicates (link ?a ?b) (fixed ?a ?b) (fed ?a) (cut ?a ?b))
		  (:derived (fed ?a) (or (= ?a o0) (exists (?b) (and (fed ?b) (link ?b ?a)))))
		  (:action test :parameters (?a) :precondition (fed ?a))
		  (:action cut :parameters (?a ?b) :precondition (link ?a ?b)
		    :effect (and (not (link ?a ?b)) (forall (?c) (when (fixed ?a ?c) (cut ?a ?c))))))
		(define (problem p) (:objects `+repeat(n, "o%[2]d ")+`) (:init `+repeat(n, "(link o%[1]d o%[2]d) (fixed o%[1]d o%[2]d)")+`)
		  (:goal (and (forall (?a ?b) (not (link ?a ?b)))
		              (forall (?a) (forall (?b) (imply (fixed ?a ?b) (cut ?a ?b)))))))`)
	return task, planOf(t, "(test "+task.Objects[n]+") |"+repeat(n, "(cut o%d o%d)"))
}

// The context is consulted once in about a thousand search nodes, so it counts work.
func TestValidateDoesLinearWork(t *testing.T) {
	task, plan := chain(t, 10_000)
	if _, err := task.Validate(&countdown{Context: t.Context(), left: 200}, plan); err != nil {
		t.Error(err)
	}
}

func BenchmarkValidate(b *testing.B) {
	task, plan := chain(b, 10_000)
	for b.Loop() {
		if _, err := task.Validate(b.Context(), plan); err != nil {
			b.Fatal(err)
		}
	}
}
