// Package novelty tells how new a state is: the size of the smallest set of atoms
// that it is the first to have (Lipovetzky and Geffner, ECAI 2012).
package novelty

import (
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// maxPairTable is the largest table of pairs, in words, that one class of states may have.
const maxPairTable = 1 << 17

// Pairs tells how new a state is among those of its class: 0 if it has a
// fact that none of them had, 1 if it has such a pair of facts, and otherwise 2.
// Trying new states first gets a search off a plateau of its heuristic.
type Pairs struct {
	facts   int
	classes map[[2]int64]*seenFacts
	bytes   int64
}

type seenFacts struct {
	single bitset.Set
	pairs  bitset.Set // a row for each fact; nil if that would be too large
}

// NewPairs returns a record of no states.
func NewPairs(t *ground.Task) *Pairs {
	return &Pairs{facts: len(t.Facts), classes: map[[2]int64]*seenFacts{}}
}

// Bytes returns the memory of the tables of pairs.
func (n *Pairs) Bytes() int64 { return n.bytes }

// Visit records a state, and returns how new it was.
func (n *Pairs) Visit(class [2]int64, s ground.State) int64 {
	seen := n.classes[class]
	if seen == nil {
		seen = &seenFacts{single: bitset.New(n.facts)}
		if words := n.facts * len(s); words <= maxPairTable && n.bytes < 128<<20 {
			seen.pairs = make(bitset.Set, words)
			n.bytes += 8 * int64(words)
		}
		n.classes[class] = seen
	}
	result := int64(2)
	if seen.pairs != nil {
		for f := range bitset.Set(s).All() {
			grew := absorb(seen.pairs[int(f)*len(s):][:len(s)], s)
			if grew {
				result = 1
			}
		}
	}
	grew := absorb(seen.single, s)
	if grew {
		result = 0
	}
	return result
}

// absorb adds a state's facts to a set, and reports whether any was new.
func absorb(set bitset.Set, s ground.State) bool {
	var fresh uint64
	for i, w := range s {
		fresh |= w &^ set[i]
		set[i] |= w
	}
	return fresh != 0
}
