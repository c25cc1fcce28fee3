// Package queue has the priority queues of searches.
package queue

import "unsafe"

// Key is a priority. The least comes first.
type Key struct {
	Value int64
	Tie   int64 // decides between equal values
}

// Less reports whether k comes before other.
func (k Key) Less(other Key) bool {
	return k.Value < other.Value || k.Value == other.Value && k.Tie < other.Tie
}

// Heap is a binary heap. The zero value is empty, and gives items of equal keys oldest first.
type Heap[T any] struct {
	// NewestFirst reverses the order of equal keys.
	NewestFirst bool

	entries []entry[T]
	arrival int32 // if it wraps around, only the order of equal keys suffers
}

type entry[T any] struct {
	key     Key
	arrival int32
	item    T
}

func (e *entry[T]) before(other *entry[T]) bool {
	if e.key == other.key {
		return e.arrival < other.arrival
	}
	return e.key.Less(other.key)
}

// Len returns the number of items.
func (h *Heap[T]) Len() int { return len(h.entries) }

// Bytes returns the memory that the heap holds.
func (h *Heap[T]) Bytes() int64 { return int64(cap(h.entries)) * int64(unsafe.Sizeof(entry[T]{})) }

// Clear removes all items, and keeps the memory.
func (h *Heap[T]) Clear() { h.entries, h.arrival = h.entries[:0], 0 }

// Push adds an item.
func (h *Heap[T]) Push(key Key, item T) {
	if h.NewestFirst {
		h.arrival--
	} else {
		h.arrival++
	}
	e := entry[T]{key, h.arrival, item}
	i := len(h.entries)
	h.entries = append(h.entries, e)
	for ; i > 0 && e.before(&h.entries[(i-1)/2]); i = (i - 1) / 2 {
		h.entries[i] = h.entries[(i-1)/2]
	}
	h.entries[i] = e
}

// First returns the item that Pop would, to be read or changed in place.
func (h *Heap[T]) First() *T { return &h.entries[0].item }

// Pop removes the first item.
func (h *Heap[T]) Pop() (Key, T) {
	n := len(h.entries) - 1
	top, last := h.entries[0], h.entries[n]
	i := 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && h.entries[child+1].before(&h.entries[child]) {
			child++
		}
		if !h.entries[child].before(&last) {
			break
		}
		h.entries[i] = h.entries[child]
	}
	h.entries[i] = last
	h.entries = h.entries[:n]
	return top.key, top.item
}
