// Package search walks the states of a ground task, one action at a time.
//
// It serves the integer program from both sides: greedy search finds a first
// plan long before a solver would, and A* with the landmark-cut heuristic
// bounds the cost of plans of any length. Either proves a task unsolvable if
// it runs out of states.
package search

import (
	"math"
	"slices"
	"sync"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// NoBound is the cost bound that admits every plan.
const NoBound = pddl.Cost(math.MaxInt64)

// Outcome says how a search ended.
type Outcome int

// The outcomes.
const (
	Stopped   Outcome = iota // by the context, or by a budget of work
	Found                    // there is a plan
	Exhausted                // no plan is cheaper than the bound
	TooLarge                 // the states outgrew the memory allowed
)

// Space is the state space of a task. It is safe for concurrent use.
type Space struct {
	task *ground.Task
	// Each action is listed under one fact that it needs, or else among the unguarded.
	guarded    csr.Lists
	unguarded  []int32
	relaxation func() *relaxed
}

// NewSpace indexes a task's actions for finding successors.
func NewSpace(t *ground.Task) *Space {
	s := &Space{task: t, relaxation: sync.OnceValue(func() *relaxed { return relax(t, true) })}
	// The best guard is seldom true, and guards few other actions.
	rarity := slices.Repeat([]float64{1}, len(t.Facts))
	for _, group := range t.Groups {
		for _, f := range group {
			rarity[f] = max(rarity[f], float64(len(group)))
		}
	}
	for f, value := range t.Init {
		if value {
			rarity[f] /= 2
		}
	}
	guards := make([]grounding.Fact, len(t.Actions))
	for i := range t.Actions {
		guards[i] = -1
		for _, l := range t.Actions[i].Pre {
			if l.Positive() && (guards[i] < 0 || rarity[l.Fact()] > rarity[guards[i]]) {
				guards[i] = l.Fact()
			}
		}
		if guards[i] < 0 {
			s.unguarded = append(s.unguarded, int32(i))
		}
	}
	s.guarded = csr.Build(len(t.Facts), func(add func(key, item int32)) {
		for i, f := range guards {
			if f >= 0 {
				add(int32(f), int32(i))
			}
		}
	})
	return s
}

// applicable appends the actions that can run in a state.
func (s *Space) applicable(into []int32, state ground.State) []int32 {
	try := func(actions []int32) {
		for _, a := range actions {
			if state.HoldsAll(s.task.Actions[a].Pre) && s.task.Fits(state, int(a)) {
				into = append(into, a)
			}
		}
	}
	try(s.unguarded)
	for f := range bitset.Set(state).All() {
		try(s.guarded.Of(f))
	}
	return into
}

// tree holds the states met so far, each with the best known way to it.
type tree struct {
	states *tuple.Set[uint64]
	nodes  []node
}

type node struct {
	parent, action int32
	cost           pddl.Cost
}

var root = node{parent: -1, action: -1}

func newTree(t *ground.Task) *tree {
	return &tree{states: tuple.NewSet[uint64](bitset.Words(len(t.Facts)))}
}

// add records a state, unless it is known.
func (t *tree) add(state ground.State, n node) (id int32, isNew bool) {
	if id, isNew = t.states.Add(state); isNew {
		t.nodes = append(t.nodes, n)
	}
	return id, isNew
}

func (t *tree) state(id int32) ground.State { return t.states.At(id) }

func (t *tree) path(id int32) []int {
	plan := []int{}
	for ; t.nodes[id].parent >= 0; id = t.nodes[id].parent {
		plan = append(plan, int(t.nodes[id].action))
	}
	slices.Reverse(plan)
	return plan
}

func (t *tree) bytes() int64 { return t.states.Bytes() + 16*int64(cap(t.nodes)) }
