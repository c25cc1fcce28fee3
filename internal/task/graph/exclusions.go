package graph

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/bitset"
)

// Exclusions returns sets of positive literals of which at most one holds at a time. It takes the mutex groups,
// and then covers the other mutex pairs greedily with cliques, until those have about that many literals.
func (h *Horizon) Exclusions(time, most int) (sets [][]literal) {
	open := func(l literal) bool { return h.can[time][l] && h.can[time][l.Not()] }
	for _, group := range h.Task.Groups {
		var set []literal
		for _, f := range group {
			if open(f.True()) {
				set = append(set, f.True())
			}
		}
		if len(set) > 1 {
			sets = append(sets, set)
		}
	}
	if h.nodes == nil {
		return sets
	}

	alive := h.nodes.where(func(l literal) bool { return open(l) && l.Positive() })
	c := cover{h.nodes, h.pairs[time], h.pairs[time].clone(), alive, bitset.New(len(h.nodes.literals))}
	for _, set := range sets {
		c.mark(set)
	}
	for p := range alive.All() {
		for most > 0 {
			clique := c.grow(p)
			if len(clique) < 2 {
				break
			}
			c.mark(clique)
			sets, most = append(sets, clique), most-len(clique)
		}
	}
	return sets
}

// cover is a cover of mutex pairs by cliques, in the making.
type cover struct {
	*nodes
	together matrix
	done     matrix // the pairs that are not mutex, or are covered
	alive    bitset.Set
	scratch  bitset.Set
}

func (c cover) mark(set []literal) {
	members := c.scratch
	clear(members)
	for _, l := range set {
		if p := c.index[l]; p >= 0 {
			members.Add(p)
		}
	}
	for p := range members.All() {
		c.done.row(p).Or(members)
	}
}

// grow returns a maximal clique that covers new pairs of a node, if there are any.
func (c cover) grow(p int32) (clique []literal) {
	candidates := c.scratch
	copy(candidates, c.alive)
	take := func(q int32) {
		clique = append(clique, c.literals[q])
		candidates.AndNot(c.together.row(q))
		candidates.Remove(q)
	}
	take(p)
	fresh := slices.Clone(candidates)
	fresh.AndNot(c.done.row(p))
	for q := range fresh.All() {
		if candidates.Has(q) {
			take(q)
		}
	}
	if len(clique) == 1 {
		return nil
	}
	for q := range candidates.All() {
		if candidates.Has(q) {
			take(q)
		}
	}
	return clique
}
