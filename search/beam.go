package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
)

// BeamOptions steer [Beam]. It brings its own heuristic, for which a Weight of 0 means 1.
type BeamOptions struct {
	LazyOptions
	// Width is the most states of a layer, and Depth the most layers.
	Width, Depth int
	// Typical is about what an action of a plan costs; 0 means 1. If it is infinite, only the haste counts.
	Typical float64
	// Haste is a surcharge on each action that is still to come, in typical costs.
	// Without it, cheap actions that lead nowhere look as good as dear ones that make progress.
	Haste float64
}

// typicalWeight is what a typical cost weighs in a beam's heuristic.
const typicalWeight = 16

// candidate is a successor that may get a place in the beam.
type candidate struct {
	successor
	f, h float32
	tie  uint32
}

type beam struct {
	*run
	options BeamOptions
	ff      *ff
	random  *rand.Rand
	scale   float64 // from costs to weights
	next    []candidate
}

// Beam is beam search (Lowerre 1976) for a cheap plan: breadth first, but only the states with the least g + w·h
// of each layer are kept. A successor is ranked by its parent's [FF] estimate, less its action if that is helpful,
// and gets its own only if it is kept. It goes on after a plan, and returns the cheapest. It is not complete.
func Beam(ctx context.Context, space *Space, options BeamOptions) Result {
	b := &beam{options: options, random: rand.New(rand.NewPCG(options.Seed, 5)), scale: typicalWeight / cmp.Or(options.Typical, 1)}
	b.ff = newFF(space, b.weigh)
	b.ff.planner.Random, options.Heuristic, options.Weight = b.random, b.ff, cmp.Or(options.Weight, 1)
	b.run = start(ctx, space, options.Options)
	below, best := options.below(space), []int(nil)
	if b.isGoal(states.Root) && below > 0 {
		return b.found([]int{}, false)
	}
	b.propose(states.Root, b.counts.InitialH)
	var layer []candidate
	dropped := false
	for depth := 0; len(b.next) > 0 && depth < options.Depth; depth++ {
		layer, b.next = b.ranked(), layer[:0]
		i := 0
		for room := options.Width; i < len(layer) && room > 0 && b.mayGoOn(20*int64(cap(layer)+cap(b.next))); i++ {
			id := b.admit(layer[i].successor, below)
			switch {
			case id < 0:
			case b.isGoal(id):
				best, below = b.tree.Path(id), b.cost(id)
			default:
				if alive := b.propose(id, b.estimate(id)); alive {
					room--
				}
			}
		}
		dropped, below = dropped || i < len(layer), min(below, options.below(space))
	}
	switch {
	case best != nil:
		return b.found(best, false)
	case dropped || len(b.next) > 0:
		return b.end(cmp.Or(b.halt, GaveUp))
	}
	return b.end(Exhausted)
}

func (b *beam) weigh(cost pddl.Cost) pddl.Cost {
	return pddl.Cost(math.Ceil(min(float64(cost)*b.scale+b.options.Haste*typicalWeight, 1<<30)))
}

// admit stores a successor. It returns -1 if the way to it is too dear, or no better than a known one.
func (b *beam) admit(s successor, below pddl.Cost) states.ID {
	state, way := b.generate(s.parent, int(s.action))
	if way.Cost >= below {
		return -1
	}
	id, isNew := b.tree.Add(state, way)
	if !isNew && way.Cost >= b.cost(id) {
		return -1
	}
	b.tree.Nodes[id] = way
	return id
}

// propose makes candidates of the successors of a state that has just been estimated, unless it is a dead end.
func (b *beam) propose(id states.ID, h pddl.Cost) (alive bool) {
	if h == DeadEnd {
		return false
	}
	for _, action := range b.expand(id) {
		cost, rest := b.space.cost(action), h
		if b.ff.IsHelpful(action) {
			rest -= b.weigh(cost)
		}
		f := float64(b.cost(id)+cost)*b.scale + b.Weight*float64(rest)
		b.next = append(b.next, candidate{successor{id, int32(action)}, float32(f), float32(rest), b.random.Uint32()})
	}
	return true
}

func (b *beam) ranked() []candidate {
	b.meter.Spend(work.Units(150 * len(b.next)))
	slices.SortFunc(b.next, func(x, y candidate) int {
		switch {
		case x.f != y.f:
			return cmp.Compare(x.f, y.f)
		case x.h != y.h:
			return cmp.Compare(x.h, y.h)
		}
		return cmp.Compare(x.tie, y.tie)
	})
	return b.next
}
