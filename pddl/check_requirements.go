package pddl

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/suggest"
)

// requirements records what a file declares that it needs. Declaring an
// unsupported feature is harmless: only its use is an error.
func (c *checker) requirements(sections []*node) {
	known := []string{
		":strips", ":typing", ":negative-preconditions", ":disjunctive-preconditions", ":equality",
		":existential-preconditions", ":universal-preconditions", ":quantified-preconditions",
		":conditional-effects", ":adl", ":derived-predicates", ":domain-axioms", ":action-costs",
		":fluents", ":numeric-fluents", ":object-fluents", ":durative-actions", ":duration-inequalities",
		":continuous-effects", ":timed-initial-literals", ":preferences", ":constraints",
	}
	for n := range c.contents(sections) {
		switch {
		case n.isList():
			c.expected(n, `a requirement such as ":typing"`)
		case slices.Contains(known, n.word):
			c.require(n.word)
		default:
			c.warnf(n, "unknown requirement %s%s", quote(n.word), suggest.Hint(n.word, known))
		}
	}
}

// require records a requirement and those that it implies.
func (c *checker) require(names ...string) {
	for _, name := range names {
		c.required[name] = true
		switch name {
		case ":adl":
			c.require(":typing", ":disjunctive-preconditions", ":equality", ":quantified-preconditions", ":conditional-effects")
		case ":quantified-preconditions":
			c.require(":existential-preconditions", ":universal-preconditions")
		case ":disjunctive-preconditions":
			c.require(":negative-preconditions")
		case ":domain-axioms":
			c.require(":derived-predicates")
		case ":fluents":
			c.require(":numeric-fluents")
		case ":numeric-fluents":
			c.require(":action-costs")
		}
	}
}

// needs warns, once, if n uses a feature that was not declared.
func (c *checker) needs(n *node, requirement string) {
	if !c.required[requirement] {
		c.require(requirement)
		c.warn(n, "this needs "+requirement+", which :requirements does not list")
	}
}
