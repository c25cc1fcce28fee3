package queue

// bucketLimit is the first key that goes into the heap.
const bucketLimit = 1 << 10

// Buckets is the queue of Dijkstra's algorithm where most keys are small: a
// bucket for each of those (Dial 1969), and a heap for the rest. Keys are not negative.
type Buckets struct {
	buckets [][]int32
	lowest  int
	large   Heap[int32]
}

// Clear removes all items, and keeps the memory.
func (b *Buckets) Clear() {
	for i := b.lowest; i < len(b.buckets); i++ {
		b.buckets[i] = b.buckets[i][:0]
	}
	b.lowest = len(b.buckets)
	b.large.Clear()
}

// Push adds an item.
func (b *Buckets) Push(key int64, item int32) {
	if key >= bucketLimit {
		b.large.Push(Key{Value: key}, item)
		return
	}
	for int(key) >= len(b.buckets) {
		b.buckets = append(b.buckets, nil)
	}
	b.buckets[key] = append(b.buckets[key], item)
	b.lowest = min(b.lowest, int(key))
}

// Pop removes an item with the least key, if there is any.
func (b *Buckets) Pop() (key int64, item int32, ok bool) {
	for ; b.lowest < len(b.buckets); b.lowest++ {
		if bucket := b.buckets[b.lowest]; len(bucket) > 0 {
			b.buckets[b.lowest] = bucket[:len(bucket)-1]
			return int64(b.lowest), bucket[len(bucket)-1], true
		}
	}
	if b.large.Len() == 0 {
		return 0, 0, false
	}
	first, item := b.large.Pop()
	return first.Value, item, true
}
