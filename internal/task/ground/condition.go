package ground

import (
	"math/bits"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
)

// Condition is a set of literals that is tested a word at a time.
type Condition struct{ positive, negative bitset.Set }

// NewCondition returns an empty one.
func (t *Task) NewCondition() Condition {
	return Condition{bitset.New(len(t.Facts)), bitset.New(len(t.Facts))}
}

// Reset replaces the literals.
func (c Condition) Reset(literals []grounding.Literal) {
	clear(c.positive)
	clear(c.negative)
	for _, l := range literals {
		if l.Positive() {
			c.positive.Add(int32(l.Fact()))
		} else {
			c.negative.Add(int32(l.Fact()))
		}
	}
}

// Unmet counts the literals that do not hold.
func (c Condition) Unmet(s State) (count int) {
	positive, negative := c.positive[:len(s)], c.negative[:len(s)]
	for i, w := range s {
		if unmet := positive[i]&^w | negative[i]&w; unmet != 0 {
			count += bits.OnesCount64(unmet)
		}
	}
	return count
}

// Digest is a hash of which literals hold.
func (c Condition) Digest(s State) uint32 {
	var h uint64
	for i, w := range s {
		h = (h ^ w&(c.positive[i]|c.negative[i])) * 0x9e3779b97f4a7c15
		h ^= h >> 32
	}
	return uint32(h)
}
