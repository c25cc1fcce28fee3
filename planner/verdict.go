package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/memory"
)

// close ends the run, and says what is known.
func (b *board) close(cause error) (*Result, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.closed = true
	for t := range b.running {
		t.charge()
	}
	r, k := &b.result, b.known
	if errors.Is(cause, errExhausted) && r.Reason == "" && b.excuse != nil {
		if cause = b.excuse; k.best != nil && !tooLarge(cause) {
			cause = errExhausted
		}
	}
	var reason string
	if r.Stop, reason = b.stop(cause); r.Stop == "" {
		return nil, cause
	}
	r.StepsBound, r.CostBound = b.bounds()
	r.Elapsed = time.Since(b.began)
	switch {
	case k.best != nil:
		r.Plan, r.Cost, r.Status, r.Reason = k.best.plan, b.lifted.CostValue(k.best.cost), Feasible, ""
		if b.proven() {
			r.Status, r.Stop = Optimal, Finished
			if last := len(r.Horizons) - 1; last >= 0 {
				b.creditProof(&r.Horizons[last])
			}
			if b.pruned && (k.best.cost > 0 || k.best.length() > 0) {
				r.Status = OptimalPruned
			}
		}
	case r.Status != Unsolvable:
		r.Status, r.Reason = Unknown, cmp.Or(r.Reason, reason)
	}
	return r, nil
}

func tooLarge(err error) bool {
	return errors.Is(err, memory.ErrLimit) || errors.Is(err, grounding.ErrTooLarge)
}

// stop names the cause of the end, and what it means if there is no plan. It returns "" for a failure.
func (b *board) stop(cause error) (Stop, string) {
	switch {
	case errors.Is(cause, errFinished):
		return Finished, ""
	case errors.Is(cause, errExhausted) && b.options.MaxHorizon > 0:
		return Exhausted, fmt.Sprintf("no plan was found within the greatest horizon, %d", b.options.MaxHorizon)
	case errors.Is(cause, errExhausted):
		return Exhausted, "no plan was found, and nothing is left to try"
	case errors.Is(cause, context.DeadlineExceeded):
		return OutOfTime, "the time ran out before a plan was found"
	case tooLarge(cause):
		return OutOfMemory, cause.Error()
	case errors.Is(cause, context.Canceled):
		return Interrupted, "the run was interrupted before a plan was found"
	}
	return "", ""
}

// bounds returns the bounds that hold for the unpruned task.
func (b *board) bounds() (int, float64) {
	if b.pruned {
		return 0, 0
	}
	k := b.known
	bound := b.lifted.CostValue(k.cost)
	if k.best != nil && k.cost < k.best.cost {
		// Past 15 digits two costs may round to one number, which would read as a proof.
		bound = min(bound, math.Nextafter(b.lifted.CostValue(k.best.cost), 0))
	}
	return k.stepsBound, bound
}
