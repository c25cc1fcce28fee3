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

// linkGrace is how long a change, or a new broker's first client, waits for a link to come up.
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

// Parallel implements [agent.Host].
func (*Broker) Parallel() bool { return true }

// Prepare implements [agent.Host].
func (b *Broker) Prepare(ctx context.Context, change overlay.Change) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	if err := b.node.Check(change); err != nil {
		return err
	}
	briefly, cancel := context.WithTimeout(ctx, linkGrace)
	defer cancel()
	_ = b.await(briefly, func() bool { // Begin names a link that stays down
		return !slices.ContainsFunc(routing.Needs(change, b.id), func(peer string) bool { return slices.Contains(b.node.Down(), peer) })
	})
	begun, err := b.node.Begin(change)
	b.wake()
	if err != nil {
		return err
	}
	if peer := routing.Dials(change, b.id); peer != "" {
		b.mu.Unlock()
		err = b.dial(ctx, peer, change.ID)
		b.mu.Lock()
		if err != nil {
			return fmt.Errorf("connecting to %q: %w", peer, err)
		}
	}
	waitErr := b.await(ctx, func() (prepared bool) {
		prepared, err = begun.Prepared()
		return prepared || err != nil
	})
	return cmp.Or(err, waitErr)
}

// Finish implements [agent.Host].
func (b *Broker) Finish(change overlay.Change, commit bool) {
	b.event(func() { b.node.Finish(change.ID, commit) })
}

// Report implements [agent.Host].
func (b *Broker) Report() overlay.Report {
	b.mu.Lock()
	defer b.mu.Unlock()
	report := b.node.Report()
	report.Received = maps.Clone(report.Received)
	return report
}
