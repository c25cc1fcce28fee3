package broker

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/agent"
	"github.com/ipplan/ipplan/overlay/internal/routing"
)

// linkGrace is how long an action, or a new broker's first client, waits for a link to come up.
const linkGrace = 2 * time.Second

// Contact implements [agent.Host].
func (b *Broker) Contact() overlay.Contact { return b.contact }

// Start implements [agent.Host].
func (b *Broker) Start(place overlay.Place, directory agent.Directory) {
	b.event(func() {
		b.directory = directory
		b.node.Start(place)
	})
}

// Prepare implements [agent.Host].
func (b *Broker) Prepare(ctx context.Context, action overlay.Action) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	if err := b.node.Check(action); err != nil {
		return err
	}
	briefly, cancel := context.WithTimeout(ctx, linkGrace)
	defer cancel()
	_ = b.await(briefly, func() bool { // Begin names a link that stays down
		return !slices.ContainsFunc(action.Needs(b.id), func(peer string) bool { return slices.Contains(b.node.Down(), peer) })
	})
	err := b.node.Begin(action)
	if b.wake(); err != nil {
		return err
	}
	if peer := routing.Dials(action, b.id); peer != "" {
		b.mu.Unlock()
		err = b.dial(ctx, peer, action.ID)
		if b.mu.Lock(); err != nil {
			return fmt.Errorf("connecting to %q: %w", peer, err)
		}
	}
	waitErr := b.await(ctx, func() (prepared bool) {
		prepared, err = b.node.Prepared()
		return prepared || err != nil
	})
	return cmp.Or(err, waitErr)
}

// Finish implements [agent.Host].
func (b *Broker) Finish(action overlay.Action, commit bool) {
	b.event(func() { b.node.Finish(action.ID, commit) })
}

// Report implements [agent.Host].
func (b *Broker) Report() overlay.Report {
	b.mu.Lock()
	defer b.mu.Unlock()
	report := b.node.Report()
	report.Received = maps.Clone(report.Received)
	return report
}
