package queue

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestHeapIsAStableSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, newestFirst := range []bool{false, true} {
		heap := Heap[int]{NewestFirst: newestFirst}
		keys, want := make([]Key, 300), make([]int, 300)
		for i := range keys {
			keys[i], want[i] = Key{random.Int64N(5), random.Int64N(3)}, i
			heap.Push(keys[i], i)
		}
		if newestFirst {
			slices.Reverse(want)
		}
		slices.SortStableFunc(want, func(i, j int) int {
			return cmp.Or(cmp.Compare(keys[i].Value, keys[j].Value), cmp.Compare(keys[i].Tie, keys[j].Tie))
		})
		for _, i := range want {
			if key, item := heap.Pop(); item != i || key != keys[i] {
				t.Fatalf("newest first %v: got item %d with %v, want %d with %v", newestFirst, item, key, i, keys[i])
			}
		}
	}
}

func TestBucketsSortSmallAndLargeKeys(t *testing.T) {
	keys := []int64{7, bucketLimit, 0, 1 << 60, bucketLimit - 1, 7}
	var b Buckets
	b.Push(3, 99)
	b.Clear()
	for i, key := range keys {
		b.Push(key, int32(i))
	}
	var got []int64
	for _, item, ok := b.Pop(); ok; _, item, ok = b.Pop() {
		got = append(got, keys[item])
	}
	if want := slices.Sorted(slices.Values(keys)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
