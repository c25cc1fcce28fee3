// Package novelty tells how new a state is: the size of the smallest set of atoms
// that it is the first to have (Lipovetzky and Geffner, ECAI 2012).
package novelty

import (
	"math/bits"

	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// Rank says how new a state is among those of its class. The least is the newest.
type Rank int64

// The ranks.
const (
	NewFact Rank = iota // it has a fact that none of them had
	NewPair             // it has such a pair of facts
	Stale
)

const (
	// maxPairFacts is the most facts of a task whose pairs are followed.
	maxPairFacts = 6000
	// blockRows is how many rows are allocated at once.
	blockRows = 256
)

// Class names a set of states that are compared with each other.
type Class [2]int64

// Pairs records the facts and the pairs of facts that the states of each class have had.
// Trying new states first gets a search off a plateau of its heuristic.
type Pairs struct {
	// Work is about what the last visit took.
	Work work.Units

	facts, words int
	maxBytes     int64
	classes      map[Class]*seenFacts
	// Rows are made on demand, as most classes see few of the facts.
	blocks []bitset.Set
	rows   int

	lastClass Class
	last      *seenFacts
}

type seenFacts struct {
	single bitset.Set
	latest bitset.Set
	rowOf  []int32 // for each fact in single, the row of those that it was seen with
}

// NewPairs returns a record of no states. When it outgrows some bytes it forgets all, and states count as new again.
func NewPairs(t *ground.Task, maxBytes int64) *Pairs {
	return &Pairs{facts: len(t.Facts), words: bitset.Words(len(t.Facts)), maxBytes: maxBytes, classes: map[Class]*seenFacts{}}
}

// Bytes returns the memory of the record.
func (n *Pairs) Bytes() int64 { return n.bytes(len(n.blocks) * blockRows) }

func (n *Pairs) bytes(rows int) int64 {
	perClass := 150 + 16*n.words
	if n.facts <= maxPairFacts {
		perClass += 4 * n.facts
	}
	return int64(len(n.classes)*perClass + 8*n.words*rows)
}

// Visit records a state, and returns how new it was.
func (n *Pairs) Visit(class Class, s ground.State) Rank {
	seen, rank := n.seenIn(class), Stale
	n.Work = work.Units(20 + 2*n.words)
	for i, w := range s {
		if fresh := w &^ seen.single[i]; fresh != 0 {
			rank, seen.single[i] = NewFact, seen.single[i]|w
			for ; fresh != 0 && seen.rowOf != nil; fresh &= fresh - 1 {
				seen.rowOf[i<<6+bits.TrailingZeros64(fresh)] = n.newRow()
			}
		}
	}
	if seen.rowOf == nil {
		return rank
	}
	// A new pair has a fact that the latest state lacks.
	for i, w := range s {
		for w &^= seen.latest[i]; w != 0; w &= w - 1 {
			if grew := n.pairUp(seen, int32(i<<6+bits.TrailingZeros64(w)), s); grew {
				rank = min(rank, NewPair)
			}
		}
	}
	copy(seen.latest, s)
	return rank
}

// pairUp records the pairs of one fact with a state's, and reports whether any was new.
func (n *Pairs) pairUp(seen *seenFacts, f int32, s ground.State) (grew bool) {
	row := n.row(seen.rowOf[f])
	n.Work += work.Units(15 + len(s))
	for i, w := range s {
		fresh := w &^ row[i]
		if fresh == 0 {
			continue
		}
		row[i], grew = row[i]|w, true
		for fresh &= seen.latest[i]; fresh != 0; fresh &= fresh - 1 { // these get no call of their own
			n.row(seen.rowOf[i<<6+bits.TrailingZeros64(fresh)]).Add(f)
			n.Work += 8
		}
	}
	return grew
}

func (n *Pairs) seenIn(class Class) *seenFacts {
	if n.last != nil && class == n.lastClass {
		return n.last
	}
	if n.bytes(n.rows) > n.maxBytes {
		clear(n.classes)
		n.rows = 0
	}
	seen, known := n.classes[class]
	if !known {
		seen = &seenFacts{single: bitset.New(n.facts)}
		if n.facts <= maxPairFacts {
			seen.latest, seen.rowOf = bitset.New(n.facts), make([]int32, n.facts)
		}
		n.classes[class] = seen
	}
	n.lastClass, n.last = class, seen
	return seen
}

func (n *Pairs) newRow() int32 {
	if n.rows == len(n.blocks)*blockRows {
		n.blocks = append(n.blocks, make(bitset.Set, blockRows*n.words))
	}
	n.rows++
	n.Work += work.Units(20 + 4*n.words)
	clear(n.row(int32(n.rows - 1)))
	return int32(n.rows - 1)
}

func (n *Pairs) row(i int32) bitset.Set {
	return n.blocks[i/blockRows][int(i%blockRows)*n.words:][:n.words]
}
