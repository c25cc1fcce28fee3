package planner

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// replayWork is about what it takes to replay an action in rationals.
	replayWork = 6 * work.Microsecond
	// shorteningWork is the most that goes into dropping needless actions, which takes the square of a plan's length.
	shorteningWork = 40 * work.Millisecond
)

// offer replays and posts a plan if it is the best so far, and reports whether it was. The steps must be a plan.
func (r *numericRun) offer(ctx context.Context, by board.Author, steps [][]int) bool {
	cost, err := r.task.Check(steps)
	if errors.Is(err, numeric.ErrUncountable) || cost == numeric.Uncountable || cost == numeric.Bottomless {
		r.board.RecordObstacle(errUncountable)
		return false
	}
	p := &board.Plan{Steps: len(steps), Cost: r.units.onBoard(cost), Data: &groundPlan{append([][]int{}, steps...)}}
	if err == nil && r.task.ExactCosts && !r.board.Wants(p) {
		return false
	}
	p.Text = r.task.Logic.Plan(steps)
	if err == nil {
		err = r.replay(ctx, p, cost)
	}
	if _, tooLong := errors.AsType[*pddl.Error](err); tooLong || errors.Is(err, errUncountable) {
		r.board.RecordObstacle(errUncountable)
		return false
	}
	if err != nil {
		// Not wrapped: this is no fault in a plan of the user's.
		r.board.End(errors.New("internal error: a plan from " + by.Name + " fails its replay: " + err.Error()))
		return false
	}
	accepted := r.board.Offer(by, p)
	work.Of(ctx).Spend(replayWork * work.Units(p.Actions+len(r.task.Fluents)))
	return accepted
}

// replay runs a plan on the lifted task, in rationals, and gives it its exact cost. The ground task's must agree with that.
func (r *numericRun) replay(ctx context.Context, p *board.Plan, cost pddl.Cost) error {
	exact, err := r.task.Logic.Lifted.ValidateExactly(context.WithoutCancel(ctx), p.Text)
	if err != nil {
		return err
	}
	counted := big.NewRat(int64(cost), r.task.Scale)
	if r.options.Grounding.Cost != nil {
		exact = counted
	}
	if difference := exact.Cmp(counted); r.task.ExactCosts && difference != 0 || !r.task.MayFall && difference < 0 {
		return fmt.Errorf("it costs %s, not %s", rational.Text(exact), rational.Text(counted))
	}
	return r.price(p, exact)
}

// price fills in the measures of a plan that has its text.
func (r *numericRun) price(p *board.Plan, exact *big.Rat) error {
	units := rational.Ceil(rational.Mul(exact, rational.Int(r.task.Scale))).Num()
	if units.CmpAbs(big.NewInt(int64(numeric.Uncountable))) >= 0 {
		return errUncountable
	}
	p.Actions, p.Cost, p.Exact = p.Text.Actions(), r.units.onBoard(pddl.Cost(units.Int64())), exact
	return nil
}

// offerSequence posts a plan without its needless actions, and scheduled into steps.
func (r *numericRun) offerSequence(ctx context.Context, by board.Author, sequence []int) bool {
	shortening, cancel := timeToTidy(ctx)
	defer cancel()
	shortening, stop := work.Limit(shortening, shorteningWork)
	defer stop()
	return r.offer(ctx, by, r.task.Schedule(r.task.Shorten(shortening, sequence)))
}

// bestSequence returns the actions of the best plan in order, and reports whether there is one that the ground task has.
func (r *numericRun) bestSequence() (_ []int, known bool) {
	best := r.board.Now().Best
	if best == nil || stepsOf(best) == nil {
		return nil, false
	}
	return slices.Concat(stepsOf(best)...), true
}

// adoptStart carries the caller's plan, which is valid, over to the ground task.
func (r *numericRun) adoptStart(ctx context.Context) {
	steps := r.task.Steps(r.options.Start)
	sequence := slices.Concat(steps...)
	if _, err := r.task.Check(oneByOne(sequence)); err != nil {
		r.board.Warn("the starting plan uses pruned actions or too long numbers, so it cannot be worked on")
		r.keepStart(ctx)
		return
	}
	if _, err := r.task.Check(steps); err == nil && !r.options.First {
		r.offer(ctx, board.User(), steps)
	}
	r.offerSequence(ctx, board.User(), sequence)
}

// keepStart posts the caller's plan as it is.
func (r *numericRun) keepStart(ctx context.Context) {
	sequence := &pddl.Plan{Steps: oneByOne(slices.Concat(r.options.Start.Steps...))}
	p := &board.Plan{Steps: len(sequence.Steps), Text: sequence, Given: true, Data: &groundPlan{}}
	exact, err := r.task.Logic.Lifted.ValidateExactly(ctx, sequence)
	if err == nil && r.options.Grounding.Cost == nil && r.price(p, exact) == nil {
		r.board.Offer(board.User(), p)
	}
}
