// Package seek searches the states of a numeric task for a plan, with no promise that it is the best.
package seek

import (
	"context"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/internal/task/walk"
	"github.com/ipplan/ipplan/pddl"
)

// Outcome is how a search has ended.
type Outcome int

// The outcomes.
const (
	Stopped     Outcome = iota // its context has ended, or it has given up
	Found                      // it has a plan
	Exhausted                  // it has left out no state that could lead to a plan
	Uncountable                // it has left out only those with a value beyond counting with
	TooLarge                   // it was refused memory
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
	subgoals.Router
	tree *numeric.Tree // whose costs are numbers of actions
	// ways has the runs that lead to each state from its parent, and then an empty one. A node's Action is where they begin.
	ways    []walk.Run
	parent  numeric.State // of the successors that are being made
	actions []int
	settled work.Units // on the meter
	held    int64
	result  Result
}

func newExplorer(r subgoals.Router, root numeric.State) explorer {
	r.Place(root, 0)
	return explorer{Router: r, tree: r.Task.NewTree(r.State), parent: r.State.Clone()}
}

// arrive records the walker's state as a successor, unless it is known.
func (e *explorer) arrive(parent states.ID) (id states.ID, isNew bool) {
	e.Spent += e.tree.Work()
	node := states.Node{Parent: parent, Action: int32(len(e.ways)), Cost: e.tree.Nodes[parent].Cost}
	for _, run := range e.Way {
		node.Cost += pddl.Cost(run.Times)
	}
	if id, isNew = e.tree.Add(e.State, node); isNew {
		e.ways = append(append(e.ways, e.Way...), walk.Run{})
	}
	return id, isNew
}

// resume puts the walker in a state of the tree.
func (e *explorer) resume(id states.ID) {
	e.tree.Load(id, e.State)
	e.Way, e.Spent = e.Way[:0], e.Spent+e.tree.Work()/2
}

// applicable returns the actions that apply in the walker's state, until the next call.
func (e *explorer) applicable() []int {
	var spent work.Units
	e.actions, spent = e.Task.Applicable(e.actions[:0], e.State)
	e.Spent += spent
	return e.actions
}

// eachSuccessor takes the walker from its state to each successor: by one action, and by that until it is used up.
// If coarse, it leaves out the former where there is the latter.
func (e *explorer) eachSuccessor(coarse bool, visit func()) {
	e.parent.Copy(e.State)
	for _, a := range e.applicable() {
		e.Place(e.parent, 0)
		if times := e.Repeat(walk.Run{Action: int32(a), Times: 1}); times == 0 {
			continue
		}
		room := e.Room(a) % walk.MaxTimes // an action that is not used up runs once
		if room == 0 || !coarse {
			visit()
		}
		if room > 0 {
			e.Repeat(walk.Run{Action: int32(a), Times: room})
			visit()
		}
	}
}

func (e *explorer) planTo(id states.ID) []int {
	plan := []int{}
	for _, start := range e.tree.Path(id) {
		for i := start; e.ways[i].Times > 0; i++ {
			plan = walk.Spell(plan, e.ways[i])
		}
	}
	return plan
}

// finish ends the search with the plan that leads to a state.
func (e *explorer) finish(id states.ID) { e.result = Result{Found, e.planTo(id)} }

// exhaust ends a search that has no state left.
func (e *explorer) exhaust() {
	switch {
	case e.result.Outcome != Stopped:
	case e.Dropped:
		e.result.Outcome = Uncountable
	default:
		e.result.Outcome = Exhausted
	}
}

// goesOn settles the account now and then, and reports whether the search may go on. It holds so many bytes beside the tree.
func (e *explorer) goesOn(ctx context.Context, bytes int64) bool {
	if e.Spent < stint || e.result.Outcome != Stopped {
		return e.result.Outcome == Stopped
	}
	meter := work.Of(ctx)
	meter.Spend(e.Spent)
	e.settled, e.Spent = e.settled+e.Spent, 0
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
