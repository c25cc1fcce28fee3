package exhaustive

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
)

// Outcome says how [Shortest] ended.
type Outcome int

// The outcomes.
const (
	GaveUp Outcome = iota // the context ended, or the task is not small
	Found
	NoPlan
)

// node is a step in the making. Its key has the state before the step, the state so far, and the footprint.
type node struct {
	parent int32
	action int32 // or endOfStep
	steps  int   // this one included
	cost   pddl.Cost
}

const (
	endOfStep = -1
	// maxVisits is how often a node may be expanded, on average. An action that pays and can be repeated leads to more.
	maxVisits = 64
)

type stepSearch struct {
	*numeric.Task
	least  int
	states *numeric.Tree
	keys   *tuple.Set[uint64]
	nodes  []node
	open   queue.Heap[int32]

	before, now, next numeric.State
	key               []uint64
	footprint         numeric.Footprint // the end of key
	actions           []int
}

// Shortest finds a plan of the fewest steps and, of those, the lowest cost of its actions, by Dijkstra's algorithm.
// It builds each step one action at a time. It tells proven whenever no plan has fewer steps, or as many and costs less.
// If the metric may fall, the second does not hold, and it goes through all that has as many steps as its first plan.
//
// No plan may have fewer steps than least, which is at least 1. Up to there it goes by cost alone,
// so that it gets past a step in which an action can be repeated without end.
func Shortest(ctx context.Context, t *numeric.Task, least int, proven func(steps int, cost pddl.Cost)) ([][]int, Outcome) {
	meter, s := work.Of(ctx), newStepSearch(t, least)
	defer meter.Hold(0)
	best, told := int32(-1), queue.Key{}
	for expanded := 0; s.open.Len() > 0; expanded++ {
		at, id := s.open.Pop()
		if at != s.rank(s.nodes[id]) {
			continue // it has been queued again since
		}
		if best >= 0 && at.Value > told.Value {
			break
		}
		if at != told {
			told = at
			proven(int(at.Value), pddl.Cost(at.Tie))
		}
		if s.states.Load(states.ID(s.keys.At(id)[0]), s.now); t.IsGoal(s.now) && (best < 0 || s.nodes[id].cost < s.nodes[best].cost) {
			if best = id; !t.MayFall {
				break
			}
		}
		took, countable := s.expand(id)
		meter.Spend(took)
		if !countable || expanded > maxVisits*len(s.nodes) || !fits(ctx, s.bytes()) {
			return nil, GaveUp
		}
	}
	if best < 0 {
		return nil, NoPlan
	}
	return s.path(best), Found
}

func newStepSearch(t *numeric.Task, least int) *stepSearch {
	s := &stepSearch{Task: t, least: least, states: t.NewTree(t.Start()), before: t.Start(), now: t.Start(), next: t.Start(), footprint: t.NewFootprint()}
	s.key = make([]uint64, 1+len(s.footprint.Words))
	s.keys, s.footprint.Words = tuple.NewSet[uint64](len(s.key)), s.key[1:]
	s.reach(states.Root, states.Root, node{parent: -1, action: endOfStep, steps: 1})
	return s
}

func (s *stepSearch) bytes() int64 {
	return s.states.Bytes() + s.keys.Bytes() + s.open.Bytes() + 24*int64(cap(s.nodes))
}

func (s *stepSearch) rank(n node) queue.Key {
	return queue.Key{Value: int64(max(n.steps, s.least)), Tie: int64(n.cost)}
}

// expand ends a node's step, and adds to it each action that fits.
func (s *stepSearch) expand(id int32) (took work.Units, countable bool) {
	n, key := s.nodes[id], s.keys.At(id)
	before, now := states.ID(key[0]>>32), states.ID(key[0])
	clear(s.footprint.Words)
	s.reach(now, now, node{id, endOfStep, n.steps + 1, n.cost})
	s.states.Load(before, s.before)
	s.actions, took = s.Applicable(s.actions[:0], s.before)
	for _, a := range s.actions {
		copy(s.key, key)
		if took += 80; !s.footprint.Admits(s.before, a) {
			continue
		}
		s.footprint.Add(s.before, a)
		if countable := s.Apply(s.now, a, s.next); !countable {
			return took, false
		}
		next, _ := s.states.Add(s.next, states.Node{})
		s.reach(before, next, node{id, int32(a), n.steps, numeric.AddCosts(n.cost, s.Cost(s.now, a))})
		took += 300 + s.WorkIn(s.now, a) + s.states.Work() + work.Units(5*len(s.key))
	}
	return took + 500, true
}

// reach queues a node with the footprint at hand, unless it is known in fewer steps, or in as many at no more cost.
func (s *stepSearch) reach(before, now states.ID, n node) {
	s.key[0] = uint64(before)<<32 | uint64(now)
	id, isNew := s.keys.Add(s.key)
	switch {
	case isNew:
		s.nodes = append(s.nodes, n)
	case n.steps < s.nodes[id].steps || n.steps == s.nodes[id].steps && n.cost < s.nodes[id].cost:
		s.nodes[id] = n
	default:
		return
	}
	s.open.Push(s.rank(n), id)
}

func (s *stepSearch) path(id int32) (steps [][]int) {
	var step []int
	for ; id >= 0; id = s.nodes[id].parent {
		if a := s.nodes[id].action; a != endOfStep {
			step = append(step, int(a))
		} else if step != nil {
			slices.Reverse(step)
			steps, step = append(steps, step), nil
		}
	}
	slices.Reverse(steps)
	return steps
}
