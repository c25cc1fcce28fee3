package tasktest

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Haulage makes a task with a few thousand states at most, in which vans carry parcels along one-way roads.
// Unlike [Random] it has variables of many values, and objects that are often interchangeable. It is too large for an [Oracle].
// Roads and fuel make dead ends. Some actions are free, and odd seeds have costs of every size.
func Haulage(t Failer, seed uint64, features Features) Task {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 4)), Features: features}
	g.price = func(small int64) string { return fmt.Sprint(small) }
	if seed%2 == 1 {
		g.price = pricing(rand.New(rand.NewPCG(seed, 5)))
	}
	domain, problem := g.haulageDomain(), g.haulageProblem()
	return Task{Parse(t, domain, problem), domain + "\n" + problem}
}

func (g *generator) haulageDomain() string {
	// with gives a piece of text to some of the tasks that have a feature.
	with := func(feature bool, text string) string {
		if feature && g.chance(60) {
			return text
		}
		return ""
	}
	cost := func() string { return "(increase (total-cost) " + g.price([]int64{0, 1, 1, 2, 5}[g.IntN(5)]) + ")" }
	room := g.pick("", "(empty ?v)")
	actions := [][3]string{
		{"drive :parameters (?v - van ?a ?b - place)", "(at ?v ?a) (road ?a ?b)" + with(g.Negation, "(not (open ?v))"),
			"(not (at ?v ?a)) (at ?v ?b) (seen ?b)" + with(g.ADL, "(forall (?p - parcel) (when (in ?p ?v) (not (neat ?p))))")},
		{"fly :parameters (?v - van ?a ?b - place)", "(at ?v ?a) (fuel)" + with(g.Derived, "(not (laden ?v))"), "(not (fuel)) (not (at ?v ?a)) (at ?v ?b)"},
		{"load :parameters (?p - parcel ?v - van ?a - place)", "(at ?v ?a) (at ?p ?a)" + room + with(g.Derived, "(served ?a)"),
			"(not (at ?p ?a)) (in ?p ?v) (not (empty ?v))" + with(g.Negation, "(open ?v)")},
		{"unload :parameters (?p - parcel ?v - van ?a - place)", "(at ?v ?a) (in ?p ?v)",
			"(not (in ?p ?v)) (at ?p ?a) (empty ?v)" + with(g.ADL, "(when (seen ?a) (neat ?p))")},
		{"shut :parameters (?v - van)", "", "(not (open ?v))" + with(true, "(not (fuel))")},
	}
	text := `(define (domain d) (:requirements :adl :derived-predicates :action-costs)
 (:types van parcel - thing place) (:functions (total-cost))
 (:predicates (at ?t - thing ?a - place) (in ?p - parcel ?v - van) (road ?a ?b - place) (empty ?v - van) (open ?v - van)
  (fuel) (seen ?a - place) (neat ?p - parcel) (laden ?v - van) (served ?a - place))`
	if g.Derived {
		text += `
 (:derived (laden ?v - van) (exists (?p - parcel) (in ?p ?v)))
 (:derived (served ?a - place) (or (seen ?a) (exists (?b - place) (and (served ?b) (road ?b ?a)))))`
	}
	for _, a := range actions {
		text += fmt.Sprintf("\n (:action %s\n  :precondition (and %s)\n  :effect (and %s %s))", a[0], a[1], a[2], cost())
	}
	return text + ")"
}

func (g *generator) haulageProblem() string {
	places, vans, parcels := []string{"a", "b", "c"}, []string{"v", "w"}[:1+g.IntN(2)], []string{"p", "q", "r"}
	parcels = parcels[:4-len(vans)]
	init, goal := []string{g.pick("(fuel)", "")}, []string{g.pick("", "", "(seen c)")}
	for _, from := range places {
		for _, to := range places {
			if from != to && g.chance(70) {
				init = append(init, fmt.Sprintf("(road %s %s)", from, to))
			}
		}
	}
	for _, v := range vans {
		init = append(init, fmt.Sprintf("(at %s %s) (empty %[1]s)", v, g.pick("a", "a", "b")))
	}
	for _, p := range parcels {
		init = append(init, fmt.Sprintf("(at %s %s) (neat %[1]s)", p, g.pick("a", "a", "c")))
		goal = append(goal, fmt.Sprintf("(at %s %s)", p, g.pick("b", "b", "b", "c")))
	}
	if g.ADL {
		goal = append(goal, g.pick("", "(neat p)", "(forall (?p - parcel) (neat ?p))"))
	}
	if g.Negation {
		goal = append(goal, g.pick("", "(not (open v))", "(not (at v b))"))
	}
	return fmt.Sprintf("(define (problem p) (:domain d) (:objects a b c - place %s - van %s - parcel)\n (:init %s)\n (:goal (and %s))\n (:metric minimize (total-cost)))",
		strings.Join(vans, " "), strings.Join(parcels, " "), strings.Join(init, " "), strings.Join(goal, " "))
}
