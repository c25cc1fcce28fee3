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
