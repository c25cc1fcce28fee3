package search

import (
	"math/rand/v2"

	"github.com/ipplan/ipplan/internal/support/queue"
)

// typeBuckets is an open list that draws a type at random, and then a state of that type
// (Xie et al., AAAI 2014). It gets a search away from an early mistake that the heuristic cannot see.
type typeBuckets struct {
	turns   int
	buckets []*bucket // those that are not empty
	byType  map[queue.Key]*bucket
	pushed  int64
}

type bucket struct {
	of      queue.Key
	batches []batch
}

func (t *typeBuckets) push(of queue.Key, b batch) {
	home := t.byType[of]
	if home == nil {
		home = &bucket{of: of}
		t.byType[of], t.buckets = home, append(t.buckets, home)
	}
	home.batches = append(home.batches, b)
	t.pushed++
}

// take returns a batch, whose next successor then waits no longer.
func (t *typeBuckets) take(random *rand.Rand) batch {
	i := random.IntN(len(t.buckets))
	home := t.buckets[i]
	j := random.IntN(len(home.batches))
	b := home.batches[j]
	if home.batches[j].next++; b.next+1 == b.end {
		home.batches = withoutItem(home.batches, j)
	}
	if len(home.batches) == 0 {
		delete(t.byType, home.of)
		t.buckets = withoutItem(t.buckets, i)
	}
	return b
}

func withoutItem[T any](items []T, i int) []T {
	items[i] = items[len(items)-1]
	return items[:len(items)-1]
}

func (t *typeBuckets) bytes() int64 { return 16*t.pushed + 128*int64(len(t.buckets)) }
