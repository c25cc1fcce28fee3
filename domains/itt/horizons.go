package itt

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/ipplan/ipplan/domains/itt/internal/bound"
	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/domains/itt/internal/timetable"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

// mayProve reports whether a timetable has all the plans that the rules and the pruning allow, and no others.
func (r *run) mayProve() bool {
	return r.rules.Domain == nil && r.core.Ops == rewire.Shift && r.core.Allowed == nil && len(r.joiners)+len(r.leavers) == 0
}

// decideHorizons raises the bound on steps until a horizon has a plan. Where limits
// leave the descent without one there may be none, which only the general planner can prove.
func (r *run) decideHorizons(ctx context.Context, w *portfolio.Worker) {
	defer work.Of(ctx).Hold(0)
	for r.mayProve() && ctx.Err() == nil {
		horizon := r.board.Now().StepsBound
		undecided := func(k board.Known) bool {
			return k.StepsBound <= horizon && (k.Best == nil || k.Best.Steps > horizon)
		}
		round, cancel := r.board.While(ctx, undecided)
		a := r.findings.start(horizon)
		err := r.decideHorizon(round, w.Author, a)
		r.conclude(round, a, fmt.Sprintf("whether %d steps suffice", horizon), err)
		cancel()
		if r.board.Now().StepsBound == horizon {
			return
		}
	}
}

// conclude ends an attempt, and says why it could not go on, unless it was stopped.
func (r *run) conclude(ctx context.Context, a *attempt, question string, err error) {
	a.finish(errors.Is(err, timetable.ErrTooLarge))
	switch {
	case err == nil || ctx.Err() != nil:
	case errors.Is(err, timetable.ErrTooLarge):
		r.board.Say(fmt.Sprintf("it stays open %s: %v", question, err))
	default:
		r.board.End(err)
	}
}

// decideHorizon posts a plan within a horizon, or that one of its parts has none.
func (r *run) decideHorizon(ctx context.Context, by board.Author, a *attempt) error {
	horizon := a.Horizon
	r.board.WorkOn(horizon)
	free := r.core
	free.Cost = nil // so that idle branches can go
	parts, err := split(ctx, &free, horizon)
	if errors.Is(err, timetable.ErrNoPlan) {
		r.refute(by, horizon, r.core.Missing())
		return nil
	} else if err != nil {
		return err
	}
	var plans []rewire.Plan
	for _, part := range parts {
		plan, status, err := r.decidePart(ctx, part, a)
		if status == mip.Infeasible {
			r.refute(by, horizon, part.GlobalMissing())
		}
		if status != mip.Optimal {
			return err
		}
		plans = append(plans, plan)
	}
	r.offer(by, r.core.Compact(sideBySide(plans)))
	return nil
}

// decidePart returns any plan of a part, if the status is Optimal.
func (r *run) decidePart(ctx context.Context, part *timetable.Part, a *attempt) (rewire.Plan, mip.Status, error) {
	if err := holdPart(ctx, part, 0); err != nil {
		return nil, mip.Stopped, err
	}
	p, err := r.encode(ctx, part, a.Horizon, nil)
	a.add(p)
	if err != nil {
		return nil, mip.Stopped, err
	} else if p == nil {
		return nil, mip.Infeasible, nil
	}
	learner := cdcl.New(p.sparse())
	if learner == nil {
		return nil, mip.Stopped, timetable.ErrTooLarge
	}
	result := learner.Solve(ctx, math.MaxInt64/2)
	if result.Values == nil {
		return nil, result.Status, nil
	}
	return p.plan(result.Values), mip.Optimal, nil
}

// refute posts that some new links cannot all come about within a horizon.
func (r *run) refute(by board.Author, horizon int, links []rewire.Link) {
	first, _ := bound.NewTrees(r.core.N, r.core.Start, r.core.Goal)
	r.boundSteps(by, Bottleneck{Steps: horizon + 1, Cause: Interference, Links: r.changedLinks(first.Longest(links))})
}

// sideBySide joins plans that have nothing to do with each other.
func sideBySide(plans []rewire.Plan) rewire.Plan {
	whole := rewire.Plan{}
	for _, plan := range plans {
		for t, step := range plan {
			if t == len(whole) {
				whole = append(whole, nil)
			}
			whole[t] = append(whole[t], step...)
		}
	}
	return whole
}
