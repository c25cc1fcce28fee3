// Package seek searches the states of a numeric task for a plan, with no promise that it is the best.
package seek

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/numbers/subgoals"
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

const (
	// maxJump is the most that an action is repeated at once.
	maxJump = 2000
	// stint is how much is done between two looks at the context and the memory.
	stint = 200 * work.Microsecond
)

// walker applies actions to one state, and keeps the way that it has come.
type walker struct {
	task        *numeric.Task
	state, next numeric.State
	way         []subgoals.Run
	cost        pddl.Cost
	dropped     bool // a state, since it had a value beyond counting with
	spent       work.Units
}

func newWalker(t *numeric.Task) walker { return walker{task: t, state: t.Start(), next: t.Start()} }

// place begins a new way, in a state that has been reached at some cost.
func (w *walker) place(s numeric.State, cost pddl.Cost) {
	w.state.Copy(s)
	w.way, w.cost = w.way[:0], cost
	w.spent += work.Units(10 + len(s.Values)/4)
}

// repeat makes a run for as long as its action applies and the goal is not reached, and returns how far it came.
func (w *walker) repeat(run subgoals.Run) (times int32) {
	a := int(run.Action)
	for w.spent += 8; times < min(run.Times, maxJump) && w.task.Applies(w.state, a); {
		w.spent += w.task.ApplyWork(a)
		if countable := w.task.Apply(w.state, a, w.next); !countable {
			w.dropped = true
			break
		}
		w.cost = numeric.AddCosts(w.cost, w.task.Cost(w.state, a))
		w.state, w.next, times = w.next, w.state, times+1
		if w.task.IsGoal(w.state) {
			break
		}
	}
	if times > 0 {
		w.way = append(w.way, subgoals.Run{Action: run.Action, Times: times})
	}
	return times
}

// explorer is what the searches share: the states met so far, and the account of work and memory.
type explorer struct {
	walker
	tree *numeric.Tree
	// ways has the runs that lead to each state from its parent, and then an empty one. A node's Action is where they begin.
	ways   []subgoals.Run
	held   int64
	result Result
}

func newExplorer(t *numeric.Task) explorer {
	return explorer{walker: newWalker(t), tree: t.NewTree(t.Start())}
}

// arrive records the walker's state as a successor, unless it is known.
func (e *explorer) arrive(parent states.ID) (id states.ID, isNew bool) {
	e.spent += e.tree.Work()
	if id, isNew = e.tree.Add(e.state, states.Node{}); isNew {
		e.adopt(id, parent)
	}
	return id, isNew
}

// adopt makes the walker's way that to a state.
func (e *explorer) adopt(id, parent states.ID) {
	e.tree.Nodes[id] = states.Node{Parent: parent, Action: int32(len(e.ways)), Cost: e.cost}
	e.ways = append(append(e.ways, e.way...), subgoals.Run{})
}

func (e *explorer) load(id states.ID, s numeric.State) {
	e.spent += e.tree.Work() / 2
	e.tree.Load(id, s)
}

// finish ends the search with the plan that leads to a state.
func (e *explorer) finish(id states.ID) {
	e.result = Result{Found, []int{}}
	for _, start := range e.tree.Path(id) {
		for i := start; e.ways[i].Times > 0; i++ {
			e.result.Plan = append(e.result.Plan, slices.Repeat([]int{int(e.ways[i].Action)}, int(e.ways[i].Times))...)
		}
	}
}

// exhaust ends a search that has no state left.
func (e *explorer) exhaust() {
	e.result.Outcome = Exhausted
	if e.dropped {
		e.result.Outcome = GaveUp
	}
}

// goesOn settles the account now and then, and reports whether the search may go on. It holds so many bytes beside the tree.
func (e *explorer) goesOn(ctx context.Context, bytes int64) bool {
	if e.spent < stint || e.result.Outcome != Stopped {
		return e.result.Outcome == Stopped
	}
	meter := work.Of(ctx)
	meter.Spend(e.spent)
	e.spent = 0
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
	work.Of(ctx).Spend(e.spent)
	return e.result
}
