package planner

import (
	"context"
	"fmt"
	"time"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/await"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/task/search"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// Work for the searches, in operators that their heuristic looks at. Limits
// are counts rather than times, so that one thread with a seed repeats its answer.
const (
	// quickWork is what the first search gets before another core joins in.
	quickWork = 2_000_000
	// restartWork is what one search for a better plan gets at first.
	restartWork = 10_000_000
)

// anytime gets a plan by search, and then works from above and from below at once.
func (r *run) anytime(ctx context.Context) {
	r.findFirst(ctx, search.Greedy{Work: quickWork})
	if ctx.Err() != nil {
		return
	}
	if r.options.ProofOnly {
		r.fromBelow(ctx)
		return
	}
	if r.options.Threads == 1 {
		r.findFirst(ctx, search.Greedy{Work: 100 * quickWork})
		if ctx.Err() == nil && r.board.now().best == nil {
			r.countOut(ctx)
		}
		r.findFirst(ctx, search.Greedy{})
		if r.options.Objective == Steps || r.options.MaxHorizon > 0 { // else the search for a proof makes time for it
			r.newImprover(0).improve(ctx, briefPatience)
		}
		r.fromBelow(ctx)
		r.newImprover(1).improve(ctx, fullPatience)
		return
	}
	waits := []func(){await.Go(r.board.end, func() {
		if r.options.First {
			r.countOut(ctx) // it, or the planning graph, may show at once that there is no plan
			r.findFirst(ctx, search.Greedy{Seed: r.seed(1), Costs: true})
		}
		r.fromBelow(ctx)
		r.newImprover(1).improve(ctx, fullPatience)
	})}
	for lane := range r.options.Threads - 1 {
		waits = append(waits, await.Go(r.board.end, func() {
			r.findFirst(ctx, search.Greedy{Seed: r.seed(2 * lane)})
			r.newImprover(2*lane).improve(ctx, fullPatience)
		}))
	}
	for _, wait := range waits {
		wait()
	}
}

// seed gives each use its own. It is 0 for the first use under the default seed.
func (r *run) seed(use int) uint64 { return uint64(r.options.Seed)*1_000_003 + uint64(use) }

func (r *run) fromBelow(ctx context.Context) {
	if ctx.Err() == nil && r.board.now().best == nil {
		r.countOut(ctx)
	}
	if ctx.Err() != nil {
		return
	}
	if r.options.Objective == Steps || r.options.MaxHorizon > 0 {
		r.prove(ctx)
	}
	if r.options.Objective == Cost && ctx.Err() == nil {
		r.proveCheapest(ctx)
	}
}

// findFirst searches until there is a plan, by this search or any other means.
func (r *run) findFirst(ctx context.Context, options search.Greedy) {
	if r.board.now().best != nil || r.overlong.Load() != nil {
		return
	}
	ctx, cancel := r.board.while(ctx, func(k knowledge) bool { return k.best == nil })
	defer cancel()
	options.Bound = search.NoBound
	if _, outcome := r.search(ctx, options); outcome == search.Exhausted {
		r.encoder() // mutexes give the better reason, where they give one
		r.board.unsolvable("the search has been through every reachable state")
	}
}

// search runs a greedy search, and posts its plan.
func (r *run) search(ctx context.Context, options search.Greedy) (improved bool, _ search.Outcome) {
	defer r.board.phase("search")()
	options.MaxBytes = r.spareMemory() / 2 // growing slices need as much again
	sequence, outcome := r.space().Find(ctx, options)
	if outcome == search.TooLarge {
		r.board.hindered(fmt.Errorf("%w: the search has too many states", memory.ErrLimit))
	}
	return outcome == search.Found && r.offerSequence(ctx, sequence), outcome
}

// offerSequence posts a search's plan, without its needless actions and scheduled into steps.
func (r *run) offerSequence(ctx context.Context, sequence []int) bool {
	shortening := ctx
	if deadline, limited := ctx.Deadline(); limited { // a plan as it is beats none
		var cancel context.CancelFunc
		shortening, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	steps := r.task.Schedule(r.task.Shorten(shortening, sequence))
	if limit := r.options.MaxHorizon; limit > 0 && len(steps) > limit {
		r.overlong.Store(&steps)
	}
	return r.board.offer(ctx, steps, FromSearch)
}

// proveCheapest bounds the cost of plans of any length: first by counting
// actions, and then by A*, until the bound meets the best plan.
func (r *run) proveCheapest(ctx context.Context) {
	r.landmarks()
	r.countActions(ctx)
	if ctx.Err() != nil {
		return
	}
	stop := r.board.phase("optimal search")
	bound := func() pddl.Cost {
		if best := r.board.now().best; best != nil {
			return best.cost
		}
		return search.NoBound
	}
	optimal := search.Optimal{Bound: bound, OnBound: r.board.boundAny, MaxBytes: r.spareMemory() / 2}
	if r.options.Threads == 1 && !r.options.ProofOnly {
		optimal.OnWork = r.newImprover(0).beside(ctx)
	}
	sequence, outcome := r.space().Cheapest(ctx, optimal)
	switch stop(); {
	case outcome == search.Found:
		r.offerSequence(ctx, sequence)
		r.board.boundAny(r.task.Cost([][]int{sequence}))
	case outcome == search.Exhausted && bound() == search.NoBound:
		r.encoder()
		r.board.unsolvable("the search has been through every reachable state")
	case outcome == search.Exhausted:
		r.board.boundAny(bound())
	case outcome == search.TooLarge && r.options.MaxHorizon == 0:
		r.prove(ctx)
	}
}

const (
	// countingNodes bounds the work on the action-counting program.
	countingNodes = 20
	// maxCounted is the most actions for which landmarks in a program pay for their time.
	maxCounted = 5_000
)

// countActions solves the operator-counting program: the state equation with the landmarks.
func (r *run) countActions(ctx context.Context) {
	if len(r.task.Actions) <= maxCounted && r.encoder() != nil {
		r.solveHorizon(ctx, optiplan.Request{Suffix: true, Landmarks: r.landmarks()}, mip.Options{NodeLimit: countingNodes})
	}
}
