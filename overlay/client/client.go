// Package client publishes and subscribes at a reference broker.
package client

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/ipplan/ipplan/overlay/internal/filter"
	"github.com/ipplan/ipplan/overlay/internal/wire"
)

// MaxPublication is the largest publication, in bytes.
const MaxPublication = wire.MaxPublication

// ErrInput reports a filter or a publication that is not well formed.
var ErrInput = errors.New("bad input")

type inputError struct{ error }

func (inputError) Is(target error) bool { return target == ErrInput }

// Options steer a connection.
type Options struct {
	// TLS is for a broker that needs it: the client's certificate, and the authority in RootCAs.
	TLS *tls.Config
}

func brokerError(address string, err error) error {
	if errors.Is(err, io.EOF) {
		return fmt.Errorf("broker %s: the connection has ended", address)
	}
	return fmt.Errorf("broker %s: %w", address, err)
}

// Subscription is a stream of the publications that match a filter.
type Subscription struct {
	address string
	session *wire.Session
}

// Subscribe returns once every broker that can be reached knows the filter, so
// the subscription gets all that is published from then on. The context is
// only for connecting.
func Subscribe(ctx context.Context, address, text string, options Options) (*Subscription, error) {
	if _, err := filter.Parse(text); err != nil {
		return nil, inputError{err}
	}
	session, err := wire.Open(ctx, address, options.TLS, nil, wire.Message{Kind: wire.HelloSubscriber, Text: text})
	if err != nil {
		return nil, brokerError(address, err)
	}
	return &Subscription{address, session}, nil
}

// Next waits for a publication: a JSON object, on one line. A subscriber that
// calls it too seldom is dropped, and gets an error after an unbroken run of publications.
func (s *Subscription) Next() ([]byte, error) {
	m, err := s.session.Next()
	if err != nil {
		return nil, brokerError(s.address, err)
	}
	return m.Data, nil
}

// Close ends the subscription, and any call of Next.
func (s *Subscription) Close() { _ = wire.Underlying(s.session.Conn).Close() }

// Publisher sends publications, which each subscriber gets in their order.
// Only Close may be called beside its other methods.
type Publisher struct {
	address string
	session *wire.Session
	flushed chan struct{}
	ended   chan struct{}
	reason  error // set before ended is closed
}

// Dial connects a publisher. The context is only for connecting.
func Dial(ctx context.Context, address string, options Options) (*Publisher, error) {
	session, err := wire.Open(ctx, address, options.TLS, nil, wire.Message{Kind: wire.HelloPublisher})
	if err != nil {
		return nil, brokerError(address, err)
	}
	p := &Publisher{
		address: address, session: session,
		flushed: make(chan struct{}, 1), ended: make(chan struct{}),
	}
	go p.listen()
	return p, nil
}

func (p *Publisher) listen() {
	defer close(p.ended)
	for {
		if _, err := p.session.Next(); err != nil {
			p.reason = brokerError(p.address, err)
			_ = wire.Underlying(p.session.Conn).Close()
			return
		}
		select {
		case p.flushed <- struct{}{}:
		default:
		}
	}
}

// Publish sends a JSON object. It waits while the overlay is congested. After
// an error that matches [ErrInput], the publisher can still be used.
func (p *Publisher) Publish(object []byte) error {
	if _, err := filter.Read(object); err != nil {
		return inputError{err}
	}
	var compact bytes.Buffer
	_ = json.Compact(&compact, object) // it has just been read
	if compact.Len() > MaxPublication {
		return inputError{fmt.Errorf("a publication may have %d bytes, and this has %d", MaxPublication, compact.Len())}
	}
	return p.send(wire.Message{Kind: wire.Publish, Data: compact.Bytes()})
}

func (p *Publisher) send(m wire.Message) error {
	if _, err := p.session.Conn.Write(m.Append(nil)); err != nil {
		<-p.ended
		return p.reason
	}
	return nil
}

// Flush waits until the broker has accepted all publications so far.
func (p *Publisher) Flush() error {
	if err := p.send(wire.Message{Kind: wire.Flush}); err != nil {
		return err
	}
	select {
	case <-p.flushed:
		return nil
	case <-p.ended:
		return p.reason
	}
}

// Close ends the connection. What has not been flushed may be lost.
func (p *Publisher) Close() {
	_ = wire.Underlying(p.session.Conn).Close()
	<-p.ended
}
