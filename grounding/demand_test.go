package grounding_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

// cheapest returns a cheapest plan, or nil.
func cheapest(task *grounding.Task) (*pddl.Plan, pddl.Cost) {
	if task.Unsolvable != "" {
		return nil, 0
	}
	space := search.NewSpace(task)
	result := search.AStar(context.Background(), space, search.Options{Heuristic: search.LMCut(space)})
	if result.Outcome != search.Found {
		return nil, 0
	}
	return task.Plan(ground.Index(task).Schedule(result.Plan)), result.Cost
}

// within returns a plan of at most so many steps and such a cost, or nil.
func within(task *grounding.Task, steps int, cost pddl.Cost) (*pddl.Plan, error) {
	ctx := context.Background()
	solver, err := highs.Open(ctx, nil)
	if err != nil {
		return nil, err
	}
	encoder, err := optiplan.NewEncoder(ctx, task, optiplan.Flow)
	if err != nil {
		return nil, err
	}
	model, err := encoder.Encode(ctx, optiplan.Request{Horizon: steps})
	if err != nil {
		return nil, err
	}
	result, err := exact.Minimize(ctx, solver, (*mip.Model)(model.Program), mip.NoLimit, exact.Options{})
	if result.Values == nil || pddl.Cost(result.Cost) > cost {
		return nil, err
	}
	return task.Plan(model.Steps(result.Values)), nil
}

func TestDemandKeepsTheOptimaOfBruteForce(t *testing.T) {
	tasktest.Each(t, 60, func(random tasktest.Task, _ tasktest.Features) error {
		oracle := tasktest.NewOracle(random.Task)
		want, solvable := oracle.Cheapest()
		for _, work := range []int{1000, -20} { // the second runs out
			task, err := grounding.GroundOnDemand(context.Background(), random.Task, grounding.Options{}, work)
			if err != nil {
				return err
			}
			plan, cost := cheapest(task)
			if plan == nil || !solvable {
				return tasktest.Differ("solvable", plan != nil, solvable)
			}
			if err := cmp.Or(tasktest.Differ("cost", cost, want), tasktest.Differ("valid", oracle.Valid(plan), true)); err != nil {
				return err
			}
			steps, cost := oracle.Shortest()
			if plan, err = within(task, steps, cost); plan == nil || !oracle.Valid(plan) {
				return errors.Join(err, fmt.Errorf("the plan of %d steps and cost %d is %v", steps, cost, plan))
			}
		}
		return nil
	})
}

// Only a limit makes it worth deleting what no goal speaks of.
func TestDemandKeepsWhatMakesRoomUnderALimit(t *testing.T) {
	lifted := tasktest.Parse(t,
		"(define (domain d) (:predicates (stored ?x)) (:action store :parameters (?x) :effect (stored ?x)) (:action discard :parameters (?x) :effect (not (stored ?x))))",
		"(define (problem p) (:domain d) (:objects old new) (:init (stored old)) (:goal (stored new)))")
	task, err := grounding.GroundOnDemand(t.Context(), lifted, grounding.Options{Side: grounding.SideConstraints{
		Limits: []grounding.Limit{{Name: "shelf", Max: 1}},
		Atom:   func(int, []pddl.Object) []grounding.Load { return []grounding.Load{{Amount: 1}} },
	}}, 1000)
	if err != nil {
		t.Fatal(err)
	}
	if plan, _ := cheapest(task); plan == nil || fmt.Sprint(plan.Steps) != "[[(discard old)] [(store new)]]" {
		t.Errorf("the plan is %v", plan)
	}
}

// Each of these tasks has 10^8 bindings or more, and is grounded within a limit of 50,000.
func TestGroundsOnlyWhatCanMatter(t *testing.T) {
	const (
		five   = "?a ?b ?c ?d ?e"
		dial   = "(:action dial :parameters (" + five + ") :effect (set " + five + "))"
		hire   = "(:action hire :parameters (?p) :effect (and (cook ?p) (wait ?p) (wash ?p) (pour ?p) (host ?p)))"
		teach  = "(:action teach :parameters (?p - object ?k - few) :effect (knows ?p ?k))"
		roles  = "(cook ?a) (wait ?b) (wash ?c) (pour ?d) (host ?e)"
		staff  = "(exists (" + five + ") (and " + roles + "))"
		skills = "(knows ?a ?k) (knows ?b ?k) (knows ?c ?k) (knows ?d ?k) (knows ?e ?k)"
	)
	open := func(params, pre string) string {
		return fmt.Sprintf("(:action open :parameters (%s) :precondition %s :effect (done))", params, pre)
	}
	for name, c := range map[string]struct {
		schemas, goal string
		actions       int // of the cheapest plan
	}{
		"no goal needs the action":    {dial + hire, "(cook o1)", 1},
		"the goal names one binding":  {dial, "(and (set o1 o2 o3 o4 o5) (set o5 o5 o5 o5 o5))", 2},
		"parameters pass it on":       {dial + "(:action try :parameters (?x ?y) :precondition (set ?x ?y ?x ?y f1) :effect (knows ?x ?y))", "(knows o1 o2)", 2},
		"a static atom names it":      {dial + open(five, "(and (set "+five+") (code "+five+"))"), "(done)", 2},
		"static atoms name its parts": {dial + open(five, "(and (next ?a ?b) (next ?b ?c) (next ?c ?d) (next ?d ?e) (set "+five+"))"), "(done)", 2},
		"a type names it":             {dial + open(five+" - few", "(set "+five+")"), "(done)", 2},
		"a universal goal names it":   {dial, "(forall (" + five + ") (imply (code " + five + ") (set " + five + ")))", 1},
		"no goal needs the rule":      {hire + "(:derived (team " + five + ") (and " + roles + "))", "(cook o1)", 1},
		"the goal names one rule":     {hire + "(:derived (team " + five + ") (and " + roles + "))", "(team o1 o1 o2 o2 o2)", 2},

		"witnesses in a precondition": {hire + open("", staff), "(done)", 2},
		"witnesses in the goal":       {hire, staff, 1},
		"witnesses in a rule":         {hire + "(:derived (ready) " + staff + ")", "(ready)", 1},
		"witnesses of an effect":      {hire + "(:action open :effect (forall (" + five + ") (when (and " + roles + ") (done))))", "(done)", 2},
		"witnesses in a disjunction":  {hire + open("", "(exists ("+five+") (or (done) (and "+roles+")))"), "(done)", 2},
		"nested witnesses": {hire + open("", "(exists (?a) (and (cook ?a) (exists (?b) (and (wait ?b) (exists (?c) (and (wash ?c) "+
			"(exists (?d) (and (pour ?d) (exists (?e) (host ?e))))))))))"), "(done)", 2},
		"no nested witnesses": {hire + open("", "(and (cook o1) (not (exists (?a) (and (not (knows ?a ?a)) (exists (?b) (and (not (knows ?b ?b)) (exists (?c) (and (not (knows ?c ?c)) "+
			"(exists (?d) (and (not (knows ?d ?d)) (exists (?e) (and (host ?e) (not (cook ?e))))))))))))))"), "(done)", 2},
		"no witnesses":               {hire + open("", "(and (cook o1) (not (exists ("+five+") (and "+roles+" (not (cook ?e))))))"), "(done)", 2},
		"witnesses of one parameter": {teach + open("?k", "(exists ("+five+") (and "+skills+"))"), "(done)", 2},
		"witnesses of one witness":   {teach + open("", "(exists (?k "+five+") (and "+skills+"))"), "(done)", 2},
		"witnesses of each parameter": {teach + open(five, "(and (exists (?p) (knows ?p ?a)) (exists (?p) (knows ?p ?b)) "+
			"(exists (?p) (knows ?p ?c)) (exists (?p) (knows ?p ?d)) (exists (?p) (knows ?p ?e)))"), "(done)", 2},
	} {
		t.Run(name, func(t *testing.T) {
			var objects, init strings.Builder
			for i := range 50 {
				fmt.Fprintf(&objects, " o%d", i)
				fmt.Fprintf(&init, " (next o%d o%d)", i, (i+1)%50)
			}
			lifted := tasktest.Parse(t, fmt.Sprintf(`(define (domain d) (:requirements :adl :derived-predicates) (:types few) (:constants f1 f2 - few%[3]s)
				(:predicates (set %[1]s) (code %[1]s) (team %[1]s) %[2]s (next ?a ?b) (knows ?a ?b) (ready) (done)) %[4]s)`, five, roles, &objects, c.schemas),
				fmt.Sprintf("(define (problem p) (:domain d) (:init (code o3 o1 o4 o1 o5)%s) (:goal %s))", &init, c.goal))
			plan, _ := cheapest(mustGround(t, lifted, grounding.Options{MaxActions: 50_000}))
			if plan == nil || plan.Actions() != c.actions {
				t.Fatalf("the plan is %v, want %d actions", plan, c.actions)
			}
			if _, err := lifted.Validate(t.Context(), plan); err != nil {
				t.Error(err)
			}
		})
	}
}
