package search

import (
	"context"
	"math/rand/v2"

	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search/internal/novelty"
)

// The open lists of a lazy greedy search, which take turns.
const (
	everything = iota
	preferred  // successors by helpful actions
	novel      // by novelty, then by goals unmet, then by the heuristic
	openLists

	// boost is the number of extra turns that the preferred list gets on progress.
	boost = 1000
	// maxWaiting keeps the indexes of an expansion from overflowing.
	maxWaiting = 1 << 30
)

// expansion is a state whose successors are waiting: waiting[next:end] of the search.
type expansion struct {
	state     states.ID
	next, end int32
}

type lazyGreedy struct {
	*run
	helpful Helpful // nil if the heuristic recommends nothing
	novelty *novelty.Pairs
	random  *rand.Rand

	open    [openLists]queue.Heap[expansion]
	turns   [openLists]int
	waiting []int32
	lowest  pddl.Cost // of the estimates so far
}

// LazyGreedy is greedy best-first search with deferred evaluation and preferred
// operators (Richter and Helmert, ICAPS 2009): a successor waits under its parent's
// estimate, and is made only when its turn comes. A third open list puts novel
// states first (Lipovetzky and Geffner, AAAI 2017). With a Weight it orders by
// g + w·h instead, and has no third list. It is complete.
func LazyGreedy(ctx context.Context, space *Space, options LazyOptions) Result {
	s := &lazyGreedy{run: start(ctx, space, options.Options), novelty: novelty.NewPairs(space.task), lowest: DeadEnd}
	s.helpful, _ = plain(s.Heuristic).(Helpful)
	if options.Seed != 0 {
		s.random = rand.New(rand.NewPCG(options.Seed, 3))
	}
	switch {
	case options.below() <= 0:
		return s.end(Exhausted)
	case s.isGoal(states.Root):
		return s.found([]int{}, false)
	}

	s.queueSuccessors(states.Root, s.counts.InitialH)
	for s.open[everything].Len() > 0 {
		if !s.mayGoOn(s.bytes()) {
			return s.end(s.halt)
		}
		if len(s.waiting) > maxWaiting {
			return s.end(TooLarge)
		}
		state, way := s.generate(s.take())
		if way.Cost >= options.below() {
			continue
		}
		id, isNew := s.tree.Add(state, way)
		// Under a limit, a cheaper way must reopen a state, or a plan could be missed.
		if !isNew && (options.Below == nil || way.Cost >= s.cost(id)) {
			continue
		}
		s.tree.Nodes[id] = way
		if s.isGoal(id) {
			return s.found(s.tree.Path(id), false)
		}
		s.queueSuccessors(id, s.estimate(id))
	}
	return s.end(Exhausted)
}

// queueSuccessors expands a state, just after its estimate.
func (s *lazyGreedy) queueSuccessors(id states.ID, h pddl.Cost) {
	if h == DeadEnd {
		return
	}
	if h < s.lowest {
		s.lowest = h
		s.turns[preferred] -= boost
	}
	actions := s.expand(id)
	if s.random != nil {
		s.random.Shuffle(len(actions), func(i, j int) { actions[i], actions[j] = actions[j], actions[i] })
	}
	helpful := s.helpfulFirst(actions)
	first := len(s.waiting)
	for _, a := range actions {
		s.waiting = append(s.waiting, int32(a))
	}
	push := func(list int, key queue.Key, count int) {
		if count > 0 {
			s.open[list].Push(key, expansion{id, int32(first), int32(first + count)})
		}
	}

	key := queue.Key{Value: int64(h)}
	if s.Weight > 0 {
		key.Value = int64(s.cost(id) + weigh(s.Weight, h))
	}
	push(everything, key, len(actions))
	push(preferred, key, helpful)
	if s.Weight == 0 {
		push(novel, s.noveltyKey(id, h), len(actions))
	}
}

// helpfulFirst moves the helpful actions to the front, and returns how many there are.
func (s *lazyGreedy) helpfulFirst(actions []int) (count int) {
	if s.helpful == nil {
		return 0
	}
	for i, a := range actions {
		if s.helpful.IsHelpful(a) {
			actions[count], actions[i] = a, actions[count]
			count++
		}
	}
	return count
}

// noveltyKey compares a state with those of the same estimate and as many goals unmet.
func (s *lazyGreedy) noveltyKey(id states.ID, h pddl.Cost) queue.Key {
	state, goal := s.tree.State(id), s.space.task.Goal
	unmet := int64(unmetGoals(State{state}, goal))
	rank := s.novelty.Visit([2]int64{unmet, int64(h)}, state)
	return queue.Key{Value: rank*int64(len(goal)+1) + unmet, Tie: int64(h)}
}

// take removes the next successor from the open list whose turn it is.
func (s *lazyGreedy) take() (parent states.ID, action int) {
	turn := everything
	for list := range openLists {
		if s.open[list].Len() > 0 && s.turns[list] < s.turns[turn] {
			turn = list
		}
	}
	s.turns[turn]++
	e := s.open[turn].First()
	parent, action = e.state, int(s.waiting[e.next])
	e.next++
	if e.next == e.end {
		s.open[turn].Pop()
	}
	return parent, action
}

func (s *lazyGreedy) bytes() int64 {
	total := 4*int64(cap(s.waiting)) + s.novelty.Bytes()
	for i := range s.open {
		total += s.open[i].Bytes()
	}
	return total
}
