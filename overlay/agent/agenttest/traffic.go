package agenttest

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"sync"
	"time"

	"github.com/ipplan/ipplan/overlay/internal/layout"
)

// traffic is numbered messages from every broker to every broker.
type traffic struct {
	mu      sync.Mutex
	clients map[string]*client
	fault   error
}

type client struct {
	sent int
	// owed is the number of the message that it needs next from each publisher,
	// and last that of the one that it had before.
	owed, last map[string]int
	retired    bool
	stop       func()
}

type message struct {
	From   string `json:"from"`
	Number int    `json:"number"`
}

func (t *traffic) join(name string, b Broker) error {
	c := &client{owed: map[string]int{}, last: map[string]int{}}
	// Nothing is owed until the subscription stands, but what comes must be in order.
	if err := b.Subscribe(func(data []byte) { t.receive(name, c, data) }); err != nil {
		return fmt.Errorf("subscribing at %q: %w", name, err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	c.stop = func() {
		cancel()
		<-done
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.clients == nil {
		t.clients = map[string]*client{}
	}
	t.clients[name] = c
	for from, other := range t.clients {
		c.owed[from], other.owed[name] = max(other.sent, c.last[from])+1, 1
	}
	go func() {
		defer close(done)
		for {
			if err := layout.Sleep(ctx, time.Millisecond); err != nil {
				return
			}
			t.mu.Lock()
			c.sent++
			data, _ := json.Marshal(message{name, c.sent}) // it holds nothing that can fail
			t.mu.Unlock()
			if err := b.Publish(data); err != nil {
				t.mu.Lock()
				t.fail("publishing at %q: %v", name, err)
				t.mu.Unlock()
				return
			}
		}
	}()
	return nil
}

func (t *traffic) fail(format string, args ...any) {
	t.fault = cmp.Or(t.fault, fmt.Errorf(format, args...))
}

func (t *traffic) receive(name string, c *client, data []byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	var m message
	err := json.Unmarshal(data, &m)
	switch owed := c.owed[m.From]; {
	case c.retired:
	case err != nil:
		t.fail("%q got %q, which nobody has published", name, data)
	case m.Number <= c.last[m.From]:
		t.fail("%q got message %d of %q after message %d", name, m.Number, m.From, c.last[m.From])
	case owed > 0 && m.Number > owed:
		t.fail("%q got message %d of %q, but not %d", name, m.Number, m.From, owed)
	case m.Number == owed:
		c.owed[m.From]++
	}
	c.last[m.From] = m.Number
}

// await waits until all that some publishers have sent has come to everyone.
func (t *traffic) await(ctx context.Context, patience time.Duration, wanted func(from string) bool) error {
	for giveUp := time.Now().Add(patience); ; {
		t.mu.Lock()
		fault, missing := t.fault, error(nil)
		for name, c := range t.clients {
			for from, owed := range c.owed {
				if !c.retired && wanted(from) && owed <= t.clients[from].sent {
					missing = fmt.Errorf("%q never got message %d of %q", name, owed, from)
				}
			}
		}
		t.mu.Unlock()
		if fault != nil || missing == nil || time.Now().After(giveUp) {
			return cmp.Or(fault, missing)
		}
		if err := layout.Sleep(ctx, 5*time.Millisecond); err != nil {
			return err
		}
	}
}

// retire ends the clients of a broker that is about to leave.
func (t *traffic) retire(ctx context.Context, name string, patience time.Duration) error {
	t.clients[name].stop()
	err := t.await(ctx, patience, func(from string) bool { return from == name })
	t.mu.Lock()
	defer t.mu.Unlock()
	t.clients[name].retired = true
	return err
}

func (t *traffic) stop() {
	for _, c := range t.clients {
		c.stop()
	}
}

// finish stops the publishers, and waits for their messages.
func (t *traffic) finish(ctx context.Context, patience time.Duration) error {
	t.stop()
	return t.await(ctx, patience, func(string) bool { return true })
}
