// Package counting proves the least cost of a plan by branch and cut on how often each operator is
// used (Pommerening, Röger, Helmert and Bonet, ICAPS 2014; Davies, Pearce, Stuckey and Lipovetzky, ICAPS 2015).
//
// The program starts as the state equation. Rows from packages flow and landmark join it when a fractional count
// breaks them. A whole count goes to package sequence, and comes back as a plan or as a reason to cut or branch.
package counting

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/planner/internal/counting/flow"
	"github.com/ipplan/ipplan/planner/internal/counting/landmark"
)

// prerequisiteTerms bounds the size of those rows, for each operator.
const prerequisiteTerms = 6

// ErrTooLarge says that the meter refused memory.
var ErrTooLarge = errors.New("the action-counting program would not fit")

// Options tie a proof to its caller.
type Options struct {
	// Below returns the cost of the best known plan, or [mip.NoLimit].
	Below func() int64
	// OnBound sees each rise of the cost below which there is no plan. It is [mip.NoLimit] if there is no plan at all.
	OnBound func(cost int64)
	// OnPlan sees each plan that is found, as actions of the ground task.
	OnPlan func(plan []int)
	// Landmarks are sets of actions of the ground task, of which every plan has one each. They spare the first rounds of cuts.
	Landmarks [][]int
	Seed      uint64
}

type prover struct {
	Options
	task  *finite.Task
	costs []int64 // for each operator
	below int64   // the cost of the best plan
	bound int64   // as last reported

	flows     *flow.Finder
	landmarks *landmark.Finder
	brancher  *brancher
	// learnt are sets of rows of which every plan meets one.
	learnt [][]*linear.Row
	// mean is that of the counts at the root, with more weight on the later ones.
	mean linear.Point

	// spent is all the work so far, and searched that of the searches near counts.
	spent    *work.Units
	searched work.Units
	searches int
	dice     *rand.Rand

	program *linear.Program
	unit    int64 // of the program's costs
	open    queue.Heap[*node]
	// unsettled is the least bound of a node that had to be given up.
	unsettled int64
	// treeBytes is about what the nodes and the learnt rows take.
	treeBytes int64
}

// Prove raises the bound until it meets the best plan, or ctx ends. It may also
// end short of that, where rounded costs or the solver's errors leave a gap.
func Prove(ctx context.Context, solver mip.Keeper, task *finite.Task, options Options) error {
	meter := work.Of(ctx)
	defer meter.Hold(0)
	if !meter.Hold(bytesAtStart(task)) {
		return ErrTooLarge
	}
	p := &prover{Options: options, task: task, below: options.Below(), costs: make([]int64, len(task.Operators))}
	p.dice = rand.New(rand.NewPCG(options.Seed, 1))
	ctx, p.spent = work.Count(ctx)
	for o := range p.costs {
		p.costs[o] = int64(task.Operators[o].Cost)
	}
	p.flows, p.landmarks, p.brancher = flow.New(ctx, task), landmark.New(ctx, task, options.Seed), newBrancher(task)
	// A plan may show that the costs which set the unit are prohibitive. The proof then starts again in a finer one.
	for ctx.Err() == nil && p.bound < p.below && (p.program == nil || p.isCoarse()) {
		if err := solver.Keep(func(lp mip.Linear) error { return p.run(ctx, lp) }); err != nil {
			return err
		}
	}
	return nil
}

// rowsOf restates landmarks for the operators. An action that is none is in no plan, or does nothing.
func rowsOf(task *finite.Task, landmarks [][]int) (rows []*linear.Row) {
	operatorOf := slices.Repeat([]int32{-1}, len(task.Ground.Actions))
	for o := range task.Operators {
		operatorOf[task.Operators[o].Action] = int32(o)
	}
	for _, actions := range landmarks {
		var operators []int32
		for _, a := range actions {
			if operatorOf[a] >= 0 {
				operators = append(operators, operatorOf[a])
			}
		}
		slices.Sort(operators)
		rows = append(rows, linear.AtLeast(slices.Compact(operators), 1))
	}
	return rows
}

// bytesAtStart is about what the state equation takes.
func bytesAtStart(task *finite.Task) (bytes int64) {
	for o := range task.Operators {
		bytes += 700 + 200*int64(len(task.Operators[o].Effects)+len(task.Operators[o].Conditional))
	}
	return bytes
}

// run always takes the node with the least bound, and of those the newest.
func (p *prover) run(ctx context.Context, lp mip.Linear) error {
	p.program, p.unit = linear.New(lp, p.costs, p.below), linear.Unit(p.costs, p.below)
	for _, row := range p.flows.StateEquation() {
		p.program.Require(row)
	}
	p.add(rowsOf(p.task, p.Landmarks))
	p.add(p.flows.Prerequisites(prerequisiteTerms * len(p.costs)))
	p.open, p.unsettled = queue.Heap[*node]{NewestFirst: true}, mip.NoLimit
	p.push(&node{})
	for p.open.Len() > 0 {
		_, n := p.open.Pop()
		if n.bound >= p.below || n.bound > p.unsettled {
			break
		}
		below := p.below
		if err := p.expand(ctx, n); err != nil || ctx.Err() != nil {
			return err
		}
		if p.below < below && p.isCoarse() {
			return nil
		}
	}
	p.open.Clear()
	p.report(p.below)
	return nil
}

func (p *prover) isCoarse() bool { return p.unit > 2*linear.Unit(p.costs, p.below) }

func (p *prover) adopt(plan []int) {
	p.OnPlan(plan)
	p.below = min(p.below, int64(p.task.Ground.Cost([][]int{plan})))
}

// report takes the bound of the node at hand, and tells the caller if the least of all has risen.
func (p *prover) report(bound int64) {
	bound = min(bound, p.unsettled, p.below)
	if p.open.Len() > 0 {
		bound = min(bound, (*p.open.First()).bound)
	}
	if bound > p.bound {
		p.bound = bound
		p.OnBound(bound)
	}
}
