// Package itt plans incremental topology transformations: it rewires one tree
// of brokers into another by small steps, each of which leaves a tree. It
// follows Salehi, Zhang and Jacobsen (ICDCS 2017).
//
// [Solve] gets a first plan from a greedy descent on the trees themselves, so
// that even 10,000 brokers need no ground task. It then works from both sides.
// From above, it plans small independent parts of the best plan anew. From
// below, it gives the whole task to package planner, with ever more candidate
// actions. Every integer program goes through the general grounder and encoder;
// this package only supplies hooks.
package itt

import (
	"context"
	"runtime"
	"sync/atomic"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/support/await"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// Solve plans the transformation of one topology into another. The plan names
// brokers as [PlanFile.Respelt] spells them, and has been validated. As with
// [planner.Solve], running out of time or memory is no error.
func Solve(ctx context.Context, current, goal *Topology, options Options) (*planner.Result, error) {
	if err := options.Prune.check(); err != nil {
		return nil, err
	}
	o := &options.Planner
	if err := o.Check(); err != nil {
		return nil, err
	}
	if o.Threads == 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	current, goal, o.Start = respelt(current, goal, o.Start)
	in, err := newInstance(current, goal, options.Rules)
	if err != nil {
		return nil, err
	}
	if o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
	}
	if o.MemoryLimit > 0 {
		var stop func()
		ctx, stop = memory.Watch(ctx, o.MemoryLimit)
		defer stop()
	}
	inner, end := context.WithCancelCause(ctx)
	defer end(nil)

	r := &run{instance: in, options: options, ledger: newLedger(in, current, goal, options, end)}
	if c := newCandidates(&in.core, options.Prune); c != nil {
		in.core.Allowed = c.allow
	}
	if err := r.adopt(o.Start); err != nil {
		return nil, err
	}
	await.Go(r.ledger.end, func() {
		r.work(inner)
		await.Deadline(inner)
		end(errDone)
	})
	<-inner.Done()
	result, err := r.ledger.close(ctx, context.Cause(inner))
	if err == nil && result.Plan == nil && result.Stop == planner.Exhausted && in.mayInterleave(options.Prune) {
		domain := in.domain()
		options.Domain, options.Operations = &domain, nil
		return Solve(ctx, current, goal, options)
	}
	return result, err
}

// mayInterleave reports whether to try appends and detaches at any time, after
// having them first and last gave no plan. That needs the task as plain PDDL.
func (in *instance) mayInterleave(prune Prune) bool {
	return len(in.joiners)+len(in.leavers) > 0 && prune != EachPath && prune != AllPaths &&
		in.rules.Domain == nil && in.rules.Costs == nil && !in.core.Allows(rewire.Exchange)
}

// run is one call of Solve.
type run struct {
	*instance
	options Options
	ledger  *ledger
	// first is the descent's plan, which may be longer than the greatest horizon.
	first rewire.Plan
}

// firstTries is how many descents may fail, as they can under a limit, before the general planner takes over.
const firstTries = 20

func (r *run) work(ctx context.Context) {
	o := r.options.Planner
	if !o.IPOnly && r.ledger.best() == nil {
		stop := r.ledger.phase("greedy descent")
		if plan, ok := rewire.First(ctx, &r.core, uint64(o.Seed), firstTries); ok {
			r.first = plan
			r.ledger.offer(plan, planner.FromSearch)
		}
		if stop(); o.First && r.ledger.best() != nil {
			return
		}
	}
	if o.IPOnly || r.rules.Domain != nil {
		r.widen(ctx, o.Threads)
		return
	}
	improver := r.newImprover(ctx)
	improver.improve(ctx, func() int { return o.Threads }, briefly)
	if o.Threads == 1 {
		improver.improve(ctx, func() int { return 1 }, untilStale)
		r.widen(ctx, 1)
		return
	}
	var proving atomic.Bool
	proving.Store(true)
	wait := await.Go(r.ledger.end, func() {
		defer proving.Store(false)
		r.widen(ctx, 1)
	})
	improver.improve(ctx, func() int {
		if proving.Load() {
			return o.Threads - 1
		}
		return o.Threads
	}, untilHopeless)
	wait()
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
	cost, err := Validate(r.ledger.current, r.ledger.goal, start, rules)
	if err != nil {
		return err
	}
	if r.rules.Domain != nil {
		r.ledger.post(&entry{plan: start, steps: len(start.Steps), cost: cost}, planner.FromStart)
		return nil
	}
	plan := make(rewire.Plan, len(start.Steps))
	for t, step := range start.Steps {
		for _, call := range step {
			a := rewire.Action{Op: operations[Operation(call.Name)]}
			for i, b := range []*int32{&a.I, &a.J, &a.K, &a.L}[:min(len(call.Args), 4)] {
				*b = r.number[call.Args[i]]
			}
			if a.Op&(rewire.Shift|rewire.Move) == 0 || r.core.Allowed != nil && !r.core.Allowed(a.Brokers()) {
				return inputErrorf("a starting plan may only have shifts and moves that the pruning keeps, and this one has %s", FormatAction(call))
			}
			plan[t] = append(plan[t], a)
		}
	}
	r.ledger.offer(r.core.Compact(plan), planner.FromStart)
	return nil
}
