// Package cluster runs brokers and their agents within one process.
package cluster

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/ipplan/ipplan/overlay/agent"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

// Host is a broker that can be stopped.
type Host interface {
	agent.Host
	Close()
}

// Cluster is some running brokers. It is safe for concurrent use.
type Cluster[H Host] struct {
	// New starts a broker.
	New func(name string) (H, error)
	// Connect returns a session for a broker's agent, which is closed with the broker.
	Connect func(name string) store.Store
	Agent   agent.Options

	mu      sync.Mutex
	running map[string]*member[H]
	failure error
}

type member[H Host] struct {
	host H
	stop func()
}

// Start starts brokers.
func (c *Cluster[H]) Start(names ...string) error {
	for _, name := range names {
		host, err := c.New(name)
		if err != nil {
			return fmt.Errorf("starting broker %q: %w", name, err)
		}
		ctx, cancel := context.WithCancel(context.Background())
		session, done := c.Connect(name), make(chan struct{})
		go func() {
			defer close(done)
			if err := agent.Run(ctx, session, name, host, c.Agent); err != nil {
				c.mu.Lock()
				defer c.mu.Unlock()
				c.failure = fmt.Errorf("the agent of broker %q: %w", name, err)
			}
		}()
		c.mu.Lock()
		if c.running == nil {
			c.running = map[string]*member[H]{}
		}
		c.running[name] = &member[H]{host, func() {
			cancel()
			<-done
			host.Close()
			session.Close()
		}}
		c.mu.Unlock()
	}
	return nil
}

// Host returns a running broker.
func (c *Cluster[H]) Host(name string) H {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.running[name].host
}

// Stop ends a broker, whatever it is in the middle of.
func (c *Cluster[H]) Stop(name string) {
	c.mu.Lock()
	m := c.running[name]
	delete(c.running, name)
	c.mu.Unlock()
	if m != nil {
		m.stop()
	}
}

// Close ends all brokers.
func (c *Cluster[H]) Close() {
	c.mu.Lock()
	names := slices.Collect(maps.Keys(c.running))
	c.mu.Unlock()
	var stopping sync.WaitGroup
	for _, name := range names {
		stopping.Go(func() { c.Stop(name) })
	}
	stopping.Wait()
}

// Settle waits until the overlay is healthy, and returns its status.
func (c *Cluster[H]) Settle(ctx context.Context, s store.Store) (*deploy.Status, error) {
	for {
		status, err := deploy.ReadStatus(ctx, s)
		if err != nil || status.Healthy() {
			return status, err
		}
		c.mu.Lock()
		err = c.failure
		c.mu.Unlock()
		if err != nil {
			return nil, err
		}
		// A read that meets the deadline could not say what is wrong.
		if deadline, ok := ctx.Deadline(); ok && time.Until(deadline) < time.Second/2 {
			i := slices.IndexFunc(status.Brokers, func(b deploy.Broker) bool { return !b.Online || !slices.Equal(b.Connected, b.Neighbours) })
			b := status.Brokers[i]
			return nil, fmt.Errorf("broker %q should have links to %q, and reports %q", b.Name, b.Neighbours, b.Connected)
		}
		if err := layout.Sleep(ctx, 20*time.Millisecond); err != nil {
			return nil, err
		}
	}
}
