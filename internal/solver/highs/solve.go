package highs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

var _ mip.Solver = (*Library)(nil)

// grace is how long Solve waits past Options.TimeLimit for HiGHS to stop by
// itself, so that short solves in a row do not pile up in the background.
const grace = 250 * time.Millisecond

// Solve minimises m. Integer variables come back rounded. A feasible o.Start
// counts as the first solution, though not as an improved one; an infeasible
// one is ignored. The callbacks of o run on the caller's goroutine,
// and HiGHS pauses whenever they or the meter of ctx do.
// With an error, the status is Stopped and the bound is -Inf.
func (l *Library) Solve(ctx context.Context, m *mip.Model, o mip.Options) (mip.Result, error) {
	s := &solve{
		model: m, options: o, integer: !o.Relax && slices.Contains(m.Integer, true),
		best: mip.Result{Bound: math.Inf(-1)},
	}
	if err := s.run(ctx, &l.c); err != nil {
		s.best.Status, s.best.Bound = mip.Stopped, math.Inf(-1)
		return s.best, err
	}
	return s.best, nil
}

// solve is the caller's side of one solve.
type solve struct {
	model   *mip.Model
	options mip.Options
	integer bool
	best    mip.Result
}

func (s *solve) run(ctx context.Context, c *capi) error {
	if err := checkShape(s.model, s.options.Start); err != nil {
		return err
	}
	if s.model.NumVars() == 0 { // HiGHS would not look at the rows
		s.best = solveEmpty(s.model)
		return nil
	}
	if start := slices.Clone(s.options.Start); start != nil && s.integer && s.settle(start) == nil {
		s.best.Values, s.best.Objective = start, objective(s.model, start)
	}
	box, meter := newMailbox(c, s.model, s.options), work.Of(ctx)
	defer close(box.gone)
	meter.Spend(box.pace.setup) // in advance, as presolve cannot be paused
	if ctx.Err() != nil {
		return nil
	}

	j := &job{c: c, box: box, options: options(s.options), start: slices.Clone(s.best.Values)}
	j.copyModel(s.model, s.integer)
	j.deadline, _ = ctx.Deadline()
	if limit := s.options.TimeLimit; limit > 0 {
		if own := time.Now().Add(limit); j.deadline.IsZero() || own.Before(j.deadline) {
			j.deadline = own
		}
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, j.deadline.Add(grace))
		defer cancel()
	}
	done := make(chan verdict, 1)
	go func() { done <- j.run() }()

	for {
		select {
		case n := <-box.news:
			s.hear(n)
			meter.Spend(n.work)
			if ctx.Err() != nil {
				return nil
			}
			box.dealt <- struct{}{}
		case <-ctx.Done():
			return nil
		case v := <-done:
			meter.Spend(box.untold())
			return s.conclude(v)
		}
	}
}

// hear takes in the news. A faulty solution is dropped: it may be one that
// HiGHS goes on to repair, and the last one is checked again by conclude.
func (s *solve) hear(n news) {
	if n.solution != nil {
		_ = s.offer(n.solution)
	}
	s.raise(n.bound)
}

// conclude turns HiGHS's verdict into the result, if it agrees with what is known.
func (s *solve) conclude(v verdict) error {
	if v.err != nil {
		return v.err
	}
	if v.values != nil {
		if err := s.offer(v.values); err != nil {
			return fmt.Errorf("HiGHS returned a faulty solution: %w", err)
		}
	}
	switch v.status {
	case modelOptimal:
		if v.values == nil {
			return errors.New("HiGHS reported an optimum without a solution")
		}
		claimed := objective(s.model, v.values)
		if claimed-s.best.Objective > s.options.AbsoluteGap+tolerance*(1+math.Abs(claimed)) {
			return fmt.Errorf("HiGHS called %g optimal, though a solution has %g", claimed, s.best.Objective)
		}
		s.best.Status = mip.Optimal
		if !s.integer || s.options.AbsoluteGap <= 0 && s.options.Tuning["mip_rel_gap"] == nil {
			v.bound = claimed
		}
	case modelUnbounded, modelUnboundedOrInfeasible, modelInfeasible:
		if v.status == modelUnbounded || v.status == modelUnboundedOrInfeasible && !boundedBelow(s.model) {
			return errors.New("the objective may be unbounded")
		}
		if s.best.Values != nil {
			if s.options.Tuning["objective_bound"] != nil {
				return nil // only solutions under that bound were ruled out
			}
			return errors.New("HiGHS called a model infeasible that has a solution")
		}
		s.best.Status, s.best.Bound = mip.Infeasible, math.Inf(1)
		return nil
	case modelTimeLimit, modelIterationLimit, modelSolutionLimit, modelInterrupt, modelObjectiveBound, modelObjectiveTarget:
	default:
		return fmt.Errorf("HiGHS ended with the unexpected model status %d", v.status)
	}
	s.raise(v.bound)
	return nil
}

// offer keeps a solution if it is sound and better than the best.
func (s *solve) offer(values []float64) error {
	if err := s.settle(values); err != nil {
		return err
	}
	value := objective(s.model, values)
	if s.best.Values != nil && value >= s.best.Objective-1e-9 {
		return nil
	}
	s.best.Values, s.best.Objective = values, value
	s.best.Bound = min(s.best.Bound, value)
	if s.options.OnSolution != nil {
		s.options.OnSolution(slices.Clone(values))
	}
	return nil
}

// raise keeps a bound if it is higher than the best.
func (s *solve) raise(bound float64) {
	if math.IsInf(bound, 1) {
		return // infeasibility is taken from the verdict alone
	}
	if s.best.Values != nil {
		bound = min(bound, s.best.Objective)
	}
	if bound > s.best.Bound {
		s.best.Bound = bound
		if s.options.OnBound != nil {
			s.options.OnBound(bound)
		}
	}
}

// settle rounds the integer variables in place, and checks the result.
func (s *solve) settle(values []float64) error {
	for v, is := range s.model.Integer {
		if is && s.integer {
			values[v] = math.Round(values[v])
		}
	}
	return checkSolution(s.model, values)
}
