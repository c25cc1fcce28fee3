package itt_test

import (
	"slices"
	"testing"
	"time"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// These tests pin down each place where ipplan departs from the paper.

// exported returns the task that PDDL writes.
func exported(t *testing.T, current, goal *itt.Topology, rules itt.Rules) *pddl.Task {
	t.Helper()
	domain, problem, err := itt.PDDL(current, goal, rules)
	if err != nil {
		t.Fatal(err)
	}
	task, err := pddl.Parse(t.Context(), pddl.Source{Text: domain}, pddl.Source{Text: problem})
	if err != nil {
		t.Fatal(err)
	}
	return task
}

// applicable reports whether some actions can run one after another.
func applicable(t *testing.T, task *pddl.Task, actions string) bool {
	t.Helper()
	return task.Trace(t.Context(), planOf(t, actions).Steps[0], func(int, []pddl.Atom, []pddl.Atom) error { return nil }) == nil
}

func solved(t *testing.T, current, goal string, options itt.Options) *planner.Result {
	t.Helper()
	options.Planner.TimeLimit = time.Minute
	result, err := itt.Solve(t.Context(), tree(t, current), tree(t, goal), options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func wantSteps(t *testing.T, r *planner.Result, status planner.Status, steps int) {
	t.Helper()
	if r.Status != status || r.Plan == nil || len(r.Plan.Steps) != steps {
		t.Errorf("got %s with %v, want %s with %d steps", r.Status, r.Plan, status, steps)
	}
}

func TestShiftMakesNoSelfLoop(t *testing.T) {
	task := exported(t, tree(t, "a b, b c"), tree(t, "a c, b c"), itt.Rules{})
	if applicable(t, task, "(shift a b a)") || !applicable(t, task, "(shift a b c)") {
		t.Error("shift needs three different brokers, and no more")
	}
}

func TestLinksAreUndirected(t *testing.T) {
	task := exported(t, tree(t, "x a, a b, b c"), tree(t, "x a, x c, b c"), itt.Rules{})
	if !applicable(t, task, "(shift a b c)(shift c a x)") || applicable(t, task, "(shift a b c)(shift b a x)") {
		t.Error("a shift must create and remove its links in both directions")
	}
}

func TestAppendAndDetachAreSafe(t *testing.T) {
	task := exported(t, tree(t, "a old, old b, b c"), tree(t, "a new, new b, a c"), itt.Rules{})
	for actions, want := range map[string]bool{
		"(append new a)": true, "(append a c)": false, "(append new a)(append new b)": false,
		"(detach old a)": false, "(detach c b)": false, "(shift a old b)(detach old b)": true,
		"(shift a old b)(detach old b)(append new old)": false, "(shift a old b)(detach old b)(append old a)": false,
	} {
		if applicable(t, task, actions) != want {
			t.Errorf("%s: applicable should be %v", actions, want)
		}
	}
}

func TestEachPathMayHoldNoPlan(t *testing.T) {
	const current, goal = "3 4, 1 4, 2 6, 4 5, 0 2, 2 4", "4 6, 0 6, 0 3, 2 5, 3 5, 1 3"
	r := solved(t, current, goal, itt.Options{Prune: itt.EachPath})
	if r.Plan != nil || r.Status != planner.Unknown || r.Stop != planner.Exhausted || r.Reason == "" {
		t.Errorf("got %+v, want no plan and a reason, but no claim that there is none", r)
	}
	steps, _, _ := oracle{goal: setOf(tree(t, goal))}.optimum(setOf(tree(t, current)), false)
	for _, ipOnly := range []bool{false, true} {
		wantSteps(t, solved(t, current, goal, itt.Options{Planner: planner.Options{IPOnly: ipOnly}}), planner.Optimal, steps)
	}
}

func TestPruningLosesOptimality(t *testing.T) {
	const current, goal = "0 1, 1 2, 1 3, 3 4, 4 5, 5 6", "6 1, 1 5, 5 3, 3 0, 0 2, 0 4"
	wantSteps(t, solved(t, current, goal, itt.Options{Prune: itt.EachPath}), planner.OptimalPruned, 4)
	wantSteps(t, solved(t, current, goal, itt.Options{}), planner.Optimal, 3)
}

// Broker h is full, so it must lose a link in one step before it gains one in the
// next. A model that lets a link vanish, or counts only between steps, needs one step.
func TestDegreeLimitHoldsInAnyOrder(t *testing.T) {
	const current, goal = "h a, h b, h c, a x", "h a, h b, b c, h x"
	wantSteps(t, solved(t, current, goal, itt.Options{}), planner.Optimal, 1)
	for _, encoding := range []optiplan.Encoding{optiplan.Flow, optiplan.OptiPlan} {
		options := itt.Options{Rules: itt.Rules{MaxDegree: 3}, Planner: planner.Options{IPOnly: true, Encoding: encoding}}
		wantSteps(t, solved(t, current, goal, options), planner.Optimal, 2)
	}
	if _, err := itt.Validate(tree(t, current), tree(t, goal), planOf(t, "(shift c h b)(shift x a h)"), itt.Rules{MaxDegree: 3}); err == nil {
		t.Error("Validate accepts a step that is safe in one order only")
	}
}

func TestShiftsMayShareABroker(t *testing.T) {
	const current, goal = "h a, h b, h c, h d", "h a, h b, a c, b d"
	wantSteps(t, solved(t, current, goal, itt.Options{}), planner.Optimal, 1)
	wantSteps(t, solved(t, current, goal, itt.Options{Rules: itt.Rules{ExclusiveBrokers: true}}), planner.Optimal, 2)
}

func TestSkippedHorizonsProveNothing(t *testing.T) {
	const current, goal = "0 1, 1 2, 1 3, 3 4, 4 5, 5 6", "6 1, 1 5, 5 3, 3 0, 0 2, 0 4"
	r := solved(t, current, goal, itt.Options{Planner: planner.Options{IPOnly: true, MinHorizon: 6}})
	if r.Plan == nil || r.StepsBound > 3 || r.Status != planner.Feasible && len(r.Plan.Steps) > 3 {
		t.Errorf("3 steps suffice, but got %s with a bound of %d and %v", r.Status, r.StepsBound, r.Plan)
	}
}

func TestMoveAndExchange(t *testing.T) {
	for _, c := range []struct {
		operation     itt.Operation
		current, goal string
	}{{itt.Move, "a b, b c, c d", "a b, c d, a d"}, {itt.Exchange, "a b, b c, c d, d e, e f", "a b, b c, d e, e f, a f"}} {
		rules := itt.Rules{Operations: []itt.Operation{c.operation}}
		if r := solved(t, c.current, c.goal, itt.Options{Rules: rules}); r.Plan == nil || r.Cost != 1 {
			t.Errorf("got %v, want one %s", r.Plan, c.operation)
		}
	}
}

// Inner brokers and whole chains join and leave.
func TestAppendsComeFirstAndDetachesLast(t *testing.T) {
	r := solved(t, "a old1, old1 old2, old2 b, b c", "a new1, new1 new2, new2 b, b c", itt.Options{})
	if r.Plan == nil || r.Status != planner.OptimalPruned {
		t.Fatalf("got %s with %v", r.Status, r.Plan)
	}
	var phases []int
	for _, call := range slices.Concat(r.Plan.Steps...) {
		phases = append(phases, slices.Index([]string{"append", "shift", "detach"}, call.Name))
	}
	if !slices.IsSorted(phases) {
		t.Errorf("the plan is out of order: %v", r.Plan)
	}
}

// The two paths have 3 and 4 brokers, and do not meet.
func TestPruningsNarrowTheActions(t *testing.T) {
	task := exported(t, tree(t, "a b, b c, c d, d e, e f, f g, g h"), tree(t, "a c, b c, c d, d e, e f, f g, e h"), itt.Rules{})
	for prune, want := range map[itt.Prune]int{itt.AllPaths: 7 * 6 * 5, itt.EachPath: 3*2*1 + 4*3*2} {
		hooks, err := itt.Hooks(task, prune)
		if err != nil {
			t.Fatal(err)
		}
		got := 0
		for range hooks.Prune["shift"].Bindings {
			got++
		}
		if got != want {
			t.Errorf("%s offers %d shifts, want %d", prune, got, want)
		}
	}
}
