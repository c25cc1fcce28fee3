package deploy

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

// failure is why a change, which has been decided, ends its plan.
type failure string

func (f failure) Error() string { return string(f) }

func failed(a layout.Action, reason string) failure {
	return failure(a.AsChange().String() + ": " + reason)
}

// carry takes a change, given as its first action, from pending to confirmed by its brokers.
func (d *deployer) carry(ctx context.Context, a layout.Action) error {
	brokers := a.AsChange().Brokers()
	late, err := d.unready(ctx, brokers, readiness{running: true})
	if err != nil {
		return err
	} else if len(late) > 0 {
		return failed(a, d.noAnswer(late))
	}
	if err := d.issue(ctx, a); err != nil {
		return err
	}
	// The brokers give up first, since they know better why.
	if a, err = d.follow(ctx, a.ID, a.ID, time.Now().Add(d.Timeout+d.Timeout/10)); err != nil {
		return err
	}
	if a.Status != layout.Successful {
		if silent := slices.DeleteFunc(brokers, func(b string) bool { return slices.Contains(a.Votes, b) }); len(a.Votes) > 0 && len(silent) > 0 {
			a.Error += " (" + describeBrokers(silent) + " had not voted)"
		}
		return failed(a, a.Error)
	}
	if late, err = d.unready(ctx, brokers, readiness{through: a.ID}); err == nil && len(late) > 0 {
		return failed(a, fmt.Sprintf("it has happened, but %s did not confirm it within %s", describeBrokers(late), d.Timeout))
	}
	return err
}

// issue marks a change's actions as running and commands its brokers, in one write.
func (d *deployer) issue(ctx context.Context, a layout.Action) error {
	a.Status, a.Change = layout.Running, a.ID
	command := layout.Command{Change: a.AsChange(), Timeout: d.Timeout.Milliseconds()}
	brokers := command.Brokers()
	return layout.Retry(ctx, func() error {
		var stored layout.Action
		node, err := d.tree.Get(ctx, layout.ActionPath(a.ID), &stored)
		if err != nil || stored.Status != layout.Pending {
			return err
		}
		ops := make([]store.Op, len(brokers))
		err = layout.Each(ctx, len(brokers), func(ctx context.Context, i int) error {
			open, version, _, err := d.open(ctx, brokers[i])
			open.Changes = append(open.Changes, command)
			ops[i] = layout.Write(store.Set, layout.BrokerPath(brokers[i]), open, version)
			return err
		})
		if err == nil {
			err = d.try(ctx, append(ops, a.Writes(node.Version)...)...)
		}
		if errors.Is(err, store.ErrConflict) {
			return layout.ErrAgain
		}
		return err
	})
}

// follow returns an action once its change is decided, which at the deadline it is.
func (d *deployer) follow(ctx context.Context, id, change string, deadline time.Time) (layout.Action, error) {
	decided := func(a layout.Action) bool { return a.Status.Final() }
	timely, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	a, err := layout.Await(timely, d.tree, layout.ActionPath(id), decided)
	if err == nil || timely.Err() == nil {
		return a, err
	}
	if err := d.tree.Abort(ctx, change, fmt.Sprintf("no decision within %s", d.Timeout)); err != nil {
		return a, err
	}
	return layout.Await(ctx, d.tree, layout.ActionPath(id), decided)
}
