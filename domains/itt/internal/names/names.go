// Package names numbers the names of brokers.
package names

import (
	"hash/maphash"
	"slices"
)

// Index numbers names in order of arrival. It is an open-addressed hash table. A plan for
// 100,000 brokers spends more time waiting for a map's memory than on anything else.
type Index struct {
	names []string
	seed  maphash.Seed
	slots []slot
}

type slot struct {
	hash   uint32
	number int32 // plus one, or 0 in an empty slot
}

// NewIndex returns an index with room for n names. It grows if need be.
func NewIndex(n int) *Index {
	return &Index{make([]string, 0, n), maphash.MakeSeed(), make([]slot, n+n/2+2)}
}

// Names returns the names by their numbers. The caller must not change them.
func (x *Index) Names() []string { return slices.Clip(x.names) }

// Find returns the number of a name, if it has one.
func (x *Index) Find(name string) (number int32, known bool) {
	s := x.slotOf(name, x.hash(name))
	return s.number - 1, s.number > 0
}

// Add returns the number of a name, and whether it is new.
func (x *Index) Add(name string) (number int32, isNew bool) {
	hash := x.hash(name)
	s := x.slotOf(name, hash)
	if s.number > 0 {
		return s.number - 1, false
	}
	x.names = append(x.names, name)
	*s = slot{hash, int32(len(x.names))}
	if 4*len(x.names) > 3*len(x.slots) {
		x.slots = make([]slot, 2*len(x.slots))
		for i, name := range x.names {
			*x.slotOf(name, x.hash(name)) = slot{x.hash(name), int32(i) + 1}
		}
	}
	return int32(len(x.names)) - 1, true
}

// FindAll appends the number of each name, or -1. It takes a batch of
// names through each stage in turn, so that they wait for memory side by side.
func (x *Index) FindAll(numbers []int, names []string) []int {
	const size = 64
	for batch := range slices.Chunk(names, size) {
		var hashes [size]uint32
		var firsts [size]slot
		for i, name := range batch {
			hashes[i] = x.hash(name)
		}
		for i := range batch {
			firsts[i] = x.slots[x.home(hashes[i])]
		}
		for i, name := range batch {
			s := firsts[i]
			if !x.holds(s, name, hashes[i]) {
				s = *x.slotOf(name, hashes[i])
			}
			numbers = append(numbers, int(s.number)-1)
		}
	}
	return numbers
}

func (x *Index) hash(name string) uint32 { return uint32(maphash.String(x.seed, name)) }

// home is the first slot to look at.
func (x *Index) home(hash uint32) int { return int(uint64(hash) * uint64(len(x.slots)) >> 32) }

func (x *Index) holds(s slot, name string, hash uint32) bool {
	return s.hash == hash && s.number > 0 && x.names[s.number-1] == name
}

// slotOf returns the slot that holds a name, or else the empty one where it belongs.
func (x *Index) slotOf(name string, hash uint32) *slot {
	i := x.home(hash)
	for x.slots[i].number > 0 && !x.holds(x.slots[i], name, hash) {
		i++
		if i == len(x.slots) {
			i = 0
		}
	}
	return &x.slots[i]
}
