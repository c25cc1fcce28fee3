package broker

import (
	"bufio"
	"context"
	"crypto/rand"
	"crypto/tls"
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"github.com/ipplan/ipplan/overlay/internal/wire"
)

// spareConnections are for links, and for connections that have not said what they are.
const spareConnections = 1024

func (b *Broker) accept() {
	slots := make(chan struct{}, b.options.MaxConnections+spareConnections)
	for b.ctx.Err() == nil {
		socket, err := b.listener.Accept()
		if err != nil {
			if b.ctx.Err() == nil { // such as too many open files
				b.options.Logger.Warn("cannot accept a connection", "reason", err)
				time.Sleep(100 * time.Millisecond)
			}
			continue
		}
		select {
		case slots <- struct{}{}:
		default:
			_ = wire.Underlying(socket).Close()
			continue
		}
		b.running.Go(func() {
			defer func() { <-slots }()
			c := b.open(socket, bufio.NewReader(socket))
			defer c.end()
			if err := b.greet(c); err != nil {
				c.refuse(err)
			}
		})
	}
}

// greet serves a connection as its hello asks. An error is for the other side to hear.
func (b *Broker) greet(c *conn) error {
	_ = c.socket.SetReadDeadline(time.Now().Add(wire.Patience))
	if secure, ok := c.socket.(*tls.Conn); ok {
		if err := secure.Handshake(); err != nil {
			b.options.Logger.Warn("refused a connection", "address", c.socket.RemoteAddr(), "reason", err)
			return nil
		}
	}
	hello, err := wire.Read(c.reader)
	switch {
	case err != nil:
		return err
	case hello.Kind < wire.HelloPublisher || hello.Kind > wire.HelloBroker:
		return errors.New("a connection begins with a hello")
	case hello.Number != wire.Version:
		return fmt.Errorf("this broker speaks version %d of the protocol, not %d", wire.Version, hello.Number)
	case hello.Kind == wire.HelloBroker:
		return b.greetBroker(c, hello)
	}
	_ = c.socket.SetReadDeadline(time.Time{})
	if err := b.admit(); err != nil {
		return err
	}
	defer b.event(func() { b.clients-- })
	if hello.Kind == wire.HelloPublisher {
		return b.servePublisher(c)
	}
	return b.serveSubscriber(c, hello.Text)
}

var errOutside = errors.New("this broker is not in the overlay")

// admit takes a client. A broker that has just joined first lets its links
// bring their subscriptions, or the client's first publications would miss them.
func (b *Broker) admit() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	starting, cancel := context.WithTimeout(b.ctx, wire.Patience/2)
	defer cancel()
	if err := b.await(starting, func() bool { return b.directory != nil }); err != nil {
		return errors.New("this broker has not learnt its place from ZooKeeper yet")
	}
	syncing, cancel := context.WithDeadline(b.ctx, b.joined.Add(linkGrace))
	defer cancel()
	_ = b.await(syncing, b.node.Synced) // a neighbour may be down for good
	switch {
	case !b.node.Member():
		return errOutside
	case b.clients >= b.options.MaxConnections:
		return fmt.Errorf("this broker has its limit of %d clients", b.clients)
	}
	b.clients++
	return nil
}

func (b *Broker) servePublisher(c *conn) error {
	var joined time.Time // a broker that leaves and joins again is another, with other ways
	b.event(func() {
		joined = b.joined
		c.Send(wire.Message{Kind: wire.Welcome})
	})
	for accepted := uint64(0); ; {
		m, err := c.read(0)
		switch {
		case errors.Is(err, wire.ErrFrame):
			return err
		case err != nil:
			return nil
		case m.Kind == wire.Flush:
			b.event(func() { c.Send(wire.Message{Kind: wire.Flush, Number: accepted}) })
			continue
		case m.Kind != wire.Publish:
			return errors.New("a publisher may only publish")
		case len(m.Data) > wire.MaxPublication:
			return fmt.Errorf("a publication may have %d bytes", wire.MaxPublication)
		}
		b.mu.Lock()
		_ = b.await(b.ctx, func() bool { return b.node.Accepting() || !b.node.Member() })
		err = b.feed(c, func() error {
			if !b.node.Accepting() || !b.joined.Equal(joined) {
				return errOutside
			}
			return b.node.Publish(m.Data)
		})
		if err != nil {
			return fmt.Errorf("%w (after %d publications were accepted)", err, accepted)
		}
		accepted++
	}
}

func (b *Broker) serveSubscriber(c *conn, filter string) error {
	var id [8]byte
	_, _ = rand.Read(id[:]) // it never fails
	b.mu.Lock()
	err := b.feed(c, func() error {
		if !b.node.Member() {
			return errOutside
		}
		return b.node.Subscribe(c, binary.BigEndian.Uint64(id[:]), filter)
	})
	if err != nil {
		return err
	}
	if _, err := c.read(0); err == nil {
		return errors.New("a subscriber may only listen")
	}
	return nil
}
