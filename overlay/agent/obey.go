package agent

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/ipplan/ipplan/overlay/internal/layout"
)

// obey carries each command through, in a goroutine of the group.
func (a *agent) obey(ctx context.Context, group *errgroup.Group) error {
	_, err := layout.Await(ctx, a.tree, layout.BrokerPath(a.id), func(list layout.Commands) bool {
		a.mu.Lock()
		defer a.mu.Unlock()
		maps.DeleteFunc(a.commands, func(id string, _ layout.State) bool { return !list.Has(id) })
		for _, command := range list.Changes {
			if a.commands[command.ID] != "" {
				continue
			}
			a.commands[command.ID] = layout.Running
			group.Go(func() error {
				happened, err := a.decide(ctx, command)
				if err != nil {
					return err
				}
				a.Logger.Info("change finished", "actions", command.String(), "happened", happened)
				a.recordOutcome(command.ID, happened)
				return a.publish(ctx, true)
			})
		}
		return false
	})
	return err
}

// recordOutcome notes how a command has ended.
func (a *agent) recordOutcome(id string, happened bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.commands[id] = layout.Error
	if happened {
		a.commands[id] = layout.Successful
	}
}

// decide takes the host through a change, to the outcome that the store gives.
func (a *agent) decide(ctx context.Context, command layout.Command) (happened bool, _ error) {
	if !a.presence.Parallel { // the deployer knows, unless this broker has just taken a parallel one's place
		if len(command.Actions) > 1 {
			return false, a.tree.Abort(ctx, command.ID, fmt.Sprintf("broker %q does one shift at a time", a.id))
		}
		a.alone.Lock()
		defer a.alone.Unlock()
	}
	timeout := time.Duration(command.Timeout) * time.Millisecond
	timely, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	if err := a.prepare(timely, command); err != nil {
		// Without this vote the change cannot happen, so the host need not wait for the store.
		a.host.Finish(command.Change, false)
		if errors.Is(err, context.DeadlineExceeded) {
			err = fmt.Errorf("the others did not answer within %s", timeout)
		}
		return false, a.tree.Abort(ctx, command.ID, fmt.Sprintf("broker %q: %v", a.id, err))
	}
	err := a.tree.Vote(timely, command.ID, a.id, a.presence.Run)
	if err == nil {
		happened, err = a.tree.Outcome(timely, command.ID, a.id)
	}
	if err != nil {
		// The vote may have counted, so only the store can tell, however long that takes.
		reason := fmt.Sprintf("broker %q: no decision within %s", a.id, timeout)
		if timely.Err() == nil {
			reason = fmt.Sprintf("broker %q: %v", a.id, err)
		}
		if err := a.tree.Abort(ctx, command.ID, reason); err != nil {
			return false, err
		}
		if happened, err = a.tree.Outcome(ctx, command.ID, a.id); err != nil {
			return false, err
		}
	}
	a.host.Finish(command.Change, happened)
	return happened, nil
}

// prepare is the host's Prepare, cut short if the change is aborted meanwhile.
func (a *agent) prepare(ctx context.Context, command layout.Command) error {
	ctx, cancel := context.WithCancel(ctx)
	watched := make(chan struct{})
	go func() {
		defer close(watched)
		if _, err := a.tree.Outcome(ctx, command.ID, a.id); err == nil {
			cancel()
		}
	}()
	err := a.host.Prepare(ctx, command.Change)
	cancel()
	<-watched
	return err
}
