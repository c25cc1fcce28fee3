// Package width is best-first width search (Lipovetzky and Geffner, AAAI 2017) on
// a task that is not grounded (Corrêa and Seipp, ICAPS 2022).
//
// It chooses states by their novelty and their unmet goals.
// A first round keeps only the states of novelty 1, which is cheap
// and often enough; a second keeps those of novelty 2, and a third keeps all.
// States are told apart by a hash, so finding no plan proves nothing.
package width

import (
	"context"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/lifted"
	"github.com/ipplan/ipplan/pddl"
)

// Outcome says why [Search.Run] has returned.
type Outcome int

// The outcomes. After Stopped and TooLarge, the search can be run again, and goes on where it was.
const (
	Found Outcome = iota
	Exhausted
	Stopped  // the context has ended
	TooLarge // more memory was refused
)

const (
	successorWork work.Units = 150
	nodeWork      work.Units = 600
	// flipWork is for one node on the way from one state to the next.
	flipWork work.Units = 40
)

// Search is a search for any plan.
type Search struct {
	space   *lifted.Space
	tree    *tree
	novelty *novelty // its width is that of the round
	open    open
	goal    int32 // a node that meets the goal, or none

	successors changeLists // of the node at hand
}

// New returns a search that has yet to begin.
func New(task *pddl.Task) *Search {
	space := lifted.NewSpace(task)
	return &Search{space: space, tree: newTree(space), novelty: &novelty{}, goal: none}
}

// Run searches, and returns the plan if it has found one.
func (s *Search) Run(outer context.Context) ([]lifted.Action, Outcome) {
	ctx, cancel := whileGranted(outer, s.bytes)
	defer cancel()
	for ctx.Err() == nil {
		next := s.open.first()
		switch {
		case s.goal != none:
			if plan, complete := s.tree.plan(ctx, s.goal); complete {
				return plan, Found
			}
		case next != none:
			if complete := s.expand(ctx, next); complete {
				s.open.close(next)
			}
		case s.novelty.width < stale:
			s.beginRound(ctx)
		default:
			return nil, Exhausted
		}
	}
	if outer.Err() == nil {
		return nil, TooLarge
	}
	return nil, Stopped
}

func (s *Search) beginRound(ctx context.Context) {
	s.tree.moveTo(root)
	unmet := s.space.Unmet(ctx)
	if ctx.Err() != nil {
		return
	}
	s.tree, s.novelty = newTree(s.space), &novelty{width: s.novelty.width + 1, space: s.space, tables: map[int]*table{}}
	s.tree.nodes[root].unmet, s.open = int32(unmet), open{}
	s.push(root)
}

// expand reports whether it got through. If not, it can be done again.
func (s *Search) expand(ctx context.Context, node int32) bool {
	meter := work.Of(ctx)
	distance := s.tree.moveTo(node)
	meter.Spend(flipWork * work.Units(distance))
	s.successors.clear()
	complete := s.space.Successors(ctx, func(_ lifted.Action, changes []grounding.Literal) bool {
		s.successors.add(changes)
		return true
	})
	if !complete {
		return false
	}
	parent, forced := s.tree.nodes[node], s.successors.len() == 1
	for i := range s.successors.len() {
		meter.Spend(successorWork)
		changes := s.successors.at(i)
		if s.tree.hasSuccessor(changes) {
			continue
		}
		unmet := s.space.UnmetAfter(ctx, int(parent.unmet), changes)
		if ctx.Err() != nil {
			return false
		}
		rank := s.novelty.rank(meter, unmet, changes)
		if rank > s.novelty.width && unmet > 0 && !forced {
			continue
		}
		meter.Spend(nodeWork)
		p := priority{int32(rank), int32(unmet)}
		if forced && parent.priority.byRank() < p.byRank() { // without a choice, a state is as good as the one before
			p = parent.priority
		}
		s.push(s.tree.add(changes, unmet, p))
		if s.goal != none {
			break
		}
	}
	return true
}

func (s *Search) push(node int32) {
	s.open.push(s.tree, node)
	if s.tree.nodes[node].unmet == 0 {
		s.goal = node
	}
}

func (s *Search) bytes() int64 {
	return s.space.Bytes() + s.tree.bytes() + s.novelty.bytes + s.open.bytes() + s.successors.bytes()
}
