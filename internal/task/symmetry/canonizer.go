package symmetry

import (
	"math/bits"
	"slices"

	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// mostRounds bounds how often the matrices and the other permutations take turns.
const mostRounds = 4

// Canonizer maps states to representatives of their orbits. It is for one goroutine.
type Canonizer struct {
	group  *Group
	keys   []uint64
	target []int32 // for each row, its place in the order
	held   []int32
	before bitset.Set
	spent  int
}

// NewCanonizer returns one with buffers of its own.
func (g *Group) NewCanonizer() *Canonizer {
	most := 0
	for _, m := range g.matrices {
		most = max(most, len(m.rows))
	}
	return &Canonizer{group: g, keys: make([]uint64, most), target: make([]int32, most)}
}

// Canonical writes into dst a state of the orbit of src, and returns the work that it took. The two may be
// the same. Most states of an orbit give the same result, but not all: that would be as hard as graph isomorphism.
func (c *Canonizer) Canonical(dst, src ground.State) work.Units {
	copy(dst, src)
	s, g := bitset.Set(dst), c.group
	c.spent = 10
	// The parts take turns until each has seen what the others made of the state.
	parts := len(g.matrices) + min(1, len(g.others))
	for turn, settled := 0, 0; settled < parts && turn < mostRounds*parts; turn++ {
		var changed bool
		if i := turn % parts; i < len(g.matrices) {
			changed = c.sortRows(s, &g.matrices[i])
		} else {
			changed = c.descend(s)
		}
		if changed {
			settled = 0
		}
		settled++
	}
	return work.Units(c.spent)
}

// sortRows puts the rows of a matrix in the order of their keys, and reports whether they were not.
func (c *Canonizer) sortRows(s bitset.Set, m *matrix) bool {
	keys, held := c.keys[:len(m.rows)], c.held[:0]
	for r := range keys {
		keys[r] = uint64(r)
	}
	for i, mask := range m.facts {
		for word := s[i] & mask; word != 0; word &= word - 1 {
			f := int32(i<<6 + bits.TrailingZeros64(word))
			keys[m.entries[f].row] += m.entries[f].weight
			held = append(held, f)
		}
	}
	c.held = held
	c.spent += 10 + len(s) + 3*len(held) + 2*len(keys)
	if slices.IsSorted(keys) {
		return false
	}

	slices.Sort(keys)
	for place, key := range keys {
		c.target[key&(1<<rowBits-1)] = int32(place)
	}
	for i, mask := range m.facts {
		s[i] &^= mask
	}
	for _, f := range held {
		e := &m.entries[f]
		s.Add(m.rows[c.target[e.row]][e.column])
	}
	c.spent += len(s) + 3*len(held) + 3*len(keys)*bits.Len(uint(len(keys)))
	return true
}

// descend applies permutations while one makes the state lexicographically less, and reports whether any did.
func (c *Canonizer) descend(s bitset.Set) (changed bool) {
	others := c.group.others
	for i, idle := 0, 0; idle < len(others); idle++ {
		if p := &others[i]; c.lessens(s, p) {
			c.apply(s, p)
			changed, idle = true, -1
		}
		i++
		if i == len(others) {
			i = 0
		}
	}
	return changed
}

func (c *Canonizer) lessens(s bitset.Set, p *permutation) bool {
	for i, m := range p.deciding {
		if old := s.Has(m.To); old != s.Has(m.From) {
			c.spent += 12 + 2*i
			return old
		}
	}
	c.spent += 4 + 2*len(p.deciding)
	return false
}

func (c *Canonizer) apply(s bitset.Set, p *permutation) {
	c.before = append(c.before[:0], s...)
	for _, m := range p.moves {
		differs := (c.before[m.From>>6]>>(m.From&63) ^ c.before[m.To>>6]>>(m.To&63)) & 1
		s[m.To>>6] ^= differs << (m.To & 63)
	}
	c.spent += 5 + 2*len(p.moves)
}
