package seek

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

// The novelty of a state is the simplest kind of its features that no state before it had with as low an estimate.
const (
	novelFact  = iota // or comparison
	novelValue        // of a fluent
	novelPair         // the value of a fluent, together with all the facts
	notNovel
)

// tableBits says how many features are told apart. Those that share a place share their record.
const tableBits = 18

// novelty keeps the lowest estimate for each feature (Katz, Lipovetzky, Moshkovich and Tuisov, ICAPS 2017; Chen and Thiébaux, SoCS 2024).
type novelty struct {
	facts, values []float32
	fluents       []grounding.Fluent // those whose values are features
	plain         bitset.Set         // the facts that are no comparisons; nil to have no pairs
}

func newNovelty(t *numeric.Task, fluents []grounding.Fluent, pairs bool) *novelty {
	never := []float32{float32(math.Inf(1))}
	n := &novelty{facts: slices.Repeat(never, len(t.Logic.Facts)), values: slices.Repeat(never, 1<<tableBits), fluents: fluents}
	if pairs {
		n.plain = plainFacts(t)
	}
	return n
}

// plainFacts returns those that are no comparisons.
func plainFacts(t *numeric.Task) bitset.Set {
	plain := bitset.New(len(t.Logic.Facts))
	for f := range grounding.Fact(len(t.Logic.Facts)) {
		if t.Comparison(f) == nil {
			plain.Add(int32(f))
		}
	}
	return plain
}

func hashFacts(s numeric.State, facts bitset.Set) uint64 {
	hash := uint64(1)
	for i, word := range facts {
		hash = mix(hash, word&s.State[i])
	}
	return hash
}

func (n *novelty) bytes() int64 { return 4 * int64(len(n.facts)+len(n.values)) }

func (n *novelty) work() work.Units {
	return work.Units(20 + len(n.facts)/2 + (4+6*min(len(n.plain), 1))*len(n.fluents))
}

// record returns the novelty of a state with some estimate, and keeps the records that it sets.
// Again says that it has been recorded before, so that to equal a record is to hold it still.
func (n *novelty) record(s numeric.State, estimate float64, again bool) int64 {
	kind, h := int64(notNovel), float32(estimate)
	try := func(record *float32, feature int64) {
		if h < *record || again && h == *record {
			*record, kind = h, min(kind, feature)
		}
	}
	for f := range bitset.Set(s.State).All() {
		try(&n.facts[f], novelFact)
	}
	facts := hashFacts(s, n.plain)
	try(&n.values[facts>>(64-tableBits)], novelPair)
	for _, f := range n.fluents {
		value := mix(uint64(f), math.Float64bits(s.Values[f]))
		try(&n.values[value>>(64-tableBits)], novelValue)
		if n.plain != nil {
			try(&n.values[mix(facts, value)>>(64-tableBits)], novelPair)
		}
	}
	return kind
}

func mix(a, b uint64) uint64 {
	high, low := bits.Mul64(a^0x9e3779b97f4a7c15, b^0xd1b54a32d192ed03)
	return (high ^ low) * 0x9e3779b97f4a7c15
}

// ordered returns a key that is in the order of numbers that are not negative.
func ordered(x float64) int64 { return int64(math.Float64bits(x)) }
