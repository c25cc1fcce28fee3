// Package tasktest makes small random planning tasks, and solves them by brute
// force in a way that shares no code with the planner. It is for tests only.
package tasktest

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/ipplan/ipplan/pddl"
)

// Features says what a random task may use beyond STRIPS with costs.
type Features struct {
	Negation bool // negative conditions and equality
	ADL      bool // disjunction, quantifiers, conditional and universal effects
	Derived  bool // derived predicates, recursive and negated ones too
}

// Languages are the feature sets that tests should cover, by name.
var Languages = []struct {
	Name string
	Features
}{
	{"strips", Features{}},
	{"negation", Features{Negation: true}},
	{"adl", Features{Negation: true, ADL: true}},
	{"derived", Features{Negation: true, ADL: true, Derived: true}},
}

// Task is a random task, with its text for failure messages.
type Task struct {
	*pddl.Task
	Text string
}

// Failer is the part of a test that this package uses.
type Failer interface {
	Fatalf(format string, args ...any)
}

// Parse reads a task that the test expects to be valid.
func Parse(t Failer, domain, problem string) *pddl.Task {
	task, err := pddl.Parse(context.Background(),
		pddl.Source{Name: "domain.pddl", Text: []byte(domain)}, pddl.Source{Name: "problem.pddl", Text: []byte(problem)})
	if err != nil {
		t.Fatalf("%v\n%s\n%s", err, domain, problem)
	}
	return task
}

type generator struct {
	*rand.Rand
	Features
	variables int
	price     func(small int64) string
}

// Random makes the task of a seed: two objects, and at most 11 atoms that can
// change. Its goal is usually reachable, and some way off. Odd seeds have
// costs of every size that PDDL may give, and even ones small whole costs.
func Random(t Failer, seed uint64, features Features) Task {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), Features: features}
	g.price = func(small int64) string { return fmt.Sprint(small) }
	if seed%2 == 1 {
		g.price = pricing(rand.New(rand.NewPCG(seed, 3)))
	}
	for {
		domain, init := g.domain(), g.init()
		problem := func(goal string) string {
			return fmt.Sprintf("(define (problem p) (:domain d)\n (:init %s)\n (:goal (and %s))\n (:metric minimize (total-cost)))", init, goal)
		}
		goal := g.goal(NewOracle(Parse(t, domain, problem(""))))
		task := Task{Parse(t, domain, problem(goal)), domain + "\n" + problem(goal)}
		// Most draws are trivial, so only a few of those are kept.
		oracle := NewOracle(task.Task)
		if distance := oracle.distance(); distance >= 4 || distance == 3 && g.chance(20) || distance < 0 && g.chance(6) || g.chance(1) {
			return task
		}
	}
}

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func (g *generator) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g *generator) several(least, most int, item func() string) string {
	items := make([]string, least+g.IntN(most-least+1))
	for i := range items {
		items[i] = item()
	}
	return strings.Join(items, " ")
}

func (g *generator) term(scope []string) string {
	if len(scope) > 0 && g.chance(85) {
		return g.pick(scope...)
	}
	return g.pick("a", "b")
}

func (g *generator) fluent(scope []string) string {
	switch n := g.IntN(10); {
	case n < 3:
		return g.pick("(p)", "(q)", "(r)")
	case n < 8:
		return fmt.Sprintf("(%s %s)", g.pick("at", "has"), g.term(scope))
	}
	return fmt.Sprintf("(on %s %s)", g.term(scope), g.term(scope))
}

// literal may use the given derived predicates.
func (g *generator) literal(scope, derived []string) string {
	atom := g.fluent(scope)
	switch {
	case len(derived) > 0 && g.chance(30):
		atom = fmt.Sprintf("(%s %s)", g.pick(derived...), g.term(scope))
	case g.chance(12):
		atom = fmt.Sprintf("(road %s %s)", g.term(scope), g.term(scope))
	case g.Negation && g.chance(8):
		atom = fmt.Sprintf("(= %s %s)", g.term(scope), g.term(scope))
	}
	if g.Negation && g.chance(30) {
		return "(not " + atom + ")"
	}
	return atom
}

func (g *generator) variable(scope []string) (declaration string, inner []string) {
	g.variables++
	name := fmt.Sprintf("?v%d", g.variables)
	return name + g.pick("", "", "", "", " - left", " - none"), append(scope[:len(scope):len(scope)], name)
}

func (g *generator) condition(scope, derived []string, depth int) string {
	if !g.ADL || depth == 0 || g.chance(55) {
		return g.literal(scope, derived)
	}
	kind := g.pick("or", "or", "and", "imply", "exists", "exists", "forall", "several")
	if kind == "several" {
		return g.quantifiedParts(scope, derived)
	}
	if kind == "exists" || kind == "forall" {
		declaration, inner := g.variable(scope)
		return fmt.Sprintf("(%s (%s) %s)", kind, declaration, g.condition(inner, derived, depth-1))
	}
	return fmt.Sprintf("(%s %s %s)", kind, g.condition(scope, derived, depth-1), g.condition(scope, derived, depth-1))
}

// quantifiedParts quantifies several variables over parts that each use few of them.
func (g *generator) quantifiedParts(scope, derived []string) string {
	declarations := g.several(2, 3, func() (declaration string) {
		declaration, scope = g.variable(scope)
		if !strings.Contains(declaration, " - ") {
			declaration += " - object"
		}
		return declaration
	})
	parts := g.several(2, 4, func() string { return g.literal(scope, derived) })
	return fmt.Sprintf("(%s (%s) (%s %s))", g.pick("exists", "exists", "forall"), declarations, g.pick("and", "and", "or"), parts)
}

func (g *generator) effect(scope, derived []string, depth int) string {
	switch {
	case g.ADL && depth > 0 && g.chance(12):
		declaration, inner := g.variable(scope)
		return fmt.Sprintf("(forall (%s) %s)", declaration, g.effect(inner, derived, depth-1))
	case g.ADL && depth > 0 && g.chance(30):
		return fmt.Sprintf("(when %s (and %s))", g.condition(scope, derived, 1), g.several(1, 2, func() string { return g.effect(scope, nil, 0) }))
	case g.chance(30):
		return "(not " + g.fluent(scope) + ")"
	}
	return g.fluent(scope)
}

func (g *generator) derived() []string {
	if g.Derived {
		return []string{"near", "safe"}
	}
	return nil
}

func (g *generator) domain() string {
	var text strings.Builder
	text.WriteString(`(define (domain d) (:requirements :adl :derived-predicates :action-costs)
 (:types left right none) (:constants a - left b - right) (:functions (total-cost))
 (:predicates (p) (q) (r) (at ?x) (has ?x) (on ?x ?y) (road ?x ?y) (near ?x) (safe ?x))`)
	if x := []string{"?x"}; g.Derived {
		fmt.Fprintf(&text, "\n (:derived (near ?x) (or %s (exists (?y) (and (near ?y) %s))))",
			g.condition(x, nil, 1), g.pick("(on ?x ?y)", "(on ?y ?x)", "(road ?x ?y)", "(has ?y)", "(not (at ?x))"))
		fmt.Fprintf(&text, "\n (:derived (safe ?x) (and %s %s))", g.pick("(not (near ?x))", ""), g.condition(x, []string{"near"}, 1))
	}
	for i := range 3 + g.IntN(4) {
		scope := []string{"?x", "?y"}[:g.pick("0", "1", "1", "1", "2")[0]-'0']
		pre := g.several(0, 2, func() string { return g.condition(scope, g.derived(), 2) })
		effect := g.several(0, 2, func() string { return g.effect(scope, g.derived(), 2) })
		if g.chance(60) { // moving a token makes mutex groups
			from, to := g.fluent(scope), g.fluent(scope)
			pre, effect = pre+" "+from, fmt.Sprintf("%s (not %s) %s", effect, from, to)
		}
		fmt.Fprintf(&text, "\n (:action act%d :parameters (%s)\n  :precondition (and %s)\n  :effect (and %s (increase (total-cost) %s)))",
			i, strings.Join(scope, " "), pre, effect, g.price([]int64{0, 1, 1, 2, 5}[g.IntN(5)]))
	}
	return text.String() + ")"
}

func (g *generator) init() string {
	return g.several(1, 5, func() string { return g.fluent(nil) }) + " " +
		g.several(1, 4, func() string { return fmt.Sprintf("(road %s %s)", g.term(nil), g.term(nil)) })
}

// goal describes part of a state that is far from the start, and may spoil that.
func (g *generator) goal(o *Oracle) string {
	states := o.reachable()
	far := states[len(states)-1-g.IntN(1+len(states)/4)]
	var parts []string
	for atom, name := range o.names {
		holds, changed := far.has(atom), far.has(atom) != o.start.has(atom)
		switch {
		case !g.chance(20) && (!changed || g.chance(15)):
		case holds:
			parts = append(parts, name)
		case g.Negation:
			parts = append(parts, "(not "+name+")")
		}
	}
	if len(parts) == 0 || g.chance(25) {
		parts = append(parts, g.condition(nil, g.derived(), 2))
	}
	return strings.Join(parts, " ")
}
