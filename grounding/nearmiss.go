package grounding

import (
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// maxTries bounds the search for the action that comes closest to applying.
const maxTries = 100_000

// culprit returns a part of c that can never hold, or nil. It leaves the
// objects of a failing universal in slots.
func (g *grounder) culprit(c *condition, slots []pddl.Object) (found *condition) {
	switch c.Kind {
	case pddl.And:
		for _, part := range c.parts {
			found = g.culprit(part, slots)
			if found != nil {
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
		if !g.possible(c, slots) || !c.static && row >= 0 && g.reachable != nil && !g.renumbered && g.never(c.relation.facts[row].Is(!c.Negated)) {
			found = c
		}
	case pddl.Compare:
		if !g.mayCompare(c.Formula, slots) {
			found = c
		}
	default:
		if !g.possible(c, slots) {
			found = c
		}
	}
	return found
}

// nearestMiss finds the action that comes closest to achieving a partial literal.
// It has no operator if no effect matches the literal.
func (g *grounder) nearestMiss(wanted wish) nearMiss {
	best := nearMiss{met: -1, tries: maxTries}
	for _, op := range g.operators {
		for _, e := range op.effects {
			atoms := e.Add
			if wanted.negated {
				atoms = e.Del
			}
			vars := slices.Concat(op.Params, e.Vars)
			for _, atom := range atoms {
				if atom.Predicate != wanted.predicate {
					continue
				}
				binding := unboundSlots(op.Slots)
				if unified := g.unify(atom.Args, wanted.args, binding, vars); unified {
					g.approach(&best, attempt{op, vars, conjuncts(op.pre, e.when), binding}, binding, 0)
				}
			}
		}
	}
	// Objects that were chosen on the way are beside the point if no other choice would do.
	if best.blocker != nil && g.neverReached(best.blocker, best.given) {
		best.slots = best.given
	}
	return best
}

// neverReached reports whether c is an atom of which no instance can ever hold.
func (g *grounder) neverReached(c *condition, slots []pddl.Object) bool {
	if c.Kind != pddl.Literal || c.Negated {
		return false
	}
	args := resolve(nil, c.Atom.Args, slots)
	return len(c.relation.matching(args, 1)) == 0 && (g.demand == nil || g.demand.explored(c.Atom.Predicate, args))
}

// attempt is one way to achieve a literal.
type attempt struct {
	op    *operator
	vars  []pddl.Variable
	needs []*condition
	given []pddl.Object // the slots that the literal binds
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
			next := slices.Clone(slots)
			if unified := g.unify(c.Atom.Args, c.relation.rows.At(row), next, a.vars); unified {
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
