package itt

import (
	"context"
	"errors"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/ports"
	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/domains/itt/internal/timetable"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/flows"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// fewShifts is so few, counting each once for each step, that clause learning needs no prices to rule more out.
	fewShifts = 1_200
	// mostArcs is the largest network that gets prices.
	mostArcs = 10_000_000
)

// hasFewestSteps reports whether the best plan is proven to have them.
func (r *run) hasFewestSteps() bool {
	k := r.board.Now()
	return k.Best != nil && k.Best.Steps == k.StepsBound
}

// costProof is the search for the cheapest plan with the fewest steps, one part after another.
type costProof struct {
	*run
	worker  *portfolio.Worker
	attempt *attempt

	// plans has the cheapest for each part that is done, and settled their cost.
	plans   []rewire.Plan
	settled int64

	// Of the part at hand: whether it is the last, its cheapest plan so far with its cost, and a bound on that.
	last   bool
	plan   rewire.Plan
	cost   int64
	proven int64
}

// proveCost raises the bound on the cost of plans with the fewest steps, until a plan meets it.
func (r *run) proveCost(ctx context.Context, w *portfolio.Worker) {
	defer work.Of(ctx).Hold(0)
	if !r.mayProve() {
		return
	}
	c := &costProof{run: r, worker: w, attempt: r.findings.start(r.board.Now().StepsBound)}
	parts, err := split(ctx, &r.core, c.attempt.Horizon)
	for i := 0; i < len(parts) && err == nil && ctx.Err() == nil; i++ {
		c.last, c.plan, c.cost, c.proven = i == len(parts)-1, nil, mip.NoLimit, 0
		err = c.solve(ctx, parts[i])
		if c.proven < c.cost {
			break
		}
		c.plans, c.settled = append(c.plans, c.plan), c.settled+c.cost
	}
	r.conclude(ctx, c.attempt, "whether a cheaper plan is as short", err)
}

// below returns the cost that a plan for the part at hand must beat to be of any use.
func (c *costProof) below() int64 {
	return min(c.cost, c.core.CostOf(dataOf(c.board.Now().Best).core)-c.settled)
}

func (c *costProof) raise(by board.Author, bound int64) {
	c.proven = max(c.proven, min(bound, c.below()))
	c.board.BoundCostWithin(by, c.attempt.Horizon, c.measure(c.attempt.Horizon, c.settled+c.proven).Cost)
}

func (c *costProof) found(by board.Author, plan rewire.Plan) {
	c.plan, c.cost = plan, c.core.CostOf(plan)
	if c.last {
		c.offer(by, c.core.Compact(sideBySide(append(slices.Clip(c.plans), plan))))
	}
}

// solve takes the part's bound as far as prices can, and then to a cost one action higher at a time.
// For each such cost the prices rule out most shifts, and clause learning looks for a plan among the rest.
func (c *costProof) solve(ctx context.Context, part *timetable.Part) error {
	if err := holdPart(ctx, part, 0); err != nil {
		return err
	}
	whole, err := c.encode(ctx, part, c.attempt.Horizon, nil)
	if err != nil {
		return err
	} else if whole == nil {
		return errors.New("internal error: a part of the best plan's horizon has no plan")
	}
	c.attempt.add(whole)
	shifts := whole.timed()
	pricer, priced := c.worker.As(flowsWorker)
	few := fewShifts
	if !c.worker.Chosen(coresSAT) {
		few = 0
	}
	if !priced || len(shifts) <= few {
		return c.searchCores(ctx, whole, c.below)
	}
	arcs := ports.Arcs(&part.Problem, len(shifts))
	if arcs > mostArcs || holdPart(ctx, part, flows.ArcBytes*arcs) != nil {
		return timetable.ErrTooLarge
	}
	unit, onBound := typicalCost(part, shifts), func(bound int64) { c.raise(pricer, bound) }
	solver := flows.NewSolver(ports.New(ctx, &part.Problem, c.attempt.Horizon, shifts), unit)
	solver.Narrow(ctx, few, c.below, onBound)
	for c.proven < c.below() && c.worker.Chosen(coresSAT) && ctx.Err() == nil {
		trial, below := solver, c.below
		if next := c.proven + unit; next < c.below() && len(solver.Labels()) > few {
			trial, below = solver.Clone(), func() int64 { return min(next, c.below()) }
		}
		trial.Narrow(ctx, few, below, onBound)
		if c.proven >= below() {
			continue
		}
		left := []ports.Timed{}
		for _, i := range trial.Labels() {
			left = append(left, shifts[i])
		}
		rest, err := c.encode(ctx, part, c.attempt.Horizon, left)
		if err == nil {
			err = c.searchCores(ctx, rest, below)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// typicalCost is the median.
func typicalCost(part *timetable.Part, shifts []ports.Timed) int64 {
	costs := make([]int64, len(shifts))
	for i, s := range shifts {
		costs[i] = part.ActionCost(s.Action)
	}
	slices.Sort(costs)
	return costs[len(costs)/2]
}

// searchCores solves a program that has all the part's plans below some cost. Without a program there are none.
func (c *costProof) searchCores(ctx context.Context, p *program, below func() int64) error {
	by, _ := c.worker.As(coresSAT)
	if p == nil {
		c.raise(by, below())
		return nil
	}
	kinds, landmarks := p.kinds()
	fits := cdcl.MinimizeByCores(ctx, p.sparse(), cdcl.Cores{
		Kinds: kinds, Landmarks: landmarks, Below: below,
		OnBound:    func(bound int64) { c.raise(by, bound) },
		OnSolution: func(values []float64) { c.found(by, p.plan(values)) },
	})
	if !fits || c.proven < below() && ctx.Err() == nil {
		return timetable.ErrTooLarge
	}
	return nil
}
