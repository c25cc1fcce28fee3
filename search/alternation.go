package search

import (
	"math/rand/v2"

	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/task/states"
)

const (
	// boost is the number of extra turns that the preferred lists get on progress.
	boost = 1000
	// maxPreferred keeps the indexes of a batch from overflowing.
	maxPreferred = 1 << 30
	// stride is a prime above any number of successors, so its multiples go through them all.
	stride = 1<<31 - 1
)

// alternation is open lists that take turns (Röger and Helmert, ICAPS 2010). Each order has
// one for all successors, and one for the preferred: those by helpful actions.
type alternation struct {
	all, preferred [orders]openList
	types          typeBuckets
	// helpful holds the preferred actions. The others are not stored, but found again.
	helpful    []int32
	applicable func(states.ID) []int
	random     *rand.Rand
	seed       uint64 // 0 if successors keep their order
}

// batch is the successors of a state that are still waiting in one list: those numbered from next up to end.
type batch struct {
	state     states.ID
	next, end int32
}

type batches struct{ all, preferred batch }

type openList struct {
	queue.Heap[batch]
	turns int
	// actions apply in the state of the last batch that a list of all successors took from.
	actions []int
	state   states.ID
}

func newAlternation(applicable func(states.ID) []int, seed uint64) *alternation {
	return &alternation{
		types: typeBuckets{byType: map[queue.Key]*bucket{}}, applicable: applicable,
		random: rand.New(rand.NewPCG(seed, 3)), seed: seed,
	}
}

// store returns the successors of a state, to be pushed. Helpful may be nil.
func (a *alternation) store(id states.ID, actions []int, helpful Helpful) batches {
	first := len(a.helpful)
	for _, action := range actions {
		if helpful != nil && helpful.IsHelpful(action) {
			a.helpful = append(a.helpful, int32(action))
		}
	}
	if stored := a.helpful[first:]; a.seed != 0 {
		a.random.Shuffle(len(stored), func(i, j int) { stored[i], stored[j] = stored[j], stored[i] })
	}
	return batches{batch{id, 0, int32(len(actions))}, batch{id, int32(first), int32(len(a.helpful))}}
}

func (a *alternation) push(order int, key queue.Key, b batches) {
	if b.all.next < b.all.end {
		a.all[order].Push(key, b.all)
	}
	if b.preferred.next < b.preferred.end {
		a.preferred[order].Push(key, b.preferred)
	}
}

func (a *alternation) pushByType(of queue.Key, b batches) {
	if b.all.next < b.all.end {
		a.types.push(of, b.all)
	}
}

func (a *alternation) reward() {
	for order := range orders {
		a.preferred[order].turns -= boost
	}
}

// isEmpty goes by the one list that gets every successor.
func (a *alternation) isEmpty() bool { return a.all[byFirst].Len() == 0 }

func (a *alternation) isFull() bool { return len(a.helpful) > maxPreferred }

// take removes the next successor from the list whose turn it is.
func (a *alternation) take() (parent states.ID, action int) {
	list, preferred := &a.all[byFirst], false
	for order := range orders {
		if l := &a.all[order]; l.Len() > 0 && l.turns < list.turns {
			list, preferred = l, false
		}
		if l := &a.preferred[order]; l.Len() > 0 && l.turns < list.turns {
			list, preferred = l, true
		}
	}
	if len(a.types.buckets) > 0 && a.types.turns < list.turns {
		a.types.turns++
		b := a.types.take(a.random)
		return b.state, a.nextOf(b, a.applicable(b.state))
	}
	list.turns++
	b := *list.First()
	if list.First().next++; b.next+1 == b.end {
		list.Pop()
	}
	if preferred {
		return b.state, int(a.helpful[b.next])
	}
	if list.actions == nil || list.state != b.state {
		list.state, list.actions = b.state, append(list.actions[:0], a.applicable(b.state)...)
	}
	return b.state, a.nextOf(b, list.actions)
}

// nextOf returns the next of a batch of all successors. Under a seed, each state has an order of its own.
func (a *alternation) nextOf(b batch, actions []int) int {
	at := uint64(b.next)
	if a.seed != 0 {
		at = at*stride + (a.seed+uint64(b.state))*0x9e3779b97f4a7c15>>40
	}
	return actions[at%uint64(len(actions))]
}

func (a *alternation) bytes() int64 {
	total := 4*int64(cap(a.helpful)) + a.types.bytes()
	for order := range orders {
		total += a.all[order].Bytes() + a.preferred[order].Bytes()
	}
	return total
}
