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

const endOfStep = -1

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

// Shortest finds a plan of the fewest steps and, of those, the lowest cost, by Dijkstra's algorithm. It builds each
// step one action at a time. A cost below 0 counts as 0. It tells proven whenever no plan has fewer steps, or as many and costs less.
//
// No plan may have fewer steps than least. Up to there it goes by cost alone, so that it
// gets past a step in which an action can be repeated without end.
func Shortest(ctx context.Context, t *numeric.Task, least int, proven func(steps int, cost pddl.Cost)) ([][]int, Outcome) {
	meter := work.Of(ctx)
	defer meter.Hold(0)
	s := &stepSearch{Task: t, least: least, states: t.NewTree(t.Start()), before: t.Start(), now: t.Start(), next: t.Start(), footprint: t.NewFootprint()}
	s.key = make([]uint64, 1+len(s.footprint.Words))
	s.keys, s.footprint.Words = tuple.NewSet[uint64](len(s.key)), s.key[1:]
	s.reach(states.Root, states.Root, node{parent: -1, action: endOfStep, steps: 1})
	for told := (queue.Key{}); s.open.Len() > 0; {
		at, id := s.open.Pop()
		if at != s.rank(s.nodes[id]) {
			continue // it has been queued again since
		}
		if at != told {
			told = at
			proven(int(at.Value), pddl.Cost(at.Tie))
		}
		if !fits(ctx, s.states.Bytes()+s.keys.Bytes()+s.open.Bytes()+24*int64(cap(s.nodes))) {
			return nil, GaveUp
		}
		if s.states.Load(states.ID(s.keys.At(id)[0]), s.now); t.IsGoal(s.now) {
			return s.path(id), Found
		}
		took, countable := s.expand(id)
		if meter.Spend(took); !countable {
			return nil, GaveUp
		}
	}
	return nil, NoPlan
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
		s.reach(before, next, node{id, int32(a), n.steps, numeric.AddCosts(n.cost, max(s.Cost(s.now, a), 0))})
		took += 300 + s.ApplyWork(a) + s.states.Work() + work.Units(5*len(s.key))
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
