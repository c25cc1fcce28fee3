package counting

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

const (
	// nearPercent is the part of the work that may go into searches near counts.
	nearPercent = 15
	// nearWidth is the width of their beams.
	nearWidth = 30
	// nearBytes is about what their task takes for each ground action.
	nearBytes = 300
	// nearWork bounds one of them.
	nearWork = 100 * work.Millisecond
)

// searchNear looks for a cheaper plan among the operators that touch only what a count touches. A count that is
// fractional or cannot be ordered has mostly made the right choices, and a beam search mends the rest.
func (p *prover) searchNear(ctx context.Context, count linear.Point) {
	held := p.bytes() + nearBytes*int64(len(p.task.Ground.Actions))
	if 100*p.searched > *p.spent*nearPercent || !work.Of(ctx).Hold(held) {
		return
	}
	before := *p.spent
	ctx, cancel := work.Limit(work.With(ctx, onTop{work.Of(ctx), held}), nearWork)
	defer cancel()
	length, cost := 0.0, 0.0
	for _, o := range count.Support {
		length, cost = length+count.Values[o], cost+count.Values[o]*float64(p.costs[o])
	}
	options := search.BeamOptions{Width: nearWidth + p.searches, Depth: 2*int(length) + 10, Typical: (cost + 1) / (length + 1), Haste: p.dice.Float64()}
	options.Weight = 1 + p.dice.Float64()
	options.Below, options.Seed = func() pddl.Cost { return pddl.Cost(p.below) }, p.dice.Uint64()
	space := search.NewSpace(p.task.Ground.Keeping(actionsNear(p.task, count)))
	work.Of(ctx).Spend(work.Units(100_000 + 500*len(p.task.Ground.Actions)))
	if result := search.Beam(ctx, space, options); result.Outcome == search.Found {
		p.adopt(result.Plan)
	}
	p.searched, p.searches = p.searched+*p.spent-before, p.searches+1
}

// onTop is a meter for memory that is needed beside some that is held already.
type onTop struct {
	work.Meter
	held int64
}

func (m onTop) Hold(bytes int64) bool { return m.Meter.Hold(m.held + bytes) }

func actionsNear(task *finite.Task, count linear.Point) (actions []int32) {
	touched := make([]bool, task.Values())
	for _, o := range count.Support {
		for _, a := range slices.Concat(task.Operators[o].Pre, task.Operators[o].Effects) {
			touched[task.Index(a)] = true
		}
	}
	untouched := func(a finite.Assignment) bool { return !touched[task.Index(a)] }
	for o := range task.Operators {
		if op := &task.Operators[o]; !slices.ContainsFunc(op.Pre, untouched) && !slices.ContainsFunc(op.Effects, untouched) {
			actions = append(actions, int32(op.Action))
		}
	}
	return actions
}
