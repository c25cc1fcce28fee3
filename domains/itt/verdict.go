package itt

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/planner"
)

// stage notes that the general planner has begun. It returns at once when the
// run ends, so the verdict waits for its result, which may be nil.
func (l *ledger) stage() (finish func(r *planner.Result, whole, last bool)) {
	open := false
	l.update(func() {
		if open = !l.closing; open {
			l.stages.Add(1)
		}
	})
	return func(r *planner.Result, whole, last bool) {
		if !open {
			return
		}
		defer l.stages.Done()
		if r != nil {
			l.update(func() { l.record(proof{Result: r, whole: whole, last: last}) })
		}
	}
}

func (l *ledger) record(p proof) {
	if p.Status == planner.Optimal || p.Status == planner.OptimalPruned {
		p.optimum = &entry{steps: len(p.Plan.Steps), cost: p.Cost}
		if l.in.rules.Domain == nil {
			p.optimum = l.measure(len(p.Plan.Steps), int64(p.Cost))
		}
	}
	l.proofs = append(l.proofs, p)
	l.result.Horizons = append(l.result.Horizons, p.Horizons...)
	l.result.Model = p.Model
	for _, phase := range p.Phases {
		l.charge(phase.Name, phase.Duration)
	}
	if p.whole {
		l.stepsBound = max(l.stepsBound, p.StepsBound)
	}
	// Once the widest set of actions is settled, nothing can be gained.
	if p.last && (p.optimum != nil || l.leader == nil) {
		l.end(errDone)
	}
}

// close ends the run, and says what is known.
func (l *ledger) close(outer context.Context, cause error) (*planner.Result, error) {
	l.update(func() { l.closing = true })
	l.stages.Wait()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = true
	r := &l.result
	switch {
	case errors.Is(cause, errDone):
		r.Stop = planner.Exhausted
	case errors.Is(cause, memory.ErrLimit):
		r.Stop, r.Reason = planner.OutOfMemory, cause.Error()
	case !errors.Is(cause, context.Cause(outer)):
		return nil, cause
	case errors.Is(outer.Err(), context.DeadlineExceeded):
		r.Stop, r.Reason = planner.OutOfTime, "the time ran out before a plan was found"
	default:
		r.Stop, r.Reason = planner.Interrupted, "the run was interrupted before a plan was found"
	}
	for began, name := range l.phases {
		l.charge(name, time.Since(*began))
	}
	r.StepsBound, r.CostBound = l.stepsBound, l.costBound
	if l.leader == nil {
		l.withoutPlan()
	} else if err := l.withPlan(); err != nil {
		return nil, err
	}
	r.Elapsed = time.Since(l.began)
	return r, nil
}

func (l *ledger) withoutPlan() {
	r := &l.result
	if r.Status = planner.Unknown; r.Stop != planner.Exhausted {
		return
	}
	r.Reason = fmt.Sprintf("the appends and detaches leave no room within the greatest horizon, %d", l.options.MaxHorizon)
	if len(l.proofs) == 0 {
		return
	}
	p := l.proofs[len(l.proofs)-1]
	switch r.Reason = p.Reason; {
	case p.Status != planner.Unsolvable:
		r.Stop = p.Stop
	case p.whole:
		r.Status, r.Stop = planner.Unsolvable, planner.Finished
	default:
		r.Reason = "there is no plan with appends first, detaches last, and exchanges along the current paths: " + p.Reason
	}
}

func (l *ledger) withPlan() error {
	if err := l.show(); err != nil {
		return err
	}
	r, best := &l.result, l.leader
	r.Status, r.Plan, r.Cost, r.Reason = planner.Feasible, best.plan, best.cost, ""
	for _, p := range l.proofs {
		// A stage's bound on cost covers the plans that are no longer than its own.
		if p.whole && (r.Objective == planner.Cost || p.Plan != nil && best.steps <= len(p.Plan.Steps)) {
			r.CostBound = max(r.CostBound, p.CostBound/float64(l.in.unit))
		}
		if p.optimum != nil && l.matches(best, p.optimum) && l.matches(p.optimum, best) {
			r.Status = planner.OptimalPruned
		}
	}
	if r.CostBound > best.cost || r.StepsBound > best.steps {
		return fmt.Errorf("internal error: a plan of %d steps and cost %v contradicts the bounds of %d steps and cost %v",
			best.steps, best.cost, r.StepsBound, r.CostBound)
	}
	if l.matches(best, &entry{steps: r.StepsBound, cost: r.CostBound}) {
		r.Status = planner.Optimal
	}
	if r.Stop == planner.Exhausted && (l.options.First || r.Status != planner.Feasible) {
		r.Stop = planner.Finished
	}
	return nil
}
