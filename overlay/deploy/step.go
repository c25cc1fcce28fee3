package deploy

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/ipplan/ipplan/overlay/internal/layout"
)

// atOnce bounds the actions under way, so that none times out in the store's queue.
const atOnce = 256

// chain is what is left of one of the plan's operations: actions that run in order.
type chain []layout.Action

// chainsOf returns a step's operations, with those of the busiest brokers first,
// since the step lasts as long as they do.
func chainsOf(actions []layout.Action) (chains []chain) {
	load := map[string]int{}
	for _, a := range actions {
		if !a.Follows || len(chains) == 0 {
			chains = append(chains, nil)
		}
		chains[len(chains)-1] = append(chains[len(chains)-1], a)
		for _, b := range a.Brokers {
			load[b]++
		}
	}
	weight := func(c chain) (sum int) {
		for _, a := range c {
			for _, b := range a.Brokers {
				sum += load[b] * load[b]
			}
		}
		return sum
	}
	slices.SortStableFunc(chains, func(x, y chain) int { return cmp.Compare(weight(y), weight(x)) })
	return chains
}

// runStep runs a step's actions side by side, but one at a time at each broker.
// After a [failure] it issues no more, and waits for those under way.
func (d *deployer) runStep(ctx context.Context, actions []layout.Action) (err error) {
	// What an earlier deployer has issued comes first, since it has its brokers already.
	if err := d.followAll(ctx, actions); err != nil {
		return err
	}
	for _, a := range actions {
		if a.Status == layout.Error {
			return failed(a, a.Error)
		}
	}

	type ending struct {
		chain chain
		took  time.Duration
		err   error
	}
	endings, busy, running := make(chan ending), map[string]bool{}, 0
	for waiting := chainsOf(actions); ; {
		waiting = slices.DeleteFunc(waiting, func(c chain) bool {
			if err != nil || running == atOnce || slices.ContainsFunc(c[0].Brokers, func(b string) bool { return busy[b] }) {
				return false
			}
			for _, b := range c[0].Brokers {
				busy[b] = true
			}
			running++
			go func() {
				start := time.Now()
				err := d.carry(ctx, c[0])
				endings <- ending{c, time.Since(start), err}
			}()
			return true
		})
		if running == 0 {
			return err
		}
		e := <-endings
		running--
		for _, b := range e.chain[0].Brokers {
			delete(busy, b)
		}
		// Any other error outranks a failure, since it may have left an action undecided.
		if _, onlyFailed := errors.AsType[failure](e.err); err == nil || e.err != nil && !onlyFailed {
			err = e.err
		}
		if e.err == nil && d.OnAction != nil && e.chain[0].Status == layout.Pending {
			d.OnAction(e.chain[0].Action, e.took)
		}
		if len(e.chain) > 1 {
			waiting = slices.Insert(waiting, 0, e.chain[1:])
		}
	}
}

// settle waits until no action of an unfinished plan is under way.
func (d *deployer) settle(ctx context.Context) error {
	if d.plan.Status != layout.Running {
		return nil
	}
	actions, err := d.load(ctx, d.plan.Done+1)
	if err != nil {
		return err
	}
	return d.followAll(ctx, actions)
}

// followAll waits until each of the actions that has been issued is decided, and updates it.
func (d *deployer) followAll(ctx context.Context, actions []layout.Action) error {
	deadline := time.Now().Add(d.Timeout)
	return layout.Each(ctx, len(actions), func(ctx context.Context, i int) (err error) {
		if actions[i].Status == layout.Running {
			actions[i], err = d.follow(ctx, actions[i].ID, deadline)
		}
		return err
	})
}
