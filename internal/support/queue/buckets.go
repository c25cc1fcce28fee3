package queue

import "math/bits"

// bucketLimit is the first key that goes into the heap.
const bucketLimit = 1 << 16

// Buckets is the queue of Dijkstra's algorithm where most keys are small: a
// bucket for each of those (Dial 1969), and a heap for the rest. Keys are not negative.
type Buckets struct {
	// A bucket is a linked list of cells, newest first. Its head counts only while its bit is set.
	cells    []cell
	heads    []int32
	occupied []uint64
	lowest   int // no word of occupied before it has a bit
	large    Heap[int32]
}

type cell struct{ item, next int32 }

// Clear removes all items, and keeps the memory.
func (b *Buckets) Clear() {
	clear(b.occupied[b.lowest:])
	b.cells, b.lowest = b.cells[:0], len(b.occupied)
	b.large.Clear()
}

// Push adds an item.
func (b *Buckets) Push(key int64, item int32) {
	if key >= bucketLimit {
		b.large.Push(Key{Value: key}, item)
		return
	}
	word, bit, next := int(key>>6), uint64(1)<<(key&63), int32(-1)
	for word >= len(b.occupied) {
		b.occupied, b.heads = append(b.occupied, 0), append(b.heads, make([]int32, 64)...)
	}
	if b.occupied[word]&bit != 0 {
		next = b.heads[key]
	}
	b.occupied[word] |= bit
	b.heads[key], b.lowest = int32(len(b.cells)), min(b.lowest, word)
	b.cells = append(b.cells, cell{item, next})
}

// Pop removes an item with the least key, if there is any.
func (b *Buckets) Pop() (key int64, item int32, ok bool) {
	for ; b.lowest < len(b.occupied); b.lowest++ {
		if word := b.occupied[b.lowest]; word != 0 {
			key = int64(b.lowest<<6 + bits.TrailingZeros64(word))
			c := b.cells[b.heads[key]]
			b.heads[key] = c.next
			if c.next < 0 {
				b.occupied[b.lowest] = word & (word - 1)
			}
			return key, c.item, true
		}
	}
	b.cells = b.cells[:0]
	if b.large.Len() == 0 {
		return 0, 0, false
	}
	first, item := b.large.Pop()
	return first.Value, item, true
}
