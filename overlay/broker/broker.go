// Package broker is the reference broker: content-based publish/subscribe over
// TCP, on a tree whose links can be shifted without losing a message. A [Broker]
// is a host for package agent, and package client talks to it.
//
// The decisions are made in a state machine without a network. This package
// gives it connections: one goroutine reads each and one writes, and every
// queue between them is bounded.
package broker

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/agent"
	"github.com/ipplan/ipplan/overlay/internal/routing"
)

// Options steer [Listen].
type Options struct {
	// Address is where to listen; "" is a free port on loopback.
	Address string
	// Advertise is the address that other brokers dial, if it is another.
	Advertise string
	// TLS, if set, is for every connection, in and out. It needs a certificate,
	// and the authority that signs all others in RootCAs.
	TLS *tls.Config
	// Insecure allows an address beyond loopback without TLS.
	Insecure bool

	// QueueBytes bounds what waits for one connection, or for the outcomes
	// of changes; 0 is 8 MiB. Past it, a subscriber is dropped and publishers wait.
	QueueBytes int
	// MaxConnections bounds the clients; 0 is 10,000.
	MaxConnections int

	// Dial, if set, opens the TCP connections to other brokers.
	Dial func(ctx context.Context, peer, address string) (net.Conn, error)
	// OnFinish, if set, is told how many publications each change has held. It must not block.
	OnFinish func(change overlay.Change, committed bool, held int)
	// Logger may be nil.
	Logger *slog.Logger
}

// ErrExposed reports an address that anyone on the network could use.
var ErrExposed = errors.New("an address beyond loopback needs mutual TLS")

// Broker is a running broker.
type Broker struct {
	options  Options
	id       string
	contact  overlay.Contact
	listener net.Listener

	ctx     context.Context
	stop    context.CancelFunc
	running sync.WaitGroup

	mu        sync.Mutex
	node      *routing.Node
	directory agent.Directory // nil until the start
	joined    time.Time       // when the broker became a member
	clients   int
	dialing   map[string]bool
	known     map[string]overlay.Contact
	// changed is closed, and replaced, when something but a publication has happened.
	changed chan struct{}
	// congested gathers the links that the event at hand has filled.
	congested []*conn
}

var _ agent.Host = (*Broker)(nil)

// maxName keeps a publication, which carries its broker's name, within a frame.
const maxName = 4096

// Listen starts a broker, which serves clients once its agent has given it a place.
func Listen(id string, options Options) (*Broker, error) {
	if id == "" || len(id) > maxName {
		return nil, fmt.Errorf("a broker's name must have 1 to %d bytes", maxName)
	}
	options.QueueBytes, options.MaxConnections = cmp.Or(options.QueueBytes, 8<<20), cmp.Or(options.MaxConnections, 10_000)
	options.Logger = cmp.Or(options.Logger, slog.New(slog.DiscardHandler))
	listener, err := options.listen()
	if err != nil {
		return nil, err
	}
	b := &Broker{
		options: options, id: id, listener: listener,
		contact: overlay.Contact{Address: cmp.Or(options.Advertise, listener.Addr().String()), Key: rand.Text()},
		node:    routing.New(id), dialing: map[string]bool{}, known: map[string]overlay.Contact{}, changed: make(chan struct{}),
	}
	b.ctx, b.stop = context.WithCancel(context.Background())
	b.node.OnFinish = options.OnFinish
	b.running.Go(b.accept)
	return b, nil
}

func (o *Options) listen() (net.Listener, error) {
	address, err := net.ResolveTCPAddr("tcp", cmp.Or(o.Address, "127.0.0.1:0"))
	if err != nil {
		return nil, err
	}
	if _, _, err := net.SplitHostPort(o.Advertise); err != nil && o.Advertise != "" {
		return nil, fmt.Errorf("the address to advertise: %w", err)
	}
	switch {
	case o.TLS == nil && !o.Insecure && !address.IP.IsLoopback():
		return nil, fmt.Errorf("%s: %w", o.Address, ErrExposed)
	case o.TLS != nil && (o.TLS.RootCAs == nil || len(o.TLS.Certificates) == 0):
		return nil, errors.New("mutual TLS needs a certificate and an authority")
	case o.Advertise == "" && (address.IP == nil || address.IP.IsUnspecified()):
		return nil, fmt.Errorf("other brokers cannot dial %s; give an address to advertise", o.Address)
	}
	listener, err := net.ListenTCP("tcp", address)
	if err != nil {
		return nil, err
	}
	if host, _, _ := net.SplitHostPort(o.Address); o.Advertise == "" && host != "" { // a certificate may name the host
		_, port, _ := net.SplitHostPort(listener.Addr().String())
		o.Advertise = net.JoinHostPort(host, port)
	}
	if o.TLS == nil {
		return listener, nil
	}
	server := o.TLS.Clone()
	server.ClientAuth, server.ClientCAs = tls.RequireAndVerifyClientCert, o.TLS.RootCAs
	return tls.NewListener(listener, server), nil
}

// Address returns where the broker listens.
func (b *Broker) Address() string { return b.listener.Addr().String() }

// Close stops the broker at once, as a crash would, and waits for its goroutines.
func (b *Broker) Close() {
	b.mu.Lock()
	b.stop() // under the lock, so that no goroutine starts after the wait has begun
	b.mu.Unlock()
	_ = b.listener.Close()
	b.running.Wait()
}

// event runs a change to the node, and wakes whoever waits for one.
func (b *Broker) event(change func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	change()
	b.wake()
}

// wake follows a change to the node. The caller holds the lock.
func (b *Broker) wake() {
	if !b.node.Member() {
		b.joined = time.Time{}
	} else if b.joined.IsZero() {
		b.joined = time.Now()
	}
	for _, peer := range b.node.Down() {
		if b.id < peer && !b.dialing[peer] && b.ctx.Err() == nil {
			b.dialing[peer] = true
			b.running.Go(func() { b.redial(peer) })
		}
	}
	close(b.changed)
	b.changed = make(chan struct{})
}

// await waits until a test of the broker's state passes. The caller holds the lock, as does the test.
func (b *Broker) await(ctx context.Context, test func() bool) error {
	for !test() {
		changed := b.changed
		b.mu.Unlock()
		select {
		case <-changed:
		case <-ctx.Done():
		case <-b.ctx.Done():
		}
		b.mu.Lock()
		if err := cmp.Or(ctx.Err(), b.ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}
