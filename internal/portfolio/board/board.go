// Package board holds all that is known during a run. Workers post plans and
// bounds on it under their names, and it ends the run when the two meet.
// It knows a plan only by its steps and its cost, so every domain can use it.
package board

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ipplan/ipplan/pddl"
)

// The causes with which a board ends its run.
var (
	ErrAnswered  = errors.New("the question is answered")
	ErrExhausted = errors.New("nothing is left to try")
)

// Rules say what the run is for.
type Rules struct {
	// ByCost ranks plans by cost and then steps; otherwise it is the other way round.
	ByCost bool
	// First ends the run at the first plan.
	First bool
	// MaxSteps is the most that a plan may have; 0 is no limit.
	MaxSteps int
	// Pruned says that the workers see only some of the actions. Their bounds then end the run, but are not reported.
	Pruned bool
	// CostValue gives a cost in the user's units.
	CostValue func(pddl.Cost) float64
	// OnEvent, if set, is called under the board's lock.
	OnEvent func(Event)
}

// Known is the best plan and the bounds at one moment.
type Known struct {
	Best       *Plan // nil without one
	StepsBound int
	// CostBound covers the plans that could still be the answer: all, or those no longer than the best.
	CostBound pddl.Cost
}

// Board is safe for concurrent use.
type Board struct {
	rules Rules
	began time.Time
	end   context.CancelCauseFunc
	known atomic.Pointer[Known] // replaced under mu

	mu sync.Mutex
	// answered stops all posting, so that the answer does not depend on who winds down first; closed, all changes.
	answered, closed bool
	changed          chan struct{} // closed and replaced whenever known is
	watchers         map[*watcher]bool
	// costBounds[T] covers plans of at most T steps.
	costBounds map[int]costBound
	shown      *Plan         // the last plan that was replayed and reported
	quiet      time.Time     // no other is before then, so that replays take a small share of the time
	due        *time.Timer   // for a plan that came before then
	lastRise   time.Duration // when the last entry of record.Rises was added
	horizon    int
	running    map[*phaseTimer]bool
	record     Record
}

// New returns an empty board, which calls end when the run should stop.
func New(rules Rules, end context.CancelCauseFunc) *Board {
	b := &Board{
		rules: rules, began: time.Now(), end: end, changed: make(chan struct{}),
		watchers: map[*watcher]bool{}, costBounds: map[int]costBound{}, running: map[*phaseTimer]bool{},
	}
	b.known.Store(&Known{})
	return b
}

// Now returns what is known. It takes no lock.
func (b *Board) Now() Known { return *b.known.Load() }

// Changed returns a channel that closes at the next change of what is known.
func (b *Board) Changed() <-chan struct{} {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.changed
}

type watcher struct {
	worthwhile func(Known) bool
	cancel     context.CancelFunc
}

// While returns a context that ends with the very posting after which some work is no longer worthwhile.
func (b *Board) While(ctx context.Context, worthwhile func(Known) bool) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	w := &watcher{worthwhile, cancel}
	b.update(func() {
		b.watchers[w] = true
		if !worthwhile(b.Now()) {
			cancel()
		}
	})
	return ctx, func() {
		cancel()
		b.update(func() { delete(b.watchers, w) })
	}
}

// End ends the run: with [ErrAnswered], [ErrExhausted], or a failure.
func (b *Board) End(cause error) { b.end(cause) }

// update runs a change under the lock, unless the board is closed.
func (b *Board) update(change func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.closed {
		change()
	}
}

// post is like update, for a change that an answered run no longer takes.
func (b *Board) post(change func()) {
	b.update(func() {
		if !b.answered {
			change()
		}
	})
}

// publish replaces what is known, and tells the watchers. It ends the run if the plan
// meets the bounds, or contradicts them, so that a solver's mistake is never shown as a proof.
func (b *Board) publish(k Known) {
	b.known.Store(&k)
	close(b.changed)
	b.changed = make(chan struct{})
	for w := range b.watchers {
		if !w.worthwhile(k) {
			w.cancel()
		}
	}
	if k.Best == nil {
		return
	}
	bound := b.costBoundFor(k.Best.Steps).cost
	contradicts := k.Best.Cost < bound || k.Best.Steps < k.StepsBound
	switch {
	case contradicts && b.covers(k.Best):
		b.end(fmt.Errorf("internal error: a plan of %d steps and cost %v contradicts the bounds of %d steps and cost %v",
			k.Best.Steps, b.rules.CostValue(k.Best.Cost), k.StepsBound, b.rules.CostValue(bound)))
	case b.proven(k) || b.rules.First:
		b.answered = true
		b.end(ErrAnswered)
	}
}

// covers reports whether the workers' bounds hold for a plan.
func (b *Board) covers(p *Plan) bool { return !b.rules.Pruned || !p.Given }

// proven reports whether no plan that the workers could find beats the best.
func (b *Board) proven(k Known) bool {
	switch {
	case k.Best == nil:
		return false
	case b.rules.ByCost:
		return k.CostBound >= k.Best.Cost
	}
	return k.StepsBound > k.Best.Steps || k.StepsBound == k.Best.Steps && k.CostBound >= k.Best.Cost
}

// Unsolvable ends the run with a proof that the workers' task has no plan.
func (b *Board) Unsolvable(reason string) {
	b.post(func() {
		best := b.Now().Best
		switch {
		case best != nil && b.covers(best):
			b.end(errors.New("internal error: there is a plan, and yet " + reason))
		case b.rules.Pruned:
			b.answered, b.record.Reason = true, "the actions that pruning kept hold no plan: "+reason
			b.end(ErrExhausted)
		default:
			b.answered, b.record.Unsolvable, b.record.Reason = true, true, reason
			b.end(ErrAnswered)
		}
	})
}

// GiveUp ends the run without a proof.
func (b *Board) GiveUp(reason string) {
	b.post(func() {
		b.record.Reason = reason
		b.end(ErrExhausted)
	})
}

// RecordObstacle notes why some work could not be done. The first explains the result if nothing else succeeds.
func (b *Board) RecordObstacle(why error) {
	b.update(func() { b.record.Obstacle = cmp.Or(b.record.Obstacle, why) })
}
