package grounding

import (
	"encoding/binary"
	"slices"

	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/pddl"
)

// conjunction appends literals that together say c. It reports false if c cannot hold.
func (in *instantiator) conjunction(into []Literal, c *condition, slots []pddl.Object) (_ []Literal, possible bool) {
	switch {
	case c.static:
		return into, in.possible(c, slots)
	case c.Kind == pddl.Literal:
		in.unspent += lookupWork
		row := c.relation.find(c.Atom.Args, slots)
		if row < 0 {
			return into, c.Negated
		}
		return append(into, c.relation.facts[row].Is(!c.Negated)), true
	case c.Kind == pddl.Compare:
		return in.comparison(into, c.Formula, slots)
	case c.Kind == pddl.And:
		for _, part := range c.parts {
			into, possible = in.conjunction(into, part, slots)
			if !possible {
				return into, false
			}
		}
		return into, true
	case c.Kind == pddl.Forall:
		return in.universal(into, c, slots)
	}
	if !c.quantified {
		return in.disjunction(into, c, slots)
	}
	known := in.remembered(c, slots)
	return append(into, known.literals...), known.possible
}

// memo holds what a condition with a quantifier came to, for each binding of its free variables.
type memo struct {
	free     []pddl.Term
	bindings *tuple.Set[pddl.Object]
	results  []instance
}

type instance struct {
	literals []Literal
	possible bool
}

// remembered expands a disjunction only once for each binding of the variables that it uses.
func (in *instantiator) remembered(c *condition, slots []pddl.Object) instance {
	m := in.memos[c]
	if m == nil {
		free := freeTerms(c.Formula)
		m = &memo{free: free, bindings: tuple.NewSet[pddl.Object](len(free))}
		in.memos[c] = m
	}
	var buffer [8]pddl.Object
	i, isNew := m.bindings.Add(resolve(buffer[:0], m.free, slots))
	if isNew {
		literals, possible := in.disjunction(nil, c, slots)
		m.results = append(m.results, instance{literals, possible})
	}
	return m.results[i]
}

// disjunction is conjunction for an Or or an Exists.
func (in *instantiator) disjunction(into []Literal, c *condition, slots []pddl.Object) (_ []Literal, possible bool) {
	bodies, certain := in.alternatives(nil, c, slots)
	switch {
	case certain || len(bodies) == 0:
		return into, certain
	case len(bodies) == 1:
		return append(into, bodies[0]...), true
	}
	return append(into, in.helper(bodies).True()), true
}

func (in *instantiator) universal(into []Literal, c *condition, slots []pddl.Object) ([]Literal, bool) {
	possible := in.each(c.joins, slots, func() (possible bool) {
		in.count("a quantifier", c.Pos)
		into, possible = in.conjunction(into, c.parts[0], slots)
		return possible
	})
	return into, possible
}

// alternatives appends conjunctions, one of which holds exactly where c does.
// If c is certain to hold, the result is the empty conjunction alone.
func (in *instantiator) alternatives(into [][]Literal, c *condition, slots []pddl.Object) (_ [][]Literal, certain bool) {
	switch c.Kind {
	case pddl.Or:
		for _, part := range c.parts {
			into, certain = in.alternatives(into, part, slots)
			if certain {
				break
			}
		}
		return into, certain
	case pddl.Exists:
		in.each(c.joins, slots, func() bool {
			in.count("a quantifier", c.Pos)
			into, certain = in.alternatives(into, c.parts[0], slots)
			return !certain
		})
		return into, certain
	}
	body, possible := in.conjunction(nil, c, slots)
	body = normalize(body)
	if !possible || contradictory(body) {
		return into, false
	}
	if len(body) == 0 {
		return [][]Literal{nil}, true
	}
	return append(into, body), false
}

// helper returns the derived fact that holds where one of the bodies does.
func (in *instantiator) helper(bodies [][]Literal) Fact {
	slices.SortFunc(bodies, slices.Compare)
	bodies = slices.CompactFunc(bodies, slices.Equal)
	var key []byte
	for _, body := range bodies {
		for _, l := range body {
			key = binary.AppendUvarint(key, uint64(l)+1)
		}
		key = append(key, 0)
	}
	f, known := in.helpers[string(key)]
	if !known {
		f = in.task.addFact(Atom{Predicate: -1, Derived: true})
		in.helpers[string(key)] = f
		for _, body := range bodies {
			in.task.Rules = append(in.task.Rules, Rule{Head: f, Body: body})
			in.bytes += effectBytes + objectBytes*int64(len(body))
		}
	}
	return f
}
