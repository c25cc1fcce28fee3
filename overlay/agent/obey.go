package agent

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

// obey carries each command through.
func (a *agent) obey(ctx context.Context) error {
	for {
		command, err := layout.Await(ctx, a.tree, layout.BrokerPath(a.id), func(c layout.Command) bool { return c.ID != a.seen })
		if err != nil {
			return err
		}
		happened, err := a.decide(ctx, command)
		if err != nil {
			return err
		}
		a.Logger.Info("action finished", "action", command.String(), "happened", happened)
		if err := a.confirm(ctx, command.ID, happened); err != nil {
			return err
		}
	}
}

// decide takes the host through an action, to the outcome that the store gives.
func (a *agent) decide(ctx context.Context, command layout.Command) (happened bool, _ error) {
	timeout := time.Duration(command.Timeout) * time.Millisecond
	timely, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	if err := a.prepare(timely, command); err != nil {
		// Without this vote the action cannot happen, so the host need not wait for the store.
		a.host.Finish(command.Action, false)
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
	a.host.Finish(command.Action, happened)
	return happened, nil
}

// prepare is the host's Prepare, cut short if the action is aborted meanwhile.
func (a *agent) prepare(ctx context.Context, command layout.Command) error {
	ctx, cancel := context.WithCancel(ctx)
	watched := make(chan struct{})
	go func() {
		defer close(watched)
		if _, err := a.tree.Outcome(ctx, command.ID, a.id); err == nil {
			cancel()
		}
	}()
	err := a.host.Prepare(ctx, command.Action)
	cancel()
	<-watched
	return err
}

// confirm tells the deployer that the broker is through with a command.
func (a *agent) confirm(ctx context.Context, id string, happened bool) error {
	a.seen = id
	status := layout.Status{ID: id, Status: layout.Error}
	if happened {
		status.Status = layout.Successful
	}
	return a.reportWith(ctx, layout.Write(store.Set, layout.StatusPath(a.id), status, store.Any))
}
