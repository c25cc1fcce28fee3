package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// Greedy says how to search for a plan that need not be the best.
type Greedy struct {
	// Weight is that of the heuristic against the cost so far; 0 ignores the cost so far.
	Weight float64
	// Costs makes the heuristic weigh actions by their costs, rather than count them.
	Costs bool
	// Bound admits only cheaper plans.
	Bound pddl.Cost
	// Seed, unless it is 0, shuffles successors.
	Seed uint64
	// Work bounds the operators that the heuristic may look at; 0 is no bound.
	Work int64
	// MaxBytes bounds the memory.
	MaxBytes int64
}

// The queues of a greedy search, which take turns.
const (
	everything = iota
	preferred  // successors by actions of the relaxed plan
	novel      // by novelty, then by goals unmet, then by the heuristic
	queues

	// boost is the number of extra turns that the preferred queue gets on progress.
	boost = 1000
)

// expansion is a state whose successors are waiting: actions[next:end] of the search.
type expansion struct {
	state     int32
	next, end int32
}

type greedy struct {
	Greedy
	*Space
	tree      *tree
	heuristic *ff
	novelty   *novelty
	random    *rand.Rand

	open    [queues]heap[expansion]
	turns   [queues]int
	actions []int32
	order   int64
	best    int64
	// surcharge is added to each action's cost, so that free actions are not without end.
	surcharge int64
}

// Find searches best first, evaluating a state only when it is taken up. It
// is complete: given the time, it finds a plan below the bound or shows that there is none.
func (s *Space) Find(ctx context.Context, options Greedy) ([]int, Outcome) {
	g := &greedy{Greedy: options, Space: s, tree: newTree(s.task), novelty: newNovelty(s.task), best: unreached}
	if options.Seed != 0 {
		g.random = rand.New(rand.NewPCG(options.Seed, 3))
	}
	g.surcharge = s.surcharge()
	g.heuristic = newFF(s.task, s.relaxation(), g.weight)
	state := s.task.Start()
	n, work := root, int64(0)
	for steps := 0; ; steps++ {
		if id, worthwhile := g.record(state, n); worthwhile {
			if state.HoldsAll(s.task.Goal) {
				return g.tree.path(id), Found
			}
			g.expand(id, state)
			if work += int64(len(g.heuristic.ops)) + 50; ctx.Err() != nil || 0 < g.Work && g.Work < work {
				return nil, Stopped
			}
		}
		if steps&1023 == 0 && g.bytes() > g.MaxBytes {
			return nil, TooLarge
		}
		var more bool
		if n, more = g.take(); !more {
			return nil, Exhausted
		}
		s.task.Apply(g.tree.state(n.parent), int(n.action), state)
	}
}

// surcharge is a small share of the cheapest action that is not free, or 0 if none is free.
func (s *Space) surcharge() int64 {
	free, least := false, pddl.Cost(0)
	for i := range s.task.Actions {
		cost := s.task.Actions[i].Cost
		if free = free || cost == 0; cost > 0 && (least == 0 || cost < least) {
			least = cost
		}
	}
	if !free {
		return 0
	}
	return max(int64(least)/8, 1)
}

func (g *greedy) weight(action int32) int64 {
	if !g.Costs {
		return 1
	}
	return int64(g.task.Actions[action].Cost) + g.surcharge
}

// record notes a way to a state, and reports whether the state needs expanding.
// Under a bound, a cheaper way reopens it.
func (g *greedy) record(state ground.State, n node) (int32, bool) {
	if n.cost >= g.Bound {
		return 0, false
	}
	id, isNew := g.tree.add(state, n)
	if !isNew && g.Bound != NoBound && n.cost < g.tree.nodes[id].cost {
		g.tree.nodes[id] = n
		return id, true
	}
	return id, isNew
}

func (g *greedy) expand(id int32, state ground.State) {
	h := g.heuristic.estimate(state)
	if h == unreached {
		return
	}
	if h < g.best {
		g.best = h
		g.turns[preferred] -= boost
	}
	start := len(g.actions)
	g.actions = g.applicable(g.actions, state)
	successors := g.actions[start:]
	if g.random != nil {
		g.random.Shuffle(len(successors), func(i, j int) { successors[i], successors[j] = successors[j], successors[i] })
	}
	liked := 0
	for i, a := range successors {
		if g.heuristic.prefers(a) {
			successors[liked], successors[i] = a, successors[liked]
			liked++
		}
	}
	key := h
	if g.Weight > 0 {
		key = int64(g.Weight*float64(h)) + int64(g.tree.nodes[id].cost)
	}
	g.order++
	wait := func(queue int, key int64, count int) {
		if count > 0 {
			g.open[queue].push(key, g.order, expansion{id, int32(start), int32(start + count)})
		}
	}
	wait(everything, key, len(successors))
	wait(preferred, key, liked)
	if g.Weight == 0 {
		unmet := int64(len(slices.DeleteFunc(slices.Clone(g.task.Goal), state.Holds)))
		wait(novel, g.novelty.visit([2]int64{unmet, h}, state)<<60|min(unmet, 1<<19)<<40|min(h, 1<<39), len(successors))
	}
}

// take returns the next successor to look at, from the queue whose turn it is.
func (g *greedy) take() (node, bool) {
	if g.open[everything].len() == 0 {
		return node{}, false
	}
	turn := everything
	for queue := range queues {
		if g.open[queue].len() > 0 && g.turns[queue] < g.turns[turn] {
			turn = queue
		}
	}
	g.turns[turn]++
	e := &g.open[turn].entries[0].item
	n := node{parent: e.state, action: g.actions[e.next]}
	n.cost = g.tree.nodes[n.parent].cost + g.task.Actions[n.action].Cost
	if e.next++; e.next == e.end {
		g.open[turn].pop()
	}
	return n, true
}

func (g *greedy) bytes() int64 {
	if len(g.actions) > 1<<30 {
		return unreached // their indexes would overflow
	}
	total := g.tree.bytes() + 4*int64(cap(g.actions)) + g.novelty.bytes
	for i := range g.open {
		total += 32 * int64(cap(g.open[i].entries))
	}
	return total
}
