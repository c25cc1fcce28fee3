package grounding

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/pddl"
)

// An explanation follows a chain of at most maxCauses, and shows at most shownCauses of it.
const (
	maxCauses   = 20
	shownCauses = 4
)

// lack is a literal, perhaps with variables, that never holds.
type lack struct {
	wish
	atom string // as it is shown
	// why says what keeps an action from achieving it, and is empty if none would.
	why string
}

func (l lack) literal() string {
	if l.negated {
		return "(not " + l.atom + ")"
	}
	return l.atom
}

// explainGoal says which part of the goal cannot be reached, and what blocks it.
// Where all comes down to one fact that :init lacks, it starts with that.
func (g *grounder) explainGoal() string {
	slots := unboundSlots(g.lifted.GoalSlots)
	c := g.culprit(g.goal, slots)
	switch stuck := g.stuckComparison(); {
	case c == nil && stuck != "":
		return "the goal needs " + stuck + ", which is false at the start, and no action that can run changes that"
	case c == nil:
		return "the goal cannot be reached, even with deletes ignored"
	case c.Kind != pddl.Literal:
		return fmt.Sprintf("the goal condition at %s can never hold", c.Pos)
	}
	chain, root := g.trace(g.lackOf(c, slots, nil))
	goal := "the goal " + chain[0].literal()
	switch {
	case root < 0:
		return goal + " cannot be reached" + showChain(chain)
	case root == 0 && !chain[0].negated:
		return "the goal " + chain[0].forgotten()
	}
	return chain[root].forgotten() + ", so " + goal + " cannot be reached" + showChain(chain[:root])
}

// forgotten says that neither :init nor an action supplies a literal.
func (l lack) forgotten() string {
	verb, start := "add", l.atom+" is not in :init"
	switch {
	case l.negated:
		verb, start = "delete", l.atom+" is in :init"
	case slices.Contains(l.args, unbound):
		start = "nothing of the form " + l.atom + " is in :init"
	}
	if l.why == "" {
		return fmt.Sprintf("%s, and no action %ss it", start, verb)
	}
	return fmt.Sprintf("%s, and no action can ever %s it", start, verb)
}

func showChain(chain []lack) string {
	var text strings.Builder
	for i, l := range chain {
		switch {
		case i < shownCauses-1 || i == len(chain)-1:
			text.WriteString("\n  " + l.why)
		case i == shownCauses-1:
			text.WriteString("\n  ...")
		}
	}
	return text.String()
}

// trace follows what each literal lacks in turn. If that ends in one which no
// action achieves, or goes round in a circle, root is the one to blame; otherwise it is -1.
func (g *grounder) trace(first lack) (chain []lack, root int) {
	for next := &first; next != nil && len(chain) < maxCauses; {
		same := func(l lack) bool {
			return l.predicate == next.predicate && l.negated == next.negated && slices.Equal(l.args, next.args)
		}
		if start := slices.IndexFunc(chain, same); start >= 0 {
			return chain, g.likeliestForgotten(chain, start)
		}
		current := *next
		current.why, next = g.cause(current)
		chain = append(chain, current)
		if current.why == "" {
			return chain, len(chain) - 1
		}
	}
	return chain, -1
}

// likeliestForgotten picks from a circle of literals the last one whose predicate :init uses for other objects.
func (g *grounder) likeliestForgotten(chain []lack, start int) int {
	for i := len(chain) - 1; i >= start; i-- {
		if slices.ContainsFunc(g.lifted.Init, func(a pddl.Atom) bool { return a.Predicate == chain[i].predicate }) {
			return i
		}
	}
	return len(chain) - 1
}

// cause says why no action achieves a literal, or nothing if none would.
// If that is for want of another literal, it returns that one too.
func (g *grounder) cause(wanted lack) (why string, next *lack) {
	if g.lifted.Predicates[wanted.predicate].Derived {
		return "the rules for " + wanted.literal() + " never make it so", nil
	}
	miss := g.nearestMiss(wanted.wish)
	if miss.op == nil {
		return "", nil
	}
	text := g.show(miss.op.Name, termsOf(miss.op.Params), miss.slots, miss.vars) + " would achieve " + wanted.literal()
	c := miss.blocker
	switch valueless := g.valueless(miss); {
	case valueless != "":
		return text + ", but it needs the value of " + valueless + ", which :init does not give", nil
	case c == nil:
		return text + ", but it is pruned, has no cost, or has a condition that never holds", nil
	case c.Kind != pddl.Literal && c.Kind != pddl.Equal:
		return fmt.Sprintf("%s, but its condition at %s never holds", text, c.Pos), nil
	}
	needed := g.lackOf(c, miss.slots, miss.vars)
	text += ", but needs " + needed.literal()
	if c.Kind == pddl.Equal || !bound(c.Formula, miss.slots) && !g.neverReached(c, miss.slots) {
		return text + ", which never holds", nil
	}
	return text, &needed
}

func (g *grounder) lackOf(c *condition, slots []pddl.Object, vars []pddl.Variable) lack {
	name := "="
	if c.Kind == pddl.Literal {
		name = g.lifted.Predicates[c.Atom.Predicate].Name
	}
	return lack{wish: wish{c.Atom.Predicate, c.Negated, resolve(nil, c.Atom.Args, slots)}, atom: g.show(name, c.Atom.Args, slots, vars)}
}

// show writes a name with its arguments; those without an object keep their names from vars.
func (g *grounder) show(name string, terms []pddl.Term, slots []pddl.Object, vars []pddl.Variable) string {
	words := []string{name}
	for _, t := range terms {
		if o := t.Resolve(slots); o != unbound {
			words = append(words, g.lifted.Objects[o])
		} else {
			words = append(words, variableOf(t, vars).Name)
		}
	}
	return "(" + strings.Join(words, " ") + ")"
}
