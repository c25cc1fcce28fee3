// Package seek searches the states of a numeric task for a plan, with no promise that it is the best.
package seek

import (
	"context"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/planner/internal/numbers/walk"
)

// Outcome is how a search has ended.
type Outcome int

// The outcomes.
const (
	Stopped   Outcome = iota // its context has ended
	Found                    // it has a plan
	Exhausted                // it has left out no state that could lead to a plan
	GaveUp                   // it has no state left, but has dropped some
	TooLarge                 // it was refused memory
)

// Result has a plan if the outcome is [Found].
type Result struct {
	Outcome Outcome
	Plan    []int
}

// stint is how much is done between two looks at the context and the memory.
const stint = 200 * work.Microsecond

// explorer is what the searches share: the states met so far, and the account of work and memory.
type explorer struct {
	walk.Walker
	tree *numeric.Tree
	// ways has the runs that lead to each state from its parent, and then an empty one. A node's Action is where they begin.
	ways   []walk.Run
	held   int64
	result Result
}

func newExplorer(t *numeric.Task) explorer {
	return explorer{Walker: walk.New(t), tree: t.NewTree(t.Start())}
}

// arrive records the walker's state as a successor, unless it is known.
func (e *explorer) arrive(parent states.ID) (id states.ID, isNew bool) {
	e.Spent += e.tree.Work()
	if id, isNew = e.tree.Add(e.State, states.Node{}); isNew {
		e.adopt(id, parent)
	}
	return id, isNew
}

// adopt makes the walker's way that to a state.
func (e *explorer) adopt(id, parent states.ID) {
	e.tree.Nodes[id] = states.Node{Parent: parent, Action: int32(len(e.ways)), Cost: e.Cost}
	e.ways = append(append(e.ways, e.Way...), walk.Run{})
}

func (e *explorer) load(id states.ID, s numeric.State) {
	e.Spent += e.tree.Work() / 2
	e.tree.Load(id, s)
}

// resume puts the walker in a state of the tree.
func (e *explorer) resume(id states.ID) {
	e.load(id, e.State)
	e.Way, e.Cost = e.Way[:0], e.tree.Nodes[id].Cost
}

// finish ends the search with the plan that leads to a state.
func (e *explorer) finish(id states.ID) {
	e.result = Result{Found, []int{}}
	for _, start := range e.tree.Path(id) {
		for i := start; e.ways[i].Times > 0; i++ {
			e.result.Plan = walk.Spell(e.result.Plan, e.ways[i])
		}
	}
}

// exhaust ends a search that has no state left.
func (e *explorer) exhaust() {
	e.result.Outcome = Exhausted
	if e.Dropped {
		e.result.Outcome = GaveUp
	}
}

// goesOn settles the account now and then, and reports whether the search may go on. It holds so many bytes beside the tree.
func (e *explorer) goesOn(ctx context.Context, bytes int64) bool {
	if e.Spent < stint || e.result.Outcome != Stopped {
		return e.result.Outcome == Stopped
	}
	meter := work.Of(ctx)
	meter.Spend(e.Spent)
	e.Spent = 0
	if bytes += e.tree.Bytes() + 8*int64(cap(e.ways)); bytes+bytes/2 > e.held { // a slice that grows is there twice
		e.held = 2 * bytes
		if granted := meter.Hold(e.held); !granted {
			e.result.Outcome = TooLarge
		}
	}
	return e.result.Outcome == Stopped && ctx.Err() == nil
}

// close settles the account, and returns the result.
func (e *explorer) close(ctx context.Context) Result {
	work.Of(ctx).Hold(0)
	work.Of(ctx).Spend(e.Spent)
	return e.result
}
