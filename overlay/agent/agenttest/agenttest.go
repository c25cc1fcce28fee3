// Package agenttest checks that a broker can host an agent. A broker's own tests call it:
//
//	if err := agenttest.Check(t.Context(), start, agenttest.Options{}); err != nil {
//		t.Fatal(err)
//	}
//
// It builds small overlays of such brokers, with real agents, a real deployer
// and a store in memory. Every broker publishes all the time and subscribes to
// everything, while actions commit, abort and come late. No message may be
// lost, repeated or out of order, and the links must be those of the store.
package agenttest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ipplan/ipplan/overlay/agent"
	"github.com/ipplan/ipplan/overlay/deploy"
)

// Broker is a broker under test.
type Broker interface {
	agent.Host
	// Publish sends a JSON object. Calls come one at a time, as from one client.
	Publish(message []byte) error
	// Subscribe has deliver called, one call at a time, with every message that is
	// published anywhere after it has returned.
	Subscribe(deliver func(message []byte)) error
	// Close stops the broker.
	Close()
}

// Options steer [Check].
type Options struct {
	// Patience is how long to wait for what should happen; 0 is ten seconds.
	Patience time.Duration
}

// Check runs each scenario on new brokers, and returns the first fault.
func Check(ctx context.Context, start func(name string) (Broker, error), options Options) error {
	for _, s := range scenarios {
		w := &world{start: start, patience: cmp.Or(options.Patience, 10*time.Second)}
		err := w.open(ctx)
		if err == nil {
			err = s.run(ctx, w)
		}
		if err == nil {
			err = w.verify(ctx)
		}
		w.close()
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}

// The overlay begins as the path a-b-c-d-e-f.
var scenarios = []struct {
	name string
	run  func(context.Context, *world) error
}{
	{"shifts, side by side and at one broker", func(ctx context.Context, w *world) error {
		if err := w.deploy(ctx, "ac bc cd de df", "(shift a b c) (shift f e d)"); err != nil {
			return err
		}
		return w.deploy(ctx, "ad bd cd de ef", "(shift a c d) (shift b c d) (shift f d e)")
	}},
	{"shifts across one link in both directions", func(ctx context.Context, w *world) error {
		if err := w.deploy(ctx, "ac bc cd de df", "(shift a b c) (shift f e d)"); err != nil {
			return err
		}
		if err := w.deploy(ctx, "ac bd cd ce df", "(shift b c d) (shift e d c)"); err != nil {
			return err
		}
		return w.deploy(ctx, "ae bf cd ce df", "(shift a c e) (shift b d f)")
	}},
	{"shifts at one broker, on different links", func(ctx context.Context, w *world) error {
		if err := w.deploy(ctx, "ac bc cd ce ef", "(shift a b c) (shift e d c)"); err != nil {
			return err
		}
		return w.deploy(ctx, "ab bc ce de ef", "(shift a c b) (shift d c e)")
	}},
	{"a shift between inner brokers", func(ctx context.Context, w *world) error {
		return w.deploy(ctx, "ab bd cd de ef", "(shift b c d)")
	}},
	{"an append and a detach", func(ctx context.Context, w *world) error {
		if err := w.cluster.Start("g"); err != nil {
			return err
		}
		if err := w.deploy(ctx, "ab bc cd de ef cg", "(append g c)"); err != nil {
			return err
		}
		if err := w.join(ctx, "g"); err != nil {
			return err
		}
		if err := w.traffic.retire(ctx, "a", w.patience); err != nil {
			return err
		}
		return w.deploy(ctx, "bc cd de ef dg", "(detach a b) (shift g c d)")
	}},
	{"an outcome that comes late", func(ctx context.Context, w *world) error {
		for _, late := range []string{"b", "c", "d"} {
			w.cluster.Host(late).setMood(slow)
			if err := w.deploy(ctx, "ab bd cd de ef", "(shift b c d)"); err != nil {
				return err
			}
			if err := w.deploy(ctx, "ab bc cd de ef", "(shift b d c)"); err != nil {
				return err
			}
			w.cluster.Host(late).setMood(willing)
		}
		return nil
	}},
	{"an abort after all have prepared", func(ctx context.Context, w *world) error { return w.abortAtEach(ctx, regretful) }},
	{"an abort by a broker that never prepares", func(ctx context.Context, w *world) error { return w.abortAtEach(ctx, silent) }},
	{"a restart", func(ctx context.Context, w *world) error {
		if err := w.traffic.finish(ctx, w.patience); err != nil {
			return err
		}
		w.cluster.Stop("c")
		if err := w.cluster.Start("c"); err != nil {
			return err
		}
		w.traffic = &traffic{}
		if err := w.join(ctx, "c", "a", "f"); err != nil {
			return err
		}
		return w.deploy(ctx, "ab bd cd de ef", "(shift b c d)")
	}},
}

// abortAtEach has each broker of a shift fail it in turn, and then lets it happen.
func (w *world) abortAtEach(ctx context.Context, m mood) error {
	for _, name := range []string{"b", "c", "d"} {
		w.cluster.Host(name).setMood(m)
		if err := w.deploy(ctx, "ab bd cd de ef", "(shift b c d)"); !errors.Is(err, deploy.ErrAborted) {
			return cmp.Or(err, fmt.Errorf("the shift has happened without %q", name))
		}
		w.cluster.Host(name).setMood(willing)
	}
	return w.deploy(ctx, "ab bd cd de ef", "(shift b c d)")
}
