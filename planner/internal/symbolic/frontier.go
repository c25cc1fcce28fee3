package symbolic

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/mdd"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/potentials"
)

type direction int

const (
	forward direction = iota
	backward
)

const (
	// never is above every sum of costs, and may be added to one.
	never = pddl.Cost(math.MaxInt64/2 + 1)
	// unsettled is the stage of a bucket that may still have states of earlier layers.
	unsettled = -1
)

// layer is a set of states with one cost from the start of their search, and one potential.
type layer struct {
	states    mdd.Node
	g         pddl.Cost
	potential int64
}

// bucket is a layer that is still open. Once settled, its stage is the next relation to apply to it.
type bucket struct {
	layer
	stage int
}

// frontier is the search in one direction.
type frontier struct {
	direction direction
	heuristic *potentials.Function
	relations []relation
	started   bool
	origin    mdd.Node // the initial state, or the goal states

	open    []bucket
	settled []layer // in their order
	// closed has the union of the settled layers of each potential, with the least of their g.
	closed []layer

	// spent is all its work. Its next turn is estimated from the size of the bucket that it begins with.
	spent, estimate work.Units
	lastSize        int
}

// horizon is how far a search has come, as to the states of a cheapest plan.
type horizon struct {
	expanded pddl.Cost // those of a lower g have had all relations applied
	settled  pddl.Cost // those of a lower g are settled
}

func (f *frontier) horizon() horizon {
	if !f.started {
		return horizon{}
	}
	h := horizon{never, never}
	for _, b := range f.open {
		next := b.g
		if b.stage != unsettled {
			next += f.relations[b.stage].cheapest
		}
		h = horizon{min(h.expanded, b.g), min(h.settled, next)}
	}
	return h
}

// priority is the least cost of a plan that has yet to be found through a bucket.
func (f *frontier) priority(b bucket, opposite horizon) pddl.Cost {
	potential := b.potential
	if b.stage != unsettled {
		potential += f.relations[b.stage].reduced
	}
	return b.g + max(f.heuristic.Cost(potential), opposite.settled)
}

// first returns the index of the bucket to work on, and its priority.
func (f *frontier) first(opposite horizon) (index int, priority pddl.Cost) {
	index, priority = -1, math.MaxInt64
	for i, b := range f.open {
		p := f.priority(b, opposite)
		if p < priority || p == priority && (b.g < f.open[index].g || b.g == f.open[index].g && b.stage < f.open[index].stage) {
			index, priority = i, p
		}
	}
	return index, priority
}

// merged returns a bucket with the states of the open one of its kind.
func (f *frontier) merged(m *mdd.Manager, b bucket) bucket {
	if i := slices.IndexFunc(f.open, b.isLike); i >= 0 && b.states != mdd.False {
		b.states = m.Or(b.states, f.open[i].states)
	}
	return b
}

// put opens a bucket in the place of the one of its kind, unless there is nothing to do for it.
func (f *frontier) put(b bucket) {
	if b.states != mdd.False && b.stage < len(f.relations) {
		f.open = append(slices.DeleteFunc(f.open, b.isLike), b)
	}
}

func (b bucket) isLike(other bucket) bool {
	return b.g == other.g && b.potential == other.potential && b.stage == other.stage
}

// closedWith returns the union for a potential.
func (f *frontier) closedWith(potential int64) *layer {
	i := slices.IndexFunc(f.closed, func(l layer) bool { return l.potential == potential })
	if i < 0 {
		i, f.closed = len(f.closed), append(f.closed, layer{mdd.False, never, potential})
	}
	return &f.closed[i]
}

func (f *frontier) roots(yield func(*mdd.Node)) {
	yield(&f.origin)
	for i := range f.relations {
		yield(&f.relations[i].transitions)
	}
	for i := range f.open {
		yield(&f.open[i].states)
	}
	for i := range f.settled {
		yield(&f.settled[i].states)
	}
	for i := range f.closed {
		yield(&f.closed[i].states)
	}
}
