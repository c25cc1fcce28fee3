package planner

import (
	"cmp"
	"context"
	"sync"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/search"
)

const (
	// worthwhile is the part of the actions that may be left, at most, for the searches to start again without the others.
	worthwhile = 0.95
	// backwardWork bounds the pruning from the goal, which seldom finds anything if it takes long.
	backwardWork = 150 * work.Millisecond
	// spaceWork is about what it takes to make a space and its heuristics, for each action.
	spaceWork = 1500
)

// narrowed is the task less actions that are part of no plan. It has all the plans, and the same indexes.
type narrowed struct {
	mu       sync.Mutex
	task     *ground.Task // nil until enough such actions are known
	space    *search.Space
	searches []context.CancelFunc // those that want to start again when it changes
}

// pruneByPairs finds such actions with h², first from the start and then from the goal.
func (r *run) pruneByPairs(ctx context.Context, _ *portfolio.Worker) {
	left := len(r.task.Actions)
	keep := func(actions []int32) {
		if float64(len(actions)) < worthwhile*float64(left) && ctx.Err() == nil {
			left = len(actions)
			work.Of(ctx).Spend(work.Units(spaceWork * left))
			r.narrowed.set(ground.Index(r.task.Keeping(actions)))
		}
	}
	pairs := graph.New(ctx, r.task)
	keep(pairs.Possible)
	limited, cancel := work.Limit(ctx, backwardWork)
	defer cancel()
	keep(pairs.Useful(limited))
}

func (n *narrowed) set(task *ground.Task) {
	space := search.NewSpace(task.Task)
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, cancel := range n.searches {
		cancel()
	}
	n.task, n.space, n.searches = task, space, nil
}

// smallestTask returns the task without the actions that are known to be of no use.
func (r *run) smallestTask() *ground.Task {
	r.narrowed.mu.Lock()
	defer r.narrowed.mu.Unlock()
	return cmp.Or(r.narrowed.task, r.task)
}

// smallestSpace returns the space of that task.
func (r *run) smallestSpace() *search.Space {
	r.narrowed.mu.Lock()
	space := r.narrowed.space
	r.narrowed.mu.Unlock()
	if space == nil {
		return r.space()
	}
	return space
}

// untilNarrowed returns a context that ends when the task gets smaller.
func (r *run) untilNarrowed(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	r.narrowed.mu.Lock()
	defer r.narrowed.mu.Unlock()
	r.narrowed.searches = append(r.narrowed.searches, cancel)
	return ctx, cancel
}
