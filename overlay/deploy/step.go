package deploy

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

// runStep runs a step's actions side by side, as far as their brokers can.
// After a [failure] it issues no more, and waits for those under way.
func (d *deployer) runStep(ctx context.Context, actions []layout.Action) error {
	if err := d.takeOver(ctx, actions); err != nil {
		return err
	}
	parallel, err := d.parallel(ctx, brokersOf(actions))
	if err != nil {
		return err
	}
	type ending struct {
		chain chain
		took  time.Duration
		err   error
	}
	for s, endings := newSchedule(actions, parallel), make(chan ending); ; {
		if err != nil {
			s.waiting = nil
		}
		for _, c := range s.begin() {
			go func() {
				start := time.Now()
				err := d.carry(ctx, c[0])
				endings <- ending{c, time.Since(start), err}
			}()
		}
		if s.running == 0 {
			return err
		}
		e := <-endings
		s.end(e.chain)
		// Any other error outranks a failure, since it may have left a change undecided.
		if _, onlyFailed := errors.AsType[failure](e.err); err == nil || e.err != nil && !onlyFailed {
			err = e.err
		}
		for _, a := range e.chain[0].AsChange().Actions {
			if e.err == nil && d.OnAction != nil {
				d.OnAction(a, e.took)
			}
		}
	}
}

// takeOver sees through what an earlier deployer has issued of a step.
func (d *deployer) takeOver(ctx context.Context, actions []layout.Action) error {
	if err := d.followAll(ctx, actions); err != nil {
		return err
	}
	issued := slices.DeleteFunc(slices.Clone(actions), func(a layout.Action) bool { return a.Status == layout.Pending })
	for _, a := range issued {
		if a.Status == layout.Error {
			return failed(a, a.Error)
		}
	}
	late, err := d.unready(ctx, brokersOf(issued), readiness{idle: true})
	if err == nil && len(late) > 0 {
		return failure(d.noAnswer(late))
	}
	return err
}

// brokersOf returns those that take part in some actions, sorted.
func brokersOf(actions []layout.Action) (names []string) {
	for _, a := range actions {
		names = append(names, a.Brokers...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// parallel says which brokers can be in several shifts at a time.
func (d *deployer) parallel(ctx context.Context, brokers []string) (map[string]bool, error) {
	present := make([]layout.Presence, len(brokers))
	err := layout.Each(ctx, len(brokers), func(ctx context.Context, i int) error {
		if _, err := d.tree.Get(ctx, layout.PresencePath(brokers[i]), &present[i]); !errors.Is(err, store.ErrNotFound) {
			return err
		}
		return nil
	})
	parallel := make(map[string]bool, len(brokers))
	for i, b := range brokers {
		parallel[b] = present[i].Parallel
	}
	return parallel, err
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
			actions[i], err = d.follow(ctx, actions[i].ID, actions[i].Change, deadline)
		}
		return err
	})
}
