package search

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search/internal/landmarks"
)

// LandmarkCount is the number of landmarks that are still to be achieved, each at a cost
// of 1 (Richter and Westphal, JAIR 2010). A landmark is a fact, or one of a few, that holds
// at some time in every plan. It counts if it has not held on the search's way to the state,
// or is needed again. So the estimate depends on that way. It is not admissible.
func LandmarkCount(space *Space) Heuristic {
	all := space.landmarks()
	words := bitset.Words(len(all))
	return &landmarkCount{
		metered: newMetered(), space: space, landmarks: all,
		holding: make(bitset.Set, words), past: make(bitset.Set, words),
	}
}

type landmarkCount struct {
	metered
	space     *Space
	landmarks []landmarks.Landmark

	tree *states.Tree
	// pasts has, for each state of the tree that is known, the landmarks that have held up to it.
	pasts         bitset.Set
	known         []bool
	holding, past bitset.Set
	way           []states.ID
}

func (h *landmarkCount) Estimate(s State) pddl.Cost {
	if s.tree == nil {
		clear(h.past)
		h.observe(s.bits)
	} else {
		h.follow(s.tree, s.id)
	}
	if h.space.IsGoal(s) {
		return 0
	}
	count := 0
	toCome := func(i int32) bool { return !h.past.Has(i) }
	for i := range int32(len(h.landmarks)) {
		switch l := &h.landmarks[i]; {
		case toCome(i):
			count++
		case h.holding.Has(i):
			if slices.ContainsFunc(l.After, toCome) {
				count++
			}
		case l.Goal || slices.ContainsFunc(l.Before, toCome):
			count++
		}
	}
	return h.space.atUnitCost(count)
}

// follow observes the way to a state, from the last on it that is known.
func (h *landmarkCount) follow(tree *states.Tree, id states.ID) {
	if tree != h.tree {
		h.tree, h.pasts, h.known = tree, h.pasts[:0], h.known[:0]
	}
	for len(h.known) < len(tree.Nodes) {
		h.pasts, h.known = append(h.pasts, h.past...), append(h.known, false)
	}
	h.way = append(h.way[:0], id)
	from := tree.Nodes[id].Parent
	for ; from >= 0 && !h.known[from]; from = tree.Nodes[from].Parent {
		h.way = append(h.way, from)
	}
	clear(h.past)
	if from >= 0 {
		copy(h.past, h.pasts[int(from)*len(h.past):])
	}
	for _, id := range slices.Backward(h.way) {
		h.observe(tree.State(id))
		copy(h.pasts[int(id)*len(h.past):], h.past)
		h.known[id] = true
	}
}

func (h *landmarkCount) observe(s ground.State) {
	h.meter.Spend(work.Units(50 + 8*len(h.landmarks)))
	clear(h.holding)
	for i := range h.landmarks {
		if slices.ContainsFunc(h.landmarks[i].AnyOf, s.Holds) {
			h.holding.Add(int32(i))
		}
	}
	h.past.Or(h.holding)
}

func (h *landmarkCount) bytes() int64 { return 8*int64(cap(h.pasts)) + int64(cap(h.known)) }
