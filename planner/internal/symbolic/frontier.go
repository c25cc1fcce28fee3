package symbolic

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mdd"
)

type direction int

const (
	forward direction = iota
	backward
)

const (
	// never is above every length of a path, and may be added to one.
	never = length(math.MaxInt64/2 + 1)
	// unsettled is the stage of a bucket that has only its seeds, some of which may be in earlier layers.
	unsettled = -1
)

// layer is the states at one distance g from the start of their search. Free transitions lead to all from the seeds.
type layer struct {
	states, seeds mdd.Node
	g             length
}

// bucket is a layer that is still open. Once settled, its stage is the next relation to apply to it.
type bucket struct {
	layer
	stage int
}

func seeded(seeds mdd.Node, g length) bucket { return bucket{layer{seeds, seeds, g}, unsettled} }

// frontier is the search in one direction.
type frontier struct {
	direction direction
	started   bool
	free      mdd.Node
	relations []relation

	open    []bucket // each with a g of its own
	settled []layer  // by rising g
	closed  mdd.Node // their union
	// dropped is the least g of a successor that was left out, since it leads to no cheaper plan.
	dropped length

	pace
}

// horizon is how far a search has come, as to the states of a cheapest plan.
type horizon struct {
	expanded length // those of a lower g have had all relations applied
	settled  length // those of a lower g are settled
}

// ahead returns the least length from a bucket to the states that are yet to be settled through it.
func (f *frontier) ahead(b bucket) length {
	if b.stage == unsettled {
		return 0
	}
	return f.relations[b.stage].length
}

func (f *frontier) horizon() horizon {
	if !f.started {
		return horizon{}
	}
	h := horizon{never, never}
	for _, b := range f.open {
		h = horizon{min(h.expanded, b.g), min(h.settled, b.g+f.ahead(b))}
	}
	return h
}

// first returns the index of the bucket to work on, and its priority. That
// is the least length of a plan that has yet to be found through any bucket.
func (f *frontier) first(opposite horizon) (index int, priority length) {
	index, priority = -1, math.MaxInt64
	for i, b := range f.open {
		if p := b.g + max(f.ahead(b), opposite.settled); p < priority || p == priority && b.g < f.open[index].g {
			index, priority = i, p
		}
	}
	return index, priority
}

// add puts states in the bucket for their g, which has not been settled.
func (f *frontier) add(m *mdd.Manager, states mdd.Node, g length) {
	switch i := slices.IndexFunc(f.open, func(b bucket) bool { return b.g == g }); {
	case states == mdd.False:
	case i < 0:
		f.open = append(f.open, seeded(states, g))
	default:
		f.open[i] = seeded(m.Or(states, f.open[i].seeds), g)
	}
}

// promote moves a bucket to its next stage, or drops it if there is nothing left to do for it.
func (f *frontier) promote(index int) {
	b := &f.open[index]
	b.stage++
	if b.stage == len(f.relations) || b.states == mdd.False {
		f.open = slices.Delete(f.open, index, index+1)
	}
}

func (f *frontier) roots(yield func(*mdd.Node)) {
	yield(&f.free)
	yield(&f.closed)
	for i := range f.relations {
		yield(&f.relations[i].transitions)
	}
	for i := range f.open {
		yield(&f.open[i].states)
		yield(&f.open[i].seeds)
	}
	for i := range f.settled {
		yield(&f.settled[i].states)
		yield(&f.settled[i].seeds)
	}
}
