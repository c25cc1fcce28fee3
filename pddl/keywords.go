package pddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/internal/support/suggest"
)

func domainSections() []string {
	return []string{":requirements", ":types", ":constants", ":predicates", ":functions", ":action", ":derived"}
}

func problemSections() []string {
	return []string{":domain", ":requirements", ":objects", ":init", ":goal", ":metric"}
}

// actionParts lists the keywords of an action.
func actionParts() []string { return []string{":parameters", ":precondition", ":effect"} }

func isActionPart(word string) bool { return slices.Contains(actionParts(), word) }

// isSection reports whether a word starts a section, and never a list within one.
func isSection(word string) bool {
	if !strings.HasPrefix(word, ":") {
		return false
	}
	return word == ":durative-action" || slices.Contains(domainSections(), word) || slices.Contains(problemSections(), word)
}

// What people write for a keyword, where that is no mere misspelling.
var (
	connectiveSynonyms = synonyms(map[string]string{
		"and":      "& && ∧ ^ /\\ both",
		"or":       "| || ∨ \\/ either",
		"not":      "! ~ ¬ neg negate",
		"imply":    "implies if if-then implication -> => ==> → ⇒",
		"exists":   "exist there-exists thereexists ∃",
		"forall":   "for-all for_all foreach for-each for_each ∀",
		"increase": "+= incr increment",
		"decrease": "-= decr decrement",
		"assign":   ":= <-",
		"scale-up": "*=",
		">=":       "≥",
		"<=":       "=< ≤",
	})
	// These may as well be predicates.
	looseSynonyms = synonyms(map[string]string{
		"exists":        "some any",
		"forall":        "all every each for",
		"not":           "no del delete remove",
		"increase":      "inc",
		"decrease":      "dec subtract",
		"imply":         "cond whenever",
		"=":             "== eq equal equals",
		"(not (= A B))": "!= /= <> ≠ =/= ~= not= neq not-equal not-equals distinct",

		"(and (imply A B) (imply B A))":  "iff <-> <=> ↔ ⇔",
		"(and (or A B) (not (and A B)))": "xor ⊕",
		"(not (and A B))":                "nand",
		"(not (or A B))":                 "nor neither",
	})
	// These are meant only where the operands are numbers.
	numericSynonyms = synonyms(map[string]string{
		"increase":   "add",
		"decrease":   "reduce",
		"assign":     "set reset update change",
		"scale-up":   "scale multiply",
		"scale-down": "divide",
		">=":         "=> ge gte geq at-least",
		"<=":         "le lte leq at-most",
		">":          "gt greater greater-than",
		"<":          "lt less less-than",
	})
	keywordSynonyms = synonyms(map[string]string{
		":parameters":   "params param args arguments variables",
		":precondition": "pre prec precond preconds condition conditions requires",
		":effect":       "eff effs post postcondition postconditions result add delete del",
		":action":       "operator operators op",
		":derived":      "derived-predicate derived-predicates axioms rule",
		":constants":    "objects const",
		":objects":      "constants obj",
		":init":         "initial initial-state initial_state init-state start state facts",
		":goal":         "goal-state goal_state target objective",
		":functions":    "fluents",
		":requirements": "require requires",
		":metric":       "minimize optimize",
	})
)

// synonyms turns "keyword: its synonyms" round.
func synonyms(lists map[string]string) map[string]string {
	meant := map[string]string{}
	for keyword, list := range lists {
		for word := range strings.FieldsSeq(list) {
			meant[word] = keyword
		}
	}
	return meant
}

// keywordHint is [suggest.Hint] for the keyword of a section or of a part of an action.
func keywordHint(word string, known []string) string {
	if word == ":" {
		return "; no space may follow the colon"
	}
	if meant := keywordSynonyms[strings.Trim(word, ":")]; slices.Contains(known, meant) {
		return suggest.Offer(meant)
	}
	return suggest.Hint(word, known)
}

// connectiveMeant returns what a word stands for in a condition or in an effect, if anything.
func connectiveMeant(word string, inEffect bool) string {
	meant := word
	if !isConnective(word) {
		meant = connectiveSynonyms[word] + looseSynonyms[word]
	}
	switch {
	case meant == "imply" && inEffect:
		return "when"
	case meant == "when" && !inEffect:
		return "imply"
	}
	return meant
}

// operatorMeant is connectiveMeant for a word of n, whose other items may show that it is about numbers.
func (c *checker) operatorMeant(word string, n *node, inEffect bool) string {
	meant := connectiveMeant(word, inEffect)
	if c.isFunction(word) || !slices.ContainsFunc(n.items, c.looksNumeric) {
		return meant
	}
	switch {
	case inEffect && meant == "=":
		return "assign"
	case inEffect && word == "/=":
		return "scale-down"
	}
	return cmp.Or(numericSynonyms[word], meant)
}

// refuseForeignLogic reports n if it is a condition or an effect as logic or a
// programming language would write it.
func (c *checker) refuseForeignLogic(n *node, inEffect bool) bool {
	head := n.head()
	if _, declared := c.predicates[head]; declared {
		return false
	}
	if len(n.items) >= 3 && (!n.items[0].isName() || c.isFunction(head)) {
		if meant := c.operatorMeant(n.items[1].word, n, inEffect); meant != "" {
			c.errorf(&n.items[1], "in PDDL the operator comes first in its list%s", suggest.Offer(meant))
			return true
		}
	}
	if meant := connectiveMeant(n.word, inEffect); meant != "" {
		c.errorf(n, `%s stands outside its brackets%s`, quote(n.word), suggest.Offer(listForm(meant)))
		return true
	}
	meant := c.operatorMeant(head, n, inEffect)
	if _, declared := c.predicates[strings.TrimLeft(head, "!~¬")]; declared {
		meant = "not"
	}
	if meant == "" || c.isFunction(head) || !n.hasListArgument() && isPlainWord(head) && c.isNearPredicate(head) {
		return false
	}
	c.errorf(&n.items[0], "%s is neither a predicate nor a word of PDDL%s", quote(head), suggest.Offer(meant))
	return true
}

func (c *checker) isNearPredicate(word string) bool {
	_, near := suggest.Closest(word, namesIn(c.predicates)())
	return near
}

// listForm returns "(not ...)" for "not".
func listForm(connective string) string {
	if strings.HasPrefix(connective, "(") {
		return connective
	}
	return "(" + connective + " ...)"
}
