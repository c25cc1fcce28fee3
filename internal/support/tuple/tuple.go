// Package tuple interns tuples of integers, giving each a dense number.
package tuple

import "unsafe"

// Set numbers tuples of one width in order of arrival. It is an
// open-addressed hash table over one flat slice, so a lookup allocates nothing.
type Set[T ~int32 | ~uint64] struct {
	width int
	count int32
	data  []T
	slots []int32 // a tuple's number plus one, or 0
}

// NewSet returns an empty set of tuples of the given width.
func NewSet[T ~int32 | ~uint64](width int) *Set[T] {
	return &Set[T]{width: width, slots: make([]int32, 8)}
}

// Len returns the number of tuples.
func (s *Set[T]) Len() int { return int(s.count) }

// Bytes returns the memory that the set holds.
func (s *Set[T]) Bytes() int64 {
	var item T
	return int64(cap(s.data))*int64(unsafe.Sizeof(item)) + 4*int64(len(s.slots))
}

// At returns a tuple by its number. The caller must not change it.
func (s *Set[T]) At(i int32) []T {
	start := int(i) * s.width
	return s.data[start : start+s.width : start+s.width]
}

// Find returns the number of a tuple, or -1.
func (s *Set[T]) Find(key []T) int32 { return s.slots[s.slot(key)] - 1 }

// Add returns the number of a tuple, and whether it is new.
func (s *Set[T]) Add(key []T) (int32, bool) {
	slot := s.slot(key)
	if found := s.slots[slot]; found != 0 {
		return found - 1, false
	}
	s.data = append(s.data, key...)
	s.count++
	s.slots[slot] = s.count
	if 2*int(s.count) > len(s.slots) {
		s.grow()
	}
	return s.count - 1, true
}

func (s *Set[T]) slot(key []T) int {
	mask := len(s.slots) - 1
probe:
	for slot := hash(key) & mask; ; slot = (slot + 1) & mask {
		found := s.slots[slot]
		if found == 0 {
			return slot
		}
		stored := s.data[int(found-1)*s.width:]
		for i, x := range key {
			if stored[i] != x {
				continue probe
			}
		}
		return slot
	}
}

func (s *Set[T]) grow() {
	s.slots = make([]int32, 2*len(s.slots))
	mask := len(s.slots) - 1
	for i := range s.count {
		slot := hash(s.At(i)) & mask
		for s.slots[slot] != 0 {
			slot = (slot + 1) & mask
		}
		s.slots[slot] = i + 1
	}
}

func hash[T ~int32 | ~uint64](key []T) int {
	var h uint64
	for _, x := range key {
		h = (h ^ uint64(x)) * 0x9e3779b97f4a7c15
		h ^= h >> 32
	}
	return int(h & 0x7fffffff)
}
