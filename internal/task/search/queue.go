package search

// bucketLimit is the first key that a monotone queue keeps in its heap.
const bucketLimit = 1 << 10

// heap is a binary heap of items with two-part keys, the least first.
type heap[T any] struct{ entries []entry[T] }

type entry[T any] struct {
	key, tie int64
	item     T
}

func (e *entry[T]) before(other *entry[T]) bool {
	return e.key < other.key || e.key == other.key && e.tie < other.tie
}

func (h *heap[T]) len() int { return len(h.entries) }

func (h *heap[T]) push(key, tie int64, item T) {
	e := entry[T]{key, tie, item}
	i := len(h.entries)
	h.entries = append(h.entries, e)
	for ; i > 0 && e.before(&h.entries[(i-1)/2]); i = (i - 1) / 2 {
		h.entries[i] = h.entries[(i-1)/2]
	}
	h.entries[i] = e
}

func (h *heap[T]) pop() entry[T] {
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
	return top
}

// frontier is the priority queue of a relaxed exploration: buckets for the
// usual small keys, and a heap for the rest.
type frontier struct {
	buckets [][]int32
	lowest  int
	large   heap[int32]
}

func (f *frontier) reset() {
	for i := f.lowest; i < len(f.buckets); i++ {
		f.buckets[i] = f.buckets[i][:0]
	}
	f.lowest, f.large.entries = len(f.buckets), f.large.entries[:0]
}

func (f *frontier) push(key int64, item int32) {
	if key >= bucketLimit {
		f.large.push(key, 0, item)
		return
	}
	for int(key) >= len(f.buckets) {
		f.buckets = append(f.buckets, nil)
	}
	f.buckets[key] = append(f.buckets[key], item)
	f.lowest = min(f.lowest, int(key))
}

func (f *frontier) pop() (key int64, item int32, ok bool) {
	for ; f.lowest < len(f.buckets); f.lowest++ {
		if bucket := f.buckets[f.lowest]; len(bucket) > 0 {
			f.buckets[f.lowest] = bucket[:len(bucket)-1]
			return int64(f.lowest), bucket[len(bucket)-1], true
		}
	}
	if f.large.len() == 0 {
		return 0, 0, false
	}
	e := f.large.pop()
	return e.key, e.item, true
}
