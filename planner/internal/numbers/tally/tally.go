// Package tally proves the least cost of a plan for a numeric task, by branch and cut on how often each action is used
// (Piacentini, Castro, Cire and Beck, AAAI 2018; Davies, Pearce, Stuckey and Lipovetzky, ICAPS 2015).
//
// Package rows says what holds of the counts of every plan. A node is split on a choice from there that its solution
// breaks, or on a fractional count. Whole counts go to package order, and come back as a plan or are ruled out.
package tally

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/change"
	"github.com/ipplan/ipplan/planner/internal/numbers/tally/rows"
)

const (
	// bytesPerAction is about what the first program takes.
	bytesPerAction = 3000
	// narrowingWork is the most that goes into narrowing the ranges of the fluents.
	narrowingWork = 60 * work.Millisecond
	// One part in diveShare of the work goes to depth-first searches, which reach whole counts sooner.
	// Each may take as much as all before it, and firstDive.
	diveShare, firstDive = 4, 250 * work.Millisecond
	// One part in doubtShare goes to further searches for an order of counts.
	doubtShare = 4
)

// ErrTooLarge says that the meter refused memory.
var ErrTooLarge = errors.New("the action-counting program would not fit")

// Options tie a proof to its caller. Costs are sums of the actions' costs, where those that are negative count as 0.
type Options struct {
	// Below returns the cost of the best known plan, or [mip.NoLimit].
	Below func() int64
	// OnBound sees each rise of the cost below which there is no plan. It is [mip.NoLimit] if there is no plan at all.
	OnBound func(cost int64)
	// OnPlan sees each plan that is found.
	OnPlan func(plan []int)
	Seed   uint64
}

type prover struct {
	Options
	table   *change.Table
	model   *rows.Model
	program *linear.Program
	dice    *rand.Rand
	below   int64 // the cost of the best plan
	bound   int64 // as last reported

	// Each plan that is cheaper than the best is in an open node, in one on which the solver failed, or has the counts of a doubt.
	open   queue.Heap[*node]
	failed []*node
	doubts queue.Heap[*doubt]
	// givenUp is the least bound of counts that were too many to order.
	givenUp int64
	// learnt holds of every plan.
	learnt  []*rows.Claim
	history history
	settled int // how many whole counts there have been
	// treeBytes is about what all those take.
	treeBytes int64
	// spent is all the work so far, and the others are parts of it.
	spent                                  *work.Units
	dived, doubted, cuts, tried, explained work.Units
}

// Prove raises the bound until it meets the best plan, or ctx ends. It may also end short of that,
// where rounded numbers or the solver's errors leave a gap.
func Prove(ctx context.Context, solver mip.Keeper, task *numeric.Task, options Options) error {
	if task.IsGoal(task.Start()) {
		options.OnPlan([]int{})
		return nil
	}
	meter := work.Of(ctx)
	defer meter.Hold(0)
	if !meter.Hold(bytesPerAction * int64(len(task.Actions))) {
		return ErrTooLarge
	}
	p := &prover{Options: options, table: change.New(ctx, task), below: options.Below(), givenUp: mip.NoLimit, dice: rand.New(rand.NewPCG(options.Seed, 1))}
	narrowing, cancel := work.Limit(ctx, narrowingWork)
	defer cancel()
	if err := rows.NarrowRanges(narrowing, solver, p.table); err != nil {
		return err
	}
	ctx, p.spent = work.Count(ctx)
	if p.model = rows.New(ctx, p.table, options.Seed); ctx.Err() != nil {
		return nil
	}
	if breaksParity(ctx, p.model.Rows, len(p.model.Costs)) {
		p.report(mip.NoLimit)
		return nil
	}
	return solver.Keep(func(lp mip.Linear) error { return p.run(ctx, lp) })
}

// run takes the node with the least bound, and of those the newest.
func (p *prover) run(ctx context.Context, lp mip.Linear) (err error) {
	p.program = linear.New(lp, p.model.Costs, p.below)
	p.program.RaisesDuals = true
	for _, row := range p.model.Rows {
		p.program.Require(row)
	}
	p.open.NewestFirst, p.history.gains = true, map[subject]*[2]mean{}
	p.push(&node{})
	for err == nil && ctx.Err() == nil {
		p.lower(p.Below())
		p.report(mip.NoLimit)
		hasNode, before := p.open.Len() > 0 && (*p.open.First()).bound < p.below, *p.spent
		switch {
		case p.bound >= p.below || !hasNode && p.doubts.Len() == 0:
			return nil
		case p.doubts.Len() > 0 && (!hasNode || doubtShare*p.doubted < before):
			_, d := p.doubts.Pop()
			p.order(ctx, d)
			p.doubted += *p.spent - before
		case diveShare*p.dived < before:
			err = p.dive(ctx, before+p.dived+firstDive)
			p.dived += *p.spent - before
		default:
			err = p.dive(ctx, 0)
		}
	}
	return err
}

// dive expands the first open node, and then some below it, depth first, until one has whole counts or that much work is spent.
// It turns back where the bound has risen by more than a part of the gap, which is another for each dive.
func (p *prover) dive(ctx context.Context, until work.Units) error {
	_, first := p.open.Pop()
	settled := p.settled
	stack, err := p.expand(ctx, first, p.report)
	ceiling := first.bound + 1 + min(p.below-first.bound, first.bound)>>p.dice.IntN(6)
	for *p.spent < until && len(stack) > 0 && p.settled == settled && err == nil && ctx.Err() == nil {
		n := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; n.bound > ceiling {
			p.push(n)
			continue
		}
		var children []*node
		children, err = p.expand(ctx, n, func(int64) {})
		stack = append(stack, children...)
	}
	for _, n := range stack {
		p.push(n)
	}
	return err
}

func (p *prover) push(n *node) {
	p.treeBytes += 150 + 8*int64(len(n.Rows)+len(n.Choices))
	p.open.Push(queue.Key{Value: n.bound, Tie: int64(n.failures)}, n)
}

// lower takes note of a plan's cost. With a lower limit, the solver's duals may prove what they did not before.
func (p *prover) lower(cost int64) {
	if cost < p.below {
		for _, n := range p.failed {
			p.push(n)
		}
		p.below, p.failed = cost, nil
	}
}

// report takes the bound of the node at hand, and tells the caller if the least of all has risen.
func (p *prover) report(bound int64) {
	if p.open.Len() > 0 {
		bound = min(bound, (*p.open.First()).bound)
	}
	if p.doubts.Len() > 0 {
		bound = min(bound, (*p.doubts.First()).bound)
	}
	for _, n := range p.failed {
		bound = min(bound, n.bound)
	}
	if bound = min(bound, p.givenUp, p.below); bound > p.bound {
		p.bound = bound
		p.OnBound(bound)
	}
}

func (p *prover) bytes() int64 { return p.program.Bytes() + p.model.Bytes() + p.treeBytes }
