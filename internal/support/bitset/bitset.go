// Package bitset is a fixed-size set of small integers. It is a plain slice of
// words, so that many sets can share one allocation.
package bitset

import (
	"iter"
	"math/bits"
)

// Set holds the integers below 64 times its length. Sets that are combined must be of one size.
type Set []uint64

// Words returns the length of a set for the integers below n.
func Words(n int) int { return (n + 63) / 64 }

// New returns an empty set for the integers below n.
func New(n int) Set { return make(Set, Words(n)) }

// Has reports whether i is in the set.
func (s Set) Has(i int32) bool { return s[i>>6]>>(uint(i)&63)&1 != 0 }

// Add puts i in the set.
func (s Set) Add(i int32) { s[i>>6] |= 1 << (uint(i) & 63) }

// Remove takes i out of the set.
func (s Set) Remove(i int32) { s[i>>6] &^= 1 << (uint(i) & 63) }

// And keeps the members of t.
func (s Set) And(t Set) {
	for i, w := range t[:len(s)] {
		s[i] &= w
	}
}

// Or adds the members of t.
func (s Set) Or(t Set) {
	for i, w := range t[:len(s)] {
		s[i] |= w
	}
}

// AndNot removes the members of t.
func (s Set) AndNot(t Set) {
	for i, w := range t[:len(s)] {
		s[i] &^= w
	}
}

// Count returns the number of members.
func (s Set) Count() int {
	n := 0
	for _, w := range s {
		n += bits.OnesCount64(w)
	}
	return n
}

// All yields the members in ascending order.
func (s Set) All() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for i, w := range s {
			for ; w != 0; w &= w - 1 {
				if !yield(int32(i<<6 + bits.TrailingZeros64(w))) {
					return
				}
			}
		}
	}
}
