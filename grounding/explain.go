package grounding

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/pddl"
)

const (
	// unbound fills a slot that an explanation has not given an object.
	unbound = pddl.Object(-1)
	// maxCauses bounds the chain of causes in an explanation.
	maxCauses = 4
	// maxTries bounds the search for the action that comes closest to applying.
	maxTries = 100_000
)

// explainGoal says which part of the goal cannot be reached, and what blocks it.
func (g *grounder) explainGoal() string {
	slots := unboundSlots(g.lifted.GoalSlots)
	c := g.culprit(g.goal, slots)
	switch {
	case c == nil:
		return "the goal cannot be reached, even with deletes ignored"
	case c.Kind != pddl.Literal:
		return fmt.Sprintf("the goal condition at %s can never hold", c.Pos)
	}
	text := "the goal " + g.showLiteral(c, slots, nil) + " cannot be reached"
	var seen []string
	for c != nil && len(seen) < maxCauses && !slices.Contains(seen, g.showLiteral(c, slots, nil)) {
		seen = append(seen, g.showLiteral(c, slots, nil))
		var cause string
		cause, c, slots = g.cause(c, slots)
		text += "\n  " + cause
	}
	return text
}

// culprit returns a part of c that can never hold, or nil. It leaves the
// objects of a failing universal in slots.
func (g *grounder) culprit(c *condition, slots []pddl.Object) (found *condition) {
	switch c.Kind {
	case pddl.And:
		for _, part := range c.parts {
			if found = g.culprit(part, slots); found != nil {
				break
			}
		}
	case pddl.Forall:
		g.each(c.joins, slots, func() bool {
			found = g.culprit(c.parts[0], slots)
			return found == nil
		})
	case pddl.Literal:
		row := c.relation.find(c.Atom.Args, slots)
		if !g.possible(c, slots) || !c.static && row >= 0 && g.reachable != nil && g.never(c.relation.facts[row].Is(!c.Negated)) {
			found = c
		}
	default:
		if !g.possible(c, slots) {
			found = c
		}
	}
	return found
}

// cause says why a ground literal never holds. If that is for want of another
// ground literal, it returns that one too.
func (g *grounder) cause(wanted *condition, slots []pddl.Object) (string, *condition, []pddl.Object) {
	name := g.showLiteral(wanted, slots, nil)
	if g.lifted.Predicates[wanted.Atom.Predicate].Derived {
		return "the rules for " + name + " never make it so", nil, nil
	}
	args := resolve(nil, wanted.Atom.Args, slots)
	best := nearMiss{met: -1, tries: maxTries}
	for _, op := range g.operators {
		for _, e := range op.effects {
			atoms := e.Add
			if wanted.Negated {
				atoms = e.Del
			}
			vars := slices.Concat(op.Params, e.Vars)
			for _, atom := range atoms {
				binding := unboundSlots(op.Slots)
				if atom.Predicate == wanted.Atom.Predicate && g.unify(atom.Args, args, binding, vars) {
					g.approach(&best, attempt{op, vars, conjuncts(op.pre, e.when)}, binding, 0)
				}
			}
		}
	}
	if best.op == nil {
		return name + " does not hold at the start, and no action makes it so", nil, nil
	}
	action := g.show(best.op.Name, termsOf(best.op.Params), best.slots, best.vars)
	c := best.blocker
	switch {
	case c == nil:
		return fmt.Sprintf("%s would achieve %s, but it is pruned, has no cost, or has a condition that never holds", action, name), nil, nil
	case c.Kind != pddl.Literal && c.Kind != pddl.Equal:
		return fmt.Sprintf("%s would achieve %s, but its condition at %s never holds", action, name, c.Pos), nil, nil
	}
	text := fmt.Sprintf("%s would achieve %s, but needs %s", action, name, g.showLiteral(c, best.slots, best.vars))
	if c.Kind == pddl.Equal || !bound(c.Formula, best.slots) {
		return text + ", which never holds", nil, nil
	}
	return text, c, best.slots
}

// attempt is one way to achieve a literal.
type attempt struct {
	op    *operator
	vars  []pddl.Variable
	needs []*condition
}

// nearMiss is the attempt that met most of its needs.
type nearMiss struct {
	attempt
	slots   []pddl.Object
	blocker *condition
	met     int
	tries   int
}

// approach meets the needs of an attempt in turn, as far as they can be met.
func (g *grounder) approach(best *nearMiss, a attempt, slots []pddl.Object, met int) {
	var c *condition
	if met < len(a.needs) {
		c = a.needs[met]
	}
	if met > best.met {
		*best = nearMiss{a, slices.Clone(slots), c, met, best.tries}
	}
	switch {
	case c == nil:
	case bound(c.Formula, slots):
		if g.culprit(c, slices.Clone(slots)) == nil {
			g.approach(best, a, slots, met+1)
		}
	case c.Kind == pddl.Literal && !c.Negated:
		for row := int32(0); int(row) < c.relation.rows.Len() && best.tries > 0; row++ {
			best.tries--
			if next := slices.Clone(slots); g.unify(c.Atom.Args, c.relation.rows.At(row), next, a.vars) {
				g.approach(best, a, next, met)
			}
		}
	default:
		g.approach(best, a, slots, met+1)
	}
}

// conjuncts lists what the conditions ask for: static atoms first, as they
// pin down the action, then the other atoms, then the rest.
func conjuncts(conditions ...*condition) []*condition {
	var list []*condition
	for _, c := range conditions {
		if c.Kind == pddl.And {
			list = append(list, conjuncts(c.parts...)...)
		} else {
			list = append(list, c)
		}
	}
	rank := func(c *condition) int {
		switch {
		case c.Kind != pddl.Literal || c.Negated:
			return 2
		case c.static:
			return 0
		}
		return 1
	}
	slices.SortStableFunc(list, func(x, y *condition) int { return rank(x) - rank(y) })
	return list
}

// bound reports whether every free variable of f has an object.
func bound(f *pddl.Formula, slots []pddl.Object) bool {
	if len(f.Vars) > 0 {
		slots = slices.Clone(slots)
		for _, v := range f.Vars {
			slots[v.Slot] = 0
		}
	}
	return !slices.ContainsFunc(f.Atom.Args, func(t pddl.Term) bool { return t.Resolve(slots) == unbound }) &&
		!slices.ContainsFunc(f.Parts, func(part *pddl.Formula) bool { return !bound(part, slots) })
}

func (g *grounder) unify(terms []pddl.Term, args, slots []pddl.Object, vars []pddl.Variable) bool {
	for i, t := range terms {
		if t.Resolve(slots) == unbound && g.domainOf(variableOf(t, vars).Type).has[args[i]] {
			slots[t.Slot()] = args[i]
		}
		if t.Resolve(slots) != args[i] {
			return false
		}
	}
	return true
}

func variableOf(t pddl.Term, vars []pddl.Variable) pddl.Variable {
	return vars[slices.IndexFunc(vars, func(v pddl.Variable) bool { return v.Slot == t.Slot() })]
}

func unboundSlots(n int) []pddl.Object { return slices.Repeat([]pddl.Object{unbound}, n) }

func (g *grounder) showLiteral(c *condition, slots []pddl.Object, vars []pddl.Variable) string {
	name := "="
	if c.Kind == pddl.Literal {
		name = g.lifted.Predicates[c.Atom.Predicate].Name
	}
	if c.Negated {
		return "(not " + g.show(name, c.Atom.Args, slots, vars) + ")"
	}
	return g.show(name, c.Atom.Args, slots, vars)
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
