package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
)

// The causes with which a run ends itself.
var (
	errFinished  = errors.New("the question is answered")
	errExhausted = errors.New("nothing is left to try")
)

// errUncountable is why a plan is passed over whose cost would overflow.
var errUncountable = fmt.Errorf("%w: a plan was found, but its cost has more than 18 digits", grounding.ErrTooLarge)

// board is all that is known during a run. The workers post plans and bounds
// on it, and it ends the run when they meet.
type board struct {
	lifted  *pddl.Task
	options Options
	pruned  bool
	began   time.Time
	end     context.CancelCauseFunc

	mu      sync.Mutex
	closed  bool
	changed chan struct{} // closed and replaced whenever known changes
	task    *ground.Task  // nil until grounding is done
	known   knowledge
	// within[T] bounds the cost of plans of at most T steps.
	within  map[int]pddl.Cost
	horizon int
	// excuse is why some work could not be done.
	excuse error
	result Result
	// running holds the phases and attempts that have begun and not ended.
	running map[*timer]bool
}

// knowledge is the best plan and the bounds, for the task as grounded.
type knowledge struct {
	best       *incumbent
	stepsBound int
	// anyCost bounds the cost of plans of any length; cost, of those that could still be the answer.
	anyCost, cost pddl.Cost
}

// incumbent is a plan that has been replayed.
type incumbent struct {
	plan  *pddl.Plan
	steps [][]int // nil for a given plan with actions that the ground task lacks
	cost  pddl.Cost
}

func (p *incumbent) length() int { return len(p.plan.Steps) }

func newBoard(lifted *pddl.Task, options Options, end context.CancelCauseFunc) *board {
	return &board{
		lifted: lifted, options: options, pruned: len(options.Grounding.Prune) > 0, began: time.Now(), end: end,
		changed: make(chan struct{}), within: map[int]pddl.Cost{}, running: map[*timer]bool{}, result: Result{Objective: options.Objective},
	}
}

// look returns what is known, and a channel that closes when that changes.
func (b *board) look() (knowledge, <-chan struct{}) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.known, b.changed
}

func (b *board) now() knowledge {
	k, _ := b.look()
	return k
}

// while returns a context that ends once what is known no longer makes some work worthwhile.
func (b *board) while(ctx context.Context, worthwhile func(knowledge) bool) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		defer cancel()
		for k, changed := b.look(); worthwhile(k); k, changed = b.look() {
			select {
			case <-changed:
			case <-ctx.Done():
				return
			}
		}
	}()
	return ctx, cancel
}

// update runs a change under the lock, unless the run is over.
func (b *board) update(change func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.closed {
		change()
	}
}

// settle follows each change of what is known. It ends the run if the plan
// meets the bounds, or contradicts them.
func (b *board) settle() {
	close(b.changed)
	b.changed = make(chan struct{})
	k := &b.known
	k.cost = k.anyCost
	if k.best == nil {
		return
	}
	bound := k.anyCost
	for horizon, cost := range b.within {
		if horizon >= k.best.length() {
			bound = max(bound, cost)
		}
	}
	if b.options.Objective == Steps {
		k.cost = bound
	}
	switch contradicts := k.best.cost < bound || k.best.length() < k.stepsBound; {
	case contradicts && (k.best.steps != nil || !b.pruned):
		b.end(fmt.Errorf("internal error: a plan of %d steps and cost %d contradicts the bounds of %d steps and cost %d",
			k.best.length(), k.best.cost, k.stepsBound, bound))
	case b.proven() || b.options.First:
		b.end(errFinished)
	}
}

// proven reports whether no plan of the ground task beats the best.
func (b *board) proven() bool {
	k := b.known
	if k.best == nil || b.options.Objective == Cost {
		return k.best != nil && k.cost >= k.best.cost
	}
	return k.stepsBound > k.best.length() || k.stepsBound == k.best.length() && k.cost >= k.best.cost
}

// beats reports whether a plan of that length and cost would be the new best.
func (b *board) beats(length int, cost pddl.Cost, best *incumbent) bool {
	if limit := b.options.MaxHorizon; limit > 0 && length > limit {
		return false
	}
	if best == nil {
		return true
	}
	byLength, byCost := cmp.Compare(length, best.length()), cmp.Compare(cost, best.cost)
	if b.options.Objective == Cost {
		return cmp.Or(byCost, byLength) < 0
	}
	return cmp.Or(byLength, byCost) < 0
}

// offer posts a plan if it is the best so far, and reports whether it was.
func (b *board) offer(ctx context.Context, steps [][]int, source Source) bool {
	cost := b.task.Cost(steps)
	if cost == ground.Uncountable {
		b.hindered(errUncountable)
		return false
	}
	if !b.beats(len(steps), cost, b.now().best) {
		return false
	}
	plan := b.task.Plan(steps)
	err := b.task.Check(steps)
	if err == nil {
		var replayed pddl.Cost
		if replayed, err = b.lifted.Validate(ctx, plan); err == nil && replayed != cost && b.options.Grounding.Cost == nil {
			err = fmt.Errorf("it costs %d, not %d", replayed, cost)
		}
	}
	if err != nil {
		// Not wrapped: this is no fault in a plan of the user's.
		b.end(errors.New("internal error: a plan from " + string(source) + " fails its replay: " + err.Error()))
		return false
	}
	return b.post(&incumbent{plan, append([][]int{}, steps...), cost}, source)
}

func (b *board) post(p *incumbent, source Source) (accepted bool) {
	b.update(func() {
		if accepted = b.beats(p.length(), p.cost, b.known.best); !accepted {
			return
		}
		b.known.best = p
		b.settle()
		cost := b.lifted.CostValue(p.cost)
		b.result.Improvements = append(b.result.Improvements, Improvement{time.Since(b.began), source, p.length(), p.plan.Actions(), cost})
		b.report(Progress{Message: "new plan from " + string(source), Improved: true, Source: source})
	})
	return accepted
}

// refute records that no plan has at most that many steps.
func (b *board) refute(horizon int) {
	b.update(func() {
		if horizon >= b.known.stepsBound {
			b.known.stepsBound = horizon + 1
			b.settle()
		}
	})
}

// boundWithin records that no plan of at most that many steps costs less.
func (b *board) boundWithin(horizon int, cost pddl.Cost) {
	b.update(func() {
		if cost > b.within[horizon] {
			b.within[horizon] = cost
			b.settle()
			b.report(Progress{})
		}
	})
}

// costWithin returns the bound that has been recorded for plans of at most that many steps.
func (b *board) costWithin(horizon int) (cost pddl.Cost) {
	b.update(func() { cost = b.within[horizon] })
	return cost
}

// boundAny records that no plan at all costs less.
func (b *board) boundAny(cost pddl.Cost) {
	b.update(func() {
		if cost > b.known.anyCost {
			b.known.anyCost = cost
			b.settle()
			b.report(Progress{})
		}
	})
}

// unsolvable records that the ground task has no plan.
func (b *board) unsolvable(reason string) {
	b.update(func() {
		switch best := b.known.best; {
		case best != nil && (best.steps != nil || !b.pruned):
			b.end(errors.New("internal error: there is a plan, and yet " + reason))
		case b.result.Reason != "": // the first reason is the most telling
		case b.pruned:
			b.result.Reason = "the actions that pruning kept hold no plan: " + reason
			b.end(errExhausted)
		default:
			b.result.Status, b.result.Reason = Unsolvable, reason
			b.end(errFinished)
		}
	})
}

// hindered records why some work could not be done. It explains the result if nothing else succeeds.
func (b *board) hindered(why error) {
	b.update(func() { b.excuse = cmp.Or(b.excuse, why) })
}
