package deploy

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

// failure is why an action, which has been decided, ends its plan.
type failure string

func (f failure) Error() string { return string(f) }

func failed(a layout.Action, reason string) failure { return failure(a.String() + ": " + reason) }

// carry takes an action from pending, or from successful, to confirmed by its brokers.
func (d *deployer) carry(ctx context.Context, a layout.Action) error {
	if a.Status == layout.Pending {
		late, err := d.unready(ctx, a.Brokers, true)
		if err != nil {
			return err
		}
		if len(late) > 0 {
			err = d.tree.Abort(ctx, a.ID, fmt.Sprintf("no answer from %s within %s", list(late), d.Timeout))
		} else {
			err = d.issue(ctx, a.ID)
		}
		if err != nil {
			return err
		}
		// The brokers give up first, since they know better why.
		if a, err = d.follow(ctx, a.ID, time.Now().Add(d.Timeout+d.Timeout/10)); err != nil {
			return err
		}
		if a.Status != layout.Successful {
			return failed(a, a.Error+silent(a))
		}
	}
	late, err := d.unready(ctx, a.Brokers, false)
	if err == nil && len(late) > 0 {
		return failed(a, fmt.Sprintf("it has happened, but %s did not confirm it within %s", list(late), d.Timeout))
	}
	return err
}

// silent names the brokers that have not voted, where others have.
func silent(a layout.Action) string {
	missing := slices.DeleteFunc(slices.Clone(a.Brokers), func(b string) bool { return slices.Contains(a.Votes, b) })
	if len(a.Votes) == 0 || len(missing) == 0 {
		return ""
	}
	return " (" + list(missing) + " had not voted)"
}

// issue marks an action as running and commands its brokers, in one write.
func (d *deployer) issue(ctx context.Context, id string) error {
	return layout.Retry(ctx, func() error {
		var a layout.Action
		node, err := d.tree.Get(ctx, layout.ActionPath(id), &a)
		if err != nil || a.Status != layout.Pending {
			return err
		}
		a.Status = layout.Running
		ops := []store.Op{layout.Write(store.Set, layout.ActionPath(id), a, node.Version)}
		for _, b := range a.Brokers {
			ops = append(ops, layout.Write(store.Set, layout.BrokerPath(b), layout.Command{Action: a.Action, Timeout: d.Timeout.Milliseconds()}, store.Any))
		}
		if err = d.try(ctx, ops...); errors.Is(err, store.ErrConflict) {
			return layout.ErrAgain
		}
		return err
	})
}

// follow returns an action once it is decided, which at the deadline it is.
func (d *deployer) follow(ctx context.Context, id string, deadline time.Time) (layout.Action, error) {
	decided := func(a layout.Action) bool { return a.Status.Final() }
	timely, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	a, err := layout.Await(timely, d.tree, layout.ActionPath(id), decided)
	if err == nil || timely.Err() == nil {
		return a, err
	}
	if err := d.tree.Abort(ctx, id, fmt.Sprintf("no decision within %s", d.Timeout)); err != nil {
		return a, err
	}
	return layout.Await(ctx, d.tree, layout.ActionPath(id), decided)
}

// awaitBrokers keeps a plan from starting that could not finish.
func (d *deployer) awaitBrokers(ctx context.Context, brokers []string) error {
	late, err := d.unready(ctx, brokers, true)
	if err == nil && len(late) > 0 {
		return fmt.Errorf("%w before its first step: no answer from %s within %s", ErrAborted, list(late), d.Timeout)
	}
	return err
}

// unready waits for brokers to be through with their last commands and, if asked,
// to be running. It returns those that are not when the time is up.
func (d *deployer) unready(ctx context.Context, brokers []string, running bool) (late []string, _ error) {
	deadline, ready := time.Now().Add(d.Timeout), make([]bool, len(brokers))
	err := layout.Each(ctx, len(brokers), func(ctx context.Context, i int) (err error) {
		for {
			var changed <-chan struct{}
			if ready[i], changed, err = d.isReady(ctx, brokers[i], running); ready[i] || err != nil || time.Now().After(deadline) {
				return err
			}
			select {
			case <-changed:
			case <-time.After(min(heartbeat, d.Timeout)):
			}
		}
	})
	for i, b := range brokers {
		if !ready[i] {
			late = append(late, b)
		}
	}
	return late, err
}

func (d *deployer) isReady(ctx context.Context, broker string, running bool) (ready bool, changed <-chan struct{}, err error) {
	var command layout.Command
	var status layout.Status
	if running {
		_, err = d.tree.Get(ctx, layout.PresencePath(broker), &layout.Presence{})
	}
	if err == nil {
		_, err = d.tree.Get(ctx, layout.BrokerPath(broker), &command)
	}
	if err == nil {
		_, changed, err = d.tree.Watch(ctx, layout.StatusPath(broker), &status)
	}
	if errors.Is(err, store.ErrNotFound) {
		return false, nil, nil
	}
	return err == nil && status.ID == command.ID, changed, err
}

// list names some brokers.
func list(brokers []string) string {
	const most = 5
	text := "broker "
	if len(brokers) > 1 {
		text = "brokers "
	}
	var quoted []string
	for _, b := range brokers[:min(most, len(brokers))] {
		quoted = append(quoted, fmt.Sprintf("%q", b))
	}
	if text += strings.Join(quoted, ", "); len(brokers) > most {
		text += fmt.Sprintf(" and %d more", len(brokers)-most)
	}
	return text
}
