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

// readiness is what a broker is waited for.
type readiness struct {
	running bool
	idle    bool   // it is through with all commands
	through string // or with this one
}

// awaitBrokers keeps a plan from starting that could not finish.
func (d *deployer) awaitBrokers(ctx context.Context, brokers []string) error {
	late, err := d.unready(ctx, brokers, readiness{running: true, idle: true})
	if err == nil && len(late) > 0 {
		return fmt.Errorf("%w before its first step: %s", ErrAborted, d.noAnswer(late))
	}
	return err
}

// unready waits for brokers, and returns those that are not ready when the time is up.
func (d *deployer) unready(ctx context.Context, brokers []string, want readiness) (late []string, _ error) {
	deadline, ready := time.Now().Add(d.Timeout), make([]bool, len(brokers))
	err := layout.Each(ctx, len(brokers), func(ctx context.Context, i int) (err error) {
		for {
			var changed <-chan struct{}
			if ready[i], changed, err = d.isReady(ctx, brokers[i], want); ready[i] || err != nil || time.Now().After(deadline) {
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

func (d *deployer) isReady(ctx context.Context, broker string, want readiness) (ready bool, changed <-chan struct{}, err error) {
	var open layout.Commands
	if want.running {
		_, err = d.tree.Get(ctx, layout.PresencePath(broker), &layout.Presence{})
	}
	if err == nil && (want.idle || want.through != "") {
		open, _, changed, err = d.open(ctx, broker)
	}
	if errors.Is(err, store.ErrNotFound) {
		return false, nil, nil
	}
	return err == nil && !open.Has(want.through) && (!want.idle || len(open.Changes) == 0), changed, err
}

// open returns the commands that a broker is not through with, the version of
// their list, and a watch of its status.
func (d *deployer) open(ctx context.Context, broker string) (open layout.Commands, version int32, changed <-chan struct{}, _ error) {
	var status layout.Status
	_, changed, err := d.tree.Watch(ctx, layout.StatusPath(broker), &status)
	if err != nil {
		return open, 0, nil, err
	}
	node, err := d.tree.Get(ctx, layout.BrokerPath(broker), &open)
	open.Changes = slices.DeleteFunc(open.Changes, func(c layout.Command) bool { return status.Done[c.ID].Final() })
	return open, node.Version, changed, err
}

func (d *deployer) noAnswer(brokers []string) string {
	return fmt.Sprintf("no answer from %s within %s", describeBrokers(brokers), d.Timeout)
}

// describeBrokers names some brokers.
func describeBrokers(brokers []string) string {
	const most = 5
	text := "broker "
	if len(brokers) > 1 {
		text = "brokers "
	}
	var quoted []string
	for _, b := range brokers[:min(most, len(brokers))] {
		quoted = append(quoted, fmt.Sprintf("%q", b))
	}
	text += strings.Join(quoted, ", ")
	if len(brokers) > most {
		text += fmt.Sprintf(" and %d more", len(brokers)-most)
	}
	return text
}
