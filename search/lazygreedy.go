package search

import (
	"context"
	"math/rand/v2"

	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search/internal/novelty"
)

// GreedyOptions steer [LazyGreedy].
type GreedyOptions struct {
	LazyOptions
	// Second, if set, is a heuristic with open lists of its own, as [LandmarkCount] has in LAMA (Richter and Westphal, JAIR 2010).
	Second Heuristic
	// Lookahead makes it jump along relaxed plans, if its first heuristic is [FF] or [WeightedFF].
	Lookahead bool
	// Explore adds two open lists that get it off plateaus: one of novel states first (Lipovetzky
	// and Geffner, AAAI 2017), and one that draws at random by g and h (Xie et al., AAAI 2014).
	Explore bool
}

// The orders of the open lists.
const (
	byFirst = iota
	bySecond
	byNovelty
	orders
)

// takingWork is about what it takes to get a successor from the open lists, and to look up a state that is seldom in a cache.
const takingWork = 400

type lazyGreedy struct {
	*run
	options GreedyOptions
	helpful Helpful // nil if the heuristic recommends nothing
	novelty *novelty.Pairs
	jumps   *jumps // nil without lookahead

	open   *alternation
	closed []bool                  // by state
	lowest [bySecond + 1]pddl.Cost // of the estimates so far
	goal   states.ID               // -1 until one is reached
}

// LazyGreedy is greedy best-first search with deferred evaluation and preferred
// operators (Richter and Helmert, ICAPS 2009): a successor waits under its parent's
// estimate, and is made only when its turn comes. With a Weight it orders by g + w·h.
// It is complete.
func LazyGreedy(ctx context.Context, space *Space, options GreedyOptions) Result {
	s := &lazyGreedy{
		run: start(ctx, space, options.Options), options: options,
		closed: []bool{true}, lowest: [...]pddl.Cost{DeadEnd, DeadEnd}, goal: -1,
	}
	attach(ctx, plain(options.Second))
	s.novelty = s.newNovelty()
	s.helpful, _ = plain(s.Heuristic).(Helpful)
	s.open = newAlternation(s.applicable, options.Seed)
	if h, relaxes := s.Heuristic.(*ff); relaxes {
		if options.Seed != 0 {
			h.planner.Random = rand.New(rand.NewPCG(options.Seed, 2))
		}
		if options.Lookahead && space.numbers == nil {
			s.jumps = newJumps(space, h)
		}
	}
	switch {
	case options.below(space) <= 0:
		return s.end(Exhausted)
	case s.isGoal(states.Root):
		return s.found([]int{}, false)
	}

	s.visit(states.Root, s.counts.InitialH)
	for s.goal < 0 && !s.open.isEmpty() {
		if !s.mayGoOn(s.bytes()) {
			return s.end(s.halt)
		}
		if s.open.isFull() {
			return s.end(TooLarge)
		}
		s.meter.Spend(takingWork)
		if id := s.reach(s.open.take()); id >= 0 && s.goal < 0 && !s.closed[id] {
			s.visit(id, s.estimate(id))
		}
	}
	if s.goal < 0 {
		return s.end(Exhausted)
	}
	return s.found(s.tree.Path(s.goal), false)
}

// reach stores a successor. It returns -1 if the way to it is too dear.
func (s *lazyGreedy) reach(parent states.ID, action int) states.ID {
	state, way := s.generate(parent, action)
	if way.Cost >= s.options.below(s.space) {
		return -1
	}
	id, isNew := s.tree.Add(state, way)
	if isNew {
		s.closed = append(s.closed, false)
	} else if way.Cost < s.cost(id) {
		// Under a limit, a cheaper way must reopen a state, or a plan could be missed.
		s.tree.Nodes[id], s.closed[id] = way, s.closed[id] && s.options.Below == nil
	}
	if s.isGoal(id) {
		s.goal = id
	}
	return id
}

// visit closes a state just after its estimate, and any to which it can jump from there.
func (s *lazyGreedy) visit(id states.ID, h pddl.Cost) {
	for id >= 0 {
		s.closed[id] = true
		if h == DeadEnd {
			return
		}
		s.queueSuccessors(id, h)
		id, h = s.jump(id, h)
	}
}

func (s *lazyGreedy) queueSuccessors(id states.ID, h pddl.Cost) {
	second := pddl.Cost(unmetGoals(s.state(id), s.space.Task().Goal))
	if s.options.Second != nil {
		second = s.options.Second.Estimate(s.state(id))
	}
	if second == DeadEnd {
		return
	}
	if h < s.lowest[byFirst] || second < s.lowest[bySecond] && s.options.Second != nil {
		s.lowest = [...]pddl.Cost{min(h, s.lowest[byFirst]), min(second, s.lowest[bySecond])}
		s.open.reward()
	}
	successors := s.open.store(id, s.expand(id), s.helpful)
	if s.options.Second != nil {
		s.open.push(bySecond, queue.Key{Value: int64(second)}, successors)
	}
	key := queue.Key{Value: int64(h)}
	if s.Weight > 0 {
		key = queue.Key{Value: int64(s.cost(id) + weigh(s.Weight, h)), Tie: int64(h)}
	}
	s.open.push(byFirst, key, successors)
	if s.options.Explore {
		s.queueToExplore(id, h, second, successors)
	}
}

func (s *lazyGreedy) queueToExplore(id states.ID, h, second pddl.Cost, successors batches) {
	s.open.pushByType(queue.Key{Value: int64(h), Tie: int64(s.cost(id))}, successors)
	// A state is compared with those of the same estimates.
	rank := s.novelty.Visit(novelty.Class{int64(h), int64(second)}, s.facts(id))
	s.meter.Spend(s.novelty.Work)
	if s.options.Second == nil { // this list is then the only one to follow the goals
		h, second = second, h
	}
	s.open.push(byNovelty, queue.Key{Value: int64(rank)*ceiling + int64(h), Tie: int64(second)}, successors)
}

func (s *lazyGreedy) bytes() int64 {
	return s.open.bytes() + s.novelty.Bytes() + int64(cap(s.closed)) + bytesOf(s.options.Second)
}
