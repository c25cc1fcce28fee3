package search

import (
	"cmp"
	"context"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search/internal/novelty"
)

// run is the bookkeeping that all algorithms share: states, counts and limits.
type run struct {
	Options
	ctx   context.Context
	meter work.Meter
	space *Space
	tree  *states.Tree
	// learner is the heuristic, if it is of that kind.
	learner learner

	counts Counts
	bound  pddl.Cost // the highest that OnBound has been told of
	held   int64
	halt   Outcome // empty while the search may go on

	actions []int        // what expand returns
	next    ground.State // what generate returns
	stepper *stepper     // nil for a classical task
}

// start begins a search: the tree holds the initial state, which has been estimated.
func start(ctx context.Context, space *Space, options Options) *run {
	r := &run{Options: options, ctx: ctx, meter: work.Of(ctx), space: space, next: space.start()}
	if space.numbers != nil {
		r.stepper = space.numbers.newStepper()
	}
	attach(ctx, plain(r.Heuristic))
	attach(ctx, r.Pruning)
	r.learner, _ = plain(r.Heuristic).(learner)
	r.tree = states.NewTree(space.task, r.next)
	r.counts.Generated = 1
	r.counts.InitialH = r.estimate(states.Root)
	return r
}

func (r *run) isGoal(id states.ID) bool {
	return r.tree.State(id).HoldsAll(r.space.generator.Task.Goal)
}

func (r *run) state(id states.ID) State { return State{r.facts(id), r.tree.State(id), r.tree, id} }

func (r *run) facts(id states.ID) ground.State { return r.space.state(r.tree.State(id)).bits }

// cost is g: that of the best known way to a state.
func (r *run) cost(id states.ID) pddl.Cost { return r.tree.Nodes[id].Cost }

// estimate is h. Unless it is DeadEnd, it can be added to a cost without overflow.
func (r *run) estimate(id states.ID) pddl.Cost { return r.estimateOf(r.state(id)) }

func (r *run) estimateOf(s State) pddl.Cost {
	if r.Heuristic == nil {
		return 0
	}
	r.counts.Evaluated++
	return capped(r.Heuristic.Estimate(s))
}

func capped(h pddl.Cost) pddl.Cost {
	if h == DeadEnd {
		return h
	}
	return min(max(h, 0), ground.Uncountable)
}

// expand returns the actions to follow from a state, until the next call.
func (r *run) expand(id states.ID) []int {
	r.tellCounts()
	r.counts.Expanded++
	if r.learner != nil {
		r.learner.expanding(r.state(id))
	}
	return r.applicable(id)
}

// applicable is expand without the count.
func (r *run) applicable(id states.ID) []int {
	var took work.Units
	r.actions, took = r.space.generator.Find(r.actions[:0], r.facts(id))
	r.meter.Spend(took + 5*work.Units(len(r.actions)))
	if r.Pruning != nil {
		return r.Pruning.Prune(r.state(id), r.actions)
	}
	return r.actions
}

// generate returns a successor, until the next call, and the way to it.
func (r *run) generate(parent states.ID, action int) (ground.State, states.Node) {
	r.counts.Generated++
	if r.stepper != nil {
		cost, took := r.stepper.step(r.tree.State(parent), action, r.next)
		r.meter.Spend(took)
		return r.next, states.Node{Parent: parent, Action: int32(action), Cost: min(r.cost(parent)+cost, ground.Uncountable)}
	}
	r.meter.Spend(r.space.generator.SuccessorWork())
	r.space.task.Apply(r.tree.State(parent), action, r.next)
	return r.next, r.tree.Child(parent, action)
}

// mayGoOn checks the context and the memory, given what the algorithm holds
// beside the tree. If it says no, r.halt says why.
func (r *run) mayGoOn(bytes int64) bool {
	bytes += r.tree.Bytes() + bytesOf(r.Heuristic)
	if r.stepper != nil {
		bytes += r.stepper.NamedBytes()
	}
	if bytes != r.held && r.halt == "" {
		r.held = bytes
		granted := r.meter.Hold(2 * bytes) // a slice needs as much again while it grows
		if !granted || 0 < r.MaxBytes && r.MaxBytes < bytes {
			r.halt = TooLarge
		}
	}
	if r.ctx.Err() != nil {
		r.halt = Stopped
	}
	return r.halt == ""
}

// maxNoveltyBytes is the most that a search remembers of pairs of facts.
const maxNoveltyBytes = 256 << 20

// newNovelty returns a record of pairs that leaves most of the memory to the states, and to other searches.
func (r *run) newNovelty() *novelty.Pairs {
	return novelty.NewPairs(r.space.task, min(maxNoveltyBytes, r.meter.Room()/16, cmp.Or(r.MaxBytes/4, maxNoveltyBytes)))
}

// prove reports that no plan costs less, if the heuristic allows that claim.
func (r *run) prove(bound pddl.Cost) {
	if bound > r.bound && r.OnBound != nil && IsAdmissible(r.Heuristic) && r.stepper.sound() {
		r.bound = bound
		r.OnBound(min(bound, ground.Uncountable))
	}
}

func (r *run) tellCounts() {
	if r.OnCounts != nil {
		r.OnCounts(r.counts)
	}
}

// end gives the memory back, and returns a result without a plan.
func (r *run) end(outcome Outcome) Result {
	r.tellCounts()
	r.meter.Hold(0)
	if outcome == Exhausted && r.stepper != nil && r.stepper.lost {
		outcome = GaveUp
	}
	return Result{Outcome: outcome, Counts: r.counts}
}

// found is like end, with a plan.
func (r *run) found(plan []int, optimal bool) Result {
	result := r.end(Found)
	result.Plan, result.Cost = plan, r.space.task.Cost([][]int{plan})
	result.Optimal = optimal && result.Cost < ground.Uncountable
	if n := r.space.numbers; n != nil {
		result.Cost, _ = n.Run(n.Start(), plan)
		result.Optimal = optimal && result.Cost < numeric.Uncountable && n.ExactCosts && r.stepper.sound()
	}
	return result
}
