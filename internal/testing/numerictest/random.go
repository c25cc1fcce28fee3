// Package numerictest makes small random numeric tasks, and solves them by brute force. It is for tests only.
package numerictest

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Language says what a random task may use. Each has all that the one before it has, up to Nonlinear.
type Language int

// The languages.
const (
	Simple    Language = iota // constant increases, and conjunctions of linear comparisons
	Linear                    // assignments, increases by fluents, decimals, and costs that depend on the state
	Full                      // disjunctions, quantifiers, conditional updates, derived predicates, undefined values
	Nonlinear                 // products, quotients and scaling
	Endless                   // like Linear, but nothing need keep the fluents within bounds
	Paying                    // like Nonlinear, but the metric may be anything, and so may fall
	Priced                    // like Full, but only constants and costs, so that the task is classical after simplification
)

func (l Language) String() string {
	return [...]string{"simple", "linear", "full", "nonlinear", "endless", "paying", "priced"}[l]
}

type generator struct {
	*rand.Rand
	linear, full, nonlinear, endless, paying, priced bool
}

// Text returns the domain and the problem of a seed. They have two objects, and up to four fluents beside the cost.
func Text(seed uint64, l Language) (domain, problem string) {
	g := generator{
		Rand: rand.New(rand.NewPCG(seed, uint64(l))), linear: l > Simple, full: l >= Full && l != Endless,
		nonlinear: l == Nonlinear || l == Paying, endless: l == Endless, paying: l == Paying, priced: l == Priced,
	}
	return g.domain(), g.problem()
}

func (g generator) chance(percent int) bool { return g.IntN(100) < percent }

func (g generator) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g generator) several(least, most int, item func() string) string {
	items := make([]string, least+g.IntN(most-least+1))
	for i := range items {
		items[i] = item()
	}
	return strings.Join(items, " ")
}

func (g generator) number() string {
	if g.linear && g.chance(12) {
		return g.pick("0.5", "1.5", "0.1", "-1")
	}
	return g.pick("1", "1", "1", "2", "2", "3")
}

// fluent returns one that may change, given the term that stands for an object.
func (g generator) fluent(object string) string { return g.pick("(x)", "(x)", "(y)", "(f "+object+")") }

func (g generator) constant(object string) string {
	if g.chance(20) {
		return "(k " + object + ")"
	}
	return g.number()
}

func (g generator) atom(object string) string {
	return g.pick("(p "+object+")", "(p "+object+")", "(q)", "(r)")
}

func (g generator) literal(object string) string {
	if g.chance(30) {
		return "(not " + g.atom(object) + ")"
	}
	return g.atom(object)
}

func (g generator) expression(object string) string {
	f, other := g.fluent(object), g.fluent(object)
	switch {
	case g.nonlinear && g.chance(30):
		return fmt.Sprintf("(%s %s %s)", g.pick("*", "*", "/"), f, other)
	case g.chance(25):
		return fmt.Sprintf("(%s %s %s)", g.pick("+", "-"), f, other)
	case g.chance(15):
		return fmt.Sprintf("(+ (* %s %s) %s)", g.constant(object), f, other)
	}
	return f
}

func (g generator) comparison(object string) string {
	text := fmt.Sprintf("(%s %s %d)", g.pick(">=", ">=", ">", "<=", "<", "="), g.expression(object), g.IntN(6)-1)
	if g.full && g.chance(20) {
		return "(not " + text + ")"
	}
	return text
}

func (g generator) condition(object string, depth int) string {
	switch {
	case g.full && depth > 0 && g.chance(20):
		return fmt.Sprintf("(%s %s %s)", g.pick("or", "or", "imply"), g.condition(object, depth-1), g.condition(object, depth-1))
	case g.full && depth > 0 && g.chance(12):
		return fmt.Sprintf("(%s (?v) %s)", g.pick("exists", "forall"), g.condition("?v", depth-1))
	case g.full && depth > 0 && g.chance(8):
		return g.pick("(d)", "(not (d))")
	case g.chance(50):
		return g.literal(object)
	}
	return g.comparison(object)
}

// update returns one, and a condition that keeps its fluent within bounds.
func (g generator) update(object string) (effect, guard string) {
	if g.priced {
		return g.literal(object), ""
	}
	f, by, kind := g.fluent(object), g.constant(object), g.pick("increase", "increase", "decrease")
	if g.linear && g.chance(25) {
		by = g.expression(object)
	}
	if g.linear && g.chance(20) {
		kind = "assign"
	}
	if g.nonlinear && g.chance(20) {
		kind = g.pick("scale-up", "scale-up", "scale-down")
	}
	result := by
	if sign := map[string]string{"increase": "+", "decrease": "-", "scale-up": "*", "scale-down": "/"}[kind]; sign != "" {
		result = fmt.Sprintf("(%s %s %s)", sign, f, by)
	}
	return fmt.Sprintf("(%s %s %s)", kind, f, by), fmt.Sprintf("(<= %s 5) (>= %s -2)", result, result)
}

func (g generator) cost(object string) string {
	switch fixed := fmt.Sprintf("(increase (spent) %s)", g.pick("0", "1", "1", "2", "5", "2.5")); {
	case g.paying && g.chance(25):
		return "(decrease (spent) " + g.expression(object) + ")"
	case g.priced && g.chance(25):
		return fmt.Sprintf("(increase (spent) (/ %s 3)) (increase (toll) 1)", g.pick("1", "2"))
	case g.full && g.chance(20):
		return fmt.Sprintf("%s (when %s (increase (spent) 3))", fixed, g.condition(object, 1))
	case g.full && g.chance(12):
		return fmt.Sprintf("(forall (?v) (when %s %s))", g.condition("?v", 0), fixed)
	case g.linear && !g.priced && g.chance(12):
		return "(increase (spent) (+ 4 " + g.fluent(object) + "))"
	default:
		return fixed
	}
}

// action makes one that stays within bounds by its guards, or by running only once.
func (g generator) action(i int) string {
	parameters, object := "", g.pick("a", "b")
	if g.chance(50) {
		parameters, object = "?o", "?o"
	}
	var pre, effects, guards []string
	for range g.IntN(2) + g.IntN(2) + min(i%3, 1) {
		effect, guard := g.update(object)
		switch {
		case g.full && g.chance(20):
			effect = fmt.Sprintf("(when %s %s)", g.condition(object, 1), effect)
		case g.full && g.chance(10):
			effect, guard = g.update("?w")
			effect, guard = fmt.Sprintf("(forall (?w) (when %s %s))", g.condition("?w", 0), effect), "(forall (?w) (and "+guard+"))"
		}
		effects, guards = append(effects, effect), append(guards, guard)
	}
	switch used := fmt.Sprintf("(used%d %s)", i, object); {
	case g.endless && g.chance(60):
	case g.chance(25):
		pre, effects = append(pre, "(not "+used+")"), append(effects, used)
	default:
		pre = guards
	}
	return fmt.Sprintf("\n (:action act%d :parameters (%s)\n  :precondition (and %s %s)\n  :effect (and %s %s %s))", i, parameters,
		g.several(0, 1, func() string { return g.condition(object, 2) }), strings.Join(pre, " "),
		g.several(0, 2, func() string { return g.literal(object) }), strings.Join(effects, " "), g.cost(object))
}

func (g generator) domain() string {
	var used, actions strings.Builder
	for i := range 3 + g.IntN(3) {
		fmt.Fprintf(&used, " (used%d ?o)", i)
		actions.WriteString(g.action(i))
	}
	derived := ""
	if g.full {
		derived = fmt.Sprintf("\n (:derived (d) (exists (?u) (and %s %s)))", g.literal("?u"), g.comparison("?u"))
	}
	return "(define (domain d) (:requirements :adl :fluents :derived-predicates) (:constants a b)\n (:predicates (p ?o) (q) (r) (d)" +
		used.String() + ")\n (:functions (x) (y) (f ?o) (k ?o) (spent) (toll))" + derived + actions.String() + ")"
}

func (g generator) problem() string {
	init := "(= (spent) 0) (= (toll) 7) (= (x) " + g.pick("0", "0", "1", "2") + ") " + g.several(0, 2, func() string { return g.atom(g.pick("a", "b")) })
	for _, f := range []string{"(y)", "(f a)", "(f b)", "(k a)", "(k b)"} {
		if !g.full || g.chance(88) {
			init += fmt.Sprintf(" (= %s %s)", f, g.pick("0", g.number(), g.number()))
		}
	}
	metric := g.pick("", "(spent)", "(spent)", "(+ (* 2 (spent)) (total-time) (* 0.5 (toll)))")
	if g.paying {
		metric = g.pick("(spent)", "(- (spent) (x))", "(+ (spent) (* (x) (total-time)))")
	}
	if metric != "" {
		metric = "\n (:metric minimize " + metric + ")"
	}
	goal := g.several(1, 3, func() string { return g.condition(g.pick("a", "b"), 2) })
	return fmt.Sprintf("(define (problem p) (:domain d)\n (:init %s)\n (:goal (and %s))%s)", init, goal, metric)
}
