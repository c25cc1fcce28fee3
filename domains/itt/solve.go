// Package itt plans incremental topology transformations: it rewires one tree
// of brokers into another by small steps, each of which leaves a tree. It
// follows Salehi, Zhang and Jacobsen (ICDCS 2017).
//
// [Solve] gets a first plan and its bounds from the trees themselves, so that
// even 100,000 brokers need no ground task. It then works from both sides. From
// above, it rewrites the best plan. From below, it finds the shifts that could
// fit a horizon, and proves on those what holds for all; under other options it
// gives the whole task to package planner. Every integer program goes through
// the general grounder and encoder; this package only supplies hooks.
package itt

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// Solve plans the transformation of one topology into another. The plan names
// brokers as [PlanFile.Respelt] spells them, and has been validated. As with
// [planner.Solve], running out of time or memory is no error.
func Solve(ctx context.Context, current, goal *Topology, options Options) (*planner.Result, error) {
	o := &options.Planner
	if slices.Contains(o.Workers, bestFirst) {
		return BestFirst(ctx, current, goal, options)
	}
	if err := cmp.Or(options.Prune.check(), checkPlanner(*o)); err != nil {
		return nil, err
	}
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	current, goal, o.Start = respelt(current, goal, o.Start)
	in, err := newInstance(current, goal, options.Rules)
	if err != nil {
		return nil, err
	}
	if c := newCandidates(&in.core, options.Prune); c != nil {
		in.core.Allowed = c.allow
	}

	r := &run{instance: in, options: options, from: current, to: goal}
	began := time.Now()
	result, err := planner.SolveWith(ctx, portfolio.Problem{
		CostValue: costOfRank, Choice: choiceOf(o), Begin: r.begin,
		Prepare: func(context.Context, *board.Board) []portfolio.Row { return r.table() },
	}, *o)
	stages := r.stages.close()
	if err != nil {
		return nil, err
	}
	bottleneck := r.findings.report(result)
	r.addStages(result, stages)
	if result.Plan != nil || result.Stop != planner.Exhausted || !in.mayInterleave(options.Prune) {
		if bottleneck != nil && options.OnBottleneck != nil {
			options.OnBottleneck(*bottleneck)
		}
		return result, nil
	}
	if o.TimeLimit > 0 {
		o.TimeLimit = max(o.TimeLimit-time.Since(began), 1)
	}
	domain := in.domain()
	options.Domain, options.Operations = &domain, nil
	return Solve(ctx, current, goal, options)
}

// mayInterleave reports whether to try appends and detaches at any time, after
// having them first and last gave no plan. That needs the task as plain PDDL.
func (in *instance) mayInterleave(prune Prune) bool {
	return len(in.joiners)+len(in.leavers) > 0 && prune != EachPath && prune != AllPaths &&
		in.rules.Domain == nil && in.rules.Costs == nil && !in.core.Allows(rewire.Exchange)
}

// run is one call of Solve: the instance, the board, and what workers share beside it.
type run struct {
	*instance
	options  Options
	from, to *Topology
	board    *board.Board
	stages   stages
	findings findings

	// lifted is the task that plans are replayed on, under the board's lock.
	lifted *pddl.Task
	// first is the descent's plan, which may be longer than the greatest horizon.
	first atomic.Pointer[rewire.Plan]
	// fruitless counts the last rounds of improving that brought no better plan.
	fruitless atomic.Int64
}

func (r *run) begin(b *board.Board) {
	r.board = b
	if choiceOf(&r.options.Planner).Admits(treeBounds, board.Search) {
		r.boundByTrees(board.Author{Name: treeBounds, Kind: board.Search})
	}
	if err := r.adopt(r.options.Planner.Start); err != nil {
		b.End(err)
	}
}

// adopt takes the caller's plan as the first.
func (r *run) adopt(start *pddl.Plan) error {
	if start == nil {
		return nil
	}
	rules := r.rules
	if len(rules.Operations) == 0 && rules.Domain == nil {
		rules.Operations = []Operation{Shift}
	}
	cost, err := Validate(r.from, r.to, start, rules)
	if err != nil {
		return err
	}
	if r.rules.Domain != nil {
		r.offerTyped(board.User(), start, cost)
		return nil
	}
	plan := make(rewire.Plan, len(start.Steps))
	for t, step := range start.Steps {
		for _, call := range step {
			a := rewire.Action{Op: operations[Operation(call.Name)]}
			for i, b := range []*int32{&a.I, &a.J, &a.K, &a.L}[:min(len(call.Args), 4)] {
				*b, _ = r.number.Find(call.Args[i])
			}
			if a.Op&(rewire.Shift|rewire.Move) == 0 || r.core.Allowed != nil && !r.core.Allowed(a.Brokers()) {
				return inputErrorf("a starting plan may only have shifts and moves that the pruning keeps, and this one has %s", FormatAction(call))
			}
			plan[t] = append(plan[t], a)
		}
	}
	r.offer(board.User(), r.core.Compact(plan))
	return nil
}
