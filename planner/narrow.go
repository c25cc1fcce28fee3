package planner

import (
	"cmp"
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/shared"
	"github.com/ipplan/ipplan/search"
)

const (
	// worthwhile is the part of the actions that may be left, at most, for a new space to pay.
	worthwhile = 0.95
	// spaceWork is about what it takes to make a space and its heuristics, for each action.
	spaceWork = 1500
)

// narrowed is the task less actions that are part of no plan. It has all the plans, and the same indexes.
type narrowed struct {
	task  *ground.Task
	space *search.Space
}

// pairs is what h² knows of the reachable states, and of those that lie on a plan.
type pairs struct{ reachable, ofPlans *graph.Graph }

func (r *run) findPairs(ctx context.Context) pairs {
	reachable := graph.New(ctx, r.task)
	return pairs{reachable, shared.Narrow(ctx, reachable)}
}

// findVariables returns nil if the run has ended, as it does when they show that there is no plan.
func (r *run) findVariables(ctx context.Context) *finite.Task {
	pairs := r.pairs(ctx)
	if ctx.Err() != nil {
		return nil
	}
	task := finite.New(ctx, pairs.reachable, pairs.ofPlans)
	if task.Unsolvable {
		r.board.Unsolvable(cmp.Or(pairs.reachable.Unsolvable(), "the mutexes from the start and from the goal leave no way between them"))
		return nil
	}
	return task
}

// pruneByPairs finds such actions with h². Searches that start afterwards may do without them.
func (r *run) pruneByPairs(ctx context.Context, _ *portfolio.Worker) {
	pairs := r.pairs(ctx)
	if ctx.Err() != nil {
		return
	}
	if useful := pairs.ofPlans.Possible; float64(len(useful)) < worthwhile*float64(len(r.task.Actions)) {
		task := r.task.Keeping(useful)
		r.narrowed.Store(&narrowed{ground.Index(task), search.NewSpace(task)})
		work.Of(ctx).Spend(work.Units(spaceWork * len(useful)))
	}
}

// smallestTask returns the task without the actions that are known to be of no use.
func (r *run) smallestTask() *ground.Task {
	if n := r.narrowed.Load(); n != nil {
		return n.task
	}
	return r.task
}

// smallestSpace returns the space of that task.
func (r *run) smallestSpace() *search.Space {
	if n := r.narrowed.Load(); n != nil {
		return n.space
	}
	return r.space()
}
