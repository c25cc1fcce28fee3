package pddl_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/pddl"
)

// outline writes a formula briefly, with the arguments of its atoms left out.
func outline(task *pddl.Task, f *pddl.Formula) string {
	if f.Kind == pddl.Literal {
		return task.Predicates[f.Atom.Predicate].Name
	}
	words := []string{map[pddl.Connective]string{pddl.And: "and", pddl.Or: "or", pddl.Exists: "exists", pddl.Forall: "forall"}[f.Kind]}
	for _, v := range f.Vars {
		words = append(words, v.Name)
	}
	for _, part := range f.Parts {
		words = append(words, outline(task, part))
	}
	return "(" + strings.Join(words, " ") + ")"
}

func TestSplit(t *testing.T) {
	for goal, want := range map[string]string{
		"(exists (?a ?b) (and (p ?a) (q ?b)))":                   "(and (exists ?a p) (exists ?b q))",
		"(forall (?a ?b) (or (p ?a) (q ?b)))":                    "(or (forall ?a p) (forall ?b q))",
		"(exists (?a ?b) (and (p ?a) (r ?a ?b)))":                "(exists ?a ?b (and p r))",
		"(exists (?a ?b) (p ?a))":                                "(and (exists ?b (and)) (exists ?a p))",
		"(exists (?a) (and (p ?a) (exists (?b) (q ?b))))":        "(and (exists ?b q) (exists ?a p))",
		"(exists (?a ?b ?c) (and (r ?a ?b) (p ?b) (r ?c ?b)))":   "(exists ?b (and p (exists ?a r) (exists ?c r)))",
		"(exists (?a ?b) (or (r ?a ?b) (and (p ?a) (q ?b))))":    "(or (exists ?a ?b r) (and (exists ?a p) (exists ?b q)))",
		"(forall (?a) (forall (?b) (and (r ?a ?b) (r ?b ?a))))":  "(forall ?a ?b (and r r))",
		"(forall (?a ?b) (and (r ?a ?b) (imply (p ?a) (q ?b))))": "(and (forall ?a ?b r) (or (forall ?a p) (forall ?b q)))",
	} {
		task := tasktest.Parse(t, "(define (domain d) (:requirements :adl) (:predicates (p ?x) (q ?x) (r ?x ?y)))",
			fmt.Sprintf("(define (problem p) (:domain d) (:objects o) (:init) (:goal %s))", goal))
		before := outline(task, task.Goal)
		if got := outline(task, task.Goal.Split()); got != want {
			t.Errorf("%s is split into %s, want %s", goal, got, want)
		}
		if after := outline(task, task.Goal); after != before {
			t.Errorf("%s was changed into %s", before, after)
		}
	}
}
