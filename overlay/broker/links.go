package broker

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"slices"
	"time"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/wire"
)

// Of two neighbours, the one whose name sorts first dials. It tries this often.
const (
	firstRetry = 20 * time.Millisecond
	lastRetry  = 500 * time.Millisecond
)

// proof shows that its sender knows the key of the broker that was dialled.
// That is in the store alone, so a client cannot pass for a broker.
func proof(key string, kind wire.Kind, dialler string, g wire.Greeting) []byte {
	mac := hmac.New(sha256.New, []byte(key))
	fmt.Fprintf(mac, "%d %q %q %q", kind, dialler, g.Change, g.Nonce)
	return mac.Sum(nil)
}

// redial dials a neighbour for as long as its link is down.
func (b *Broker) redial(peer string) {
	for wait := firstRetry; ; wait = min(2*wait, lastRetry) {
		err := b.dial(b.ctx, peer, "")
		if err != nil && wait < lastRetry && 2*wait >= lastRetry && b.ctx.Err() == nil {
			b.options.Logger.Warn("no link yet; still trying", "peer", peer, "reason", err)
		}
		select {
		case <-time.After(wait):
		case <-b.ctx.Done():
			return
		}
		b.mu.Lock()
		down := slices.Contains(b.node.Down(), peer)
		if !down {
			delete(b.dialing, peer)
		}
		b.mu.Unlock()
		if !down {
			return
		}
	}
}

// locate asks the directory for a broker. Failing that it takes the last
// answer, so that a link can come back while the store is down.
func (b *Broker) locate(ctx context.Context, peer string) (overlay.Contact, error) {
	ctx, cancel := context.WithTimeout(ctx, linkGrace)
	defer cancel()
	contact, err := b.directory(ctx, peer)
	b.mu.Lock()
	defer b.mu.Unlock()
	if err == nil {
		b.known[peer] = contact
	} else if last, ok := b.known[peer]; ok {
		return last, nil
	}
	return contact, err
}

// dial opens a link, for a change or for none.
func (b *Broker) dial(ctx context.Context, peer, change string) error {
	ctx, cancel := context.WithTimeout(ctx, wire.Patience)
	defer cancel()
	contact, err := b.locate(ctx, peer)
	if err != nil {
		return err
	}
	var dial func(context.Context) (net.Conn, error)
	if b.options.Dial != nil {
		dial = func(ctx context.Context) (net.Conn, error) { return b.options.Dial(ctx, peer, contact.Address) }
	}
	greeting := wire.Greeting{Change: change, Nonce: rand.Text()}
	greeting.Proof = proof(contact.Key, wire.HelloBroker, b.id, greeting)
	data, _ := json.Marshal(greeting) // it holds nothing that can fail
	s, err := wire.Open(ctx, contact.Address, b.options.TLS, dial, wire.Message{Kind: wire.HelloBroker, Text: b.id, Data: data})
	if err != nil {
		return err
	}
	b.event(func() {
		err = errors.Join(b.ctx.Err(), b.node.Admits(peer, change))
		if !hmac.Equal(s.Welcome.Data, proof(contact.Key, wire.Welcome, b.id, greeting)) {
			err = fmt.Errorf("what answers at %s is not broker %q", contact.Address, peer)
		}
		if err != nil {
			_ = wire.Underlying(s.Conn).Close()
			return
		}
		c := b.open(s.Conn, s.Reader)
		c.link = true
		b.node.Connect(peer, change, c)
		b.running.Go(func() {
			defer c.end()
			b.serveLink(c, peer)
		})
	})
	return err
}

// greetBroker answers another broker's hello, and serves the link.
func (b *Broker) greetBroker(c *conn, hello wire.Message) error {
	var greeting wire.Greeting
	peer := hello.Text
	if err := json.Unmarshal(hello.Data, &greeting); err != nil || !hmac.Equal(greeting.Proof, proof(b.contact.Key, wire.HelloBroker, peer, greeting)) {
		return errors.New("only a broker of this overlay may open a link")
	}
	var err error
	b.event(func() {
		if err = b.node.Admits(peer, greeting.Change); err == nil {
			c.link = true
			c.Send(wire.Message{Kind: wire.Welcome, Data: proof(b.contact.Key, wire.Welcome, peer, greeting)})
			b.node.Connect(peer, greeting.Change, c)
		}
	})
	if err == nil {
		b.serveLink(c, peer)
	}
	return err
}

func (b *Broker) serveLink(c *conn, peer string) {
	b.options.Logger.Info("link up", "peer", peer)
	for {
		m, err := c.read(wire.Patience)
		if err == nil {
			b.mu.Lock()
			err = b.feed(c, func() error {
				err := b.node.Receive(c, m)
				if m.Kind.Steers() {
					b.wake()
				}
				return err
			})
		}
		if err != nil {
			c.cut()
			if b.ctx.Err() == nil {
				b.options.Logger.Info("link closed", "peer", peer, "reason", err)
			}
			return
		}
	}
}
