package agenttest_test

import (
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/agent/agenttest"
	"github.com/ipplan/ipplan/overlay/broker"
	"github.com/ipplan/ipplan/overlay/client"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// reference is the reference broker, with its clients.
type reference struct {
	*broker.Broker
	publisher *client.Publisher
	listening sync.WaitGroup
}

func start(name string) (*reference, error) {
	b, err := broker.Listen(name, broker.Options{})
	return &reference{Broker: b}, err
}

func (r *reference) Publish(message []byte) (err error) {
	if r.publisher == nil {
		if r.publisher, err = client.Dial(context.Background(), r.Address(), client.Options{}); err != nil {
			return err
		}
	}
	return r.publisher.Publish(message)
}

func (r *reference) Subscribe(deliver func([]byte)) error {
	s, err := client.Subscribe(context.Background(), r.Address(), "*", client.Options{})
	if err != nil {
		return err
	}
	r.listening.Go(func() {
		defer s.Close()
		for message, err := s.Next(); err == nil; message, err = s.Next() {
			deliver(message)
		}
	})
	return nil
}

func (r *reference) Close() {
	if r.Broker.Close(); r.publisher != nil {
		r.publisher.Close()
	}
	r.listening.Wait()
}

func TestTheReferenceBrokerConforms(t *testing.T) {
	t.Parallel()
	for _, flaw := range []string{"", serial} {
		err := agenttest.Check(t.Context(), func(name string) (agenttest.Broker, error) {
			r, err := start(name)
			return &flawed{reference: r, flaw: flaw}, err
		}, agenttest.Options{Patience: time.Minute})
		if err != nil {
			t.Errorf("%s: %v", flaw, err)
		}
	}
}

// flawed is the reference broker with a fault.
type flawed struct {
	*reference
	flaw string
	busy atomic.Bool
}

const serial = "it does one action at a time, which is no fault"

func (f *flawed) Parallel() bool { return f.flaw != serial }

func (f *flawed) Prepare(ctx context.Context, a overlay.Change) error {
	if overlaps := f.busy.Swap(true); f.flaw == serial && (overlaps || len(a.Actions) > 1) {
		return errors.New("that is too much at once")
	}
	return f.reference.Prepare(ctx, a)
}

func (f *flawed) Finish(a overlay.Change, commit bool) {
	f.reference.Finish(a, commit && f.flaw != "it never commits")
	f.busy.Store(false)
}

func (f *flawed) Publish(message []byte) error {
	switch busy := f.busy.Load(); {
	case busy && f.flaw == "it drops what it should hold":
		return nil
	case busy && f.flaw == "it sends twice what it holds":
		_ = f.reference.Publish(message)
	}
	return f.reference.Publish(message)
}

func TestFlawsAreCaught(t *testing.T) {
	t.Parallel()
	for flaw, want := range map[string]string{
		"it never commits":             "should have links to",
		"it drops what it should hold": "got message",
		"it sends twice what it holds": "after message",
	} {
		t.Run(flaw, func(t *testing.T) {
			t.Parallel()
			err := agenttest.Check(t.Context(), func(name string) (agenttest.Broker, error) {
				r, err := start(name)
				return &flawed{reference: r, flaw: flaw}, err
			}, agenttest.Options{Patience: 5 * time.Second})
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		})
	}
}
