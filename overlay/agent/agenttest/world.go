package agenttest

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/internal/cluster"
	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
	"github.com/ipplan/ipplan/pddl"
)

// world is the overlay of one scenario.
type world struct {
	start    func(name string) (Broker, error)
	patience time.Duration

	store   store.Store
	cluster *cluster.Cluster[*host]
	traffic *traffic
}

func (w *world) open(ctx context.Context) error {
	memory := &store.Memory{}
	w.store, w.traffic = memory.Connect(), &traffic{}
	w.cluster = &cluster.Cluster[*host]{
		New: func(name string) (*host, error) {
			b, err := w.start(name)
			return &host{Broker: b}, err
		},
		Connect: func(string) store.Store { return memory.Connect() },
	}
	first := topology("ab bc cd de ef")
	if err := deploy.Init(ctx, w.store, first); err != nil {
		return err
	}
	if err := w.cluster.Start(first.Brokers...); err != nil {
		return err
	}
	return w.join(ctx, first.Brokers...)
}

func (w *world) close() {
	w.traffic.stop()
	w.cluster.Close()
}

// topology returns the tree of links such as "ab bc".
func topology(text string) *itt.Topology {
	var links [][2]string
	for link := range strings.FieldsSeq(text) {
		links = append(links, [2]string{link[:1], link[1:]})
	}
	t, _ := itt.NewTopology(text, links) // the scenarios' are trees
	return t
}

func (w *world) settle(ctx context.Context) (*deploy.Status, error) {
	ctx, cancel := context.WithTimeout(ctx, w.patience)
	defer cancel()
	return w.cluster.Settle(ctx, w.store)
}

// join gives brokers a subscriber and a publisher each.
func (w *world) join(ctx context.Context, names ...string) error {
	if _, err := w.settle(ctx); err != nil {
		return err
	}
	for _, name := range names {
		if err := w.traffic.join(name, w.cluster.Host(name)); err != nil {
			return err
		}
	}
	return nil
}

// deploy runs one step, which leads to a goal. Afterwards all must be idle, with the right links.
func (w *world) deploy(ctx context.Context, goal, step string) error {
	status, err := w.settle(ctx)
	if err != nil {
		return err
	}
	file, err := itt.ParsePlan(pddl.Source{Text: []byte(strings.ReplaceAll(step, ") ", ")\n"))})
	if err != nil {
		return err
	}
	var calls []pddl.Call
	for _, one := range file.Plan.Steps {
		calls = append(calls, one...)
	}
	file.Plan.Steps, file.Current, file.Goal = [][]pddl.Call{calls}, status.Topology, topology(goal)
	_ = layout.Sleep(ctx, lag/2) // for traffic to be under way
	_, err = deploy.Deploy(ctx, w.store, file, deploy.Options{Timeout: w.patience})
	if _, unsettled := w.settle(ctx); unsettled != nil {
		return fmt.Errorf("after %s: %w", step, unsettled)
	}
	return err
}

func (w *world) verify(ctx context.Context) error {
	_ = layout.Sleep(ctx, lag/2) // for traffic on the last topology
	return w.traffic.finish(ctx, w.patience)
}

// mood is how a host departs from its broker.
type mood int32

const (
	willing   mood = iota
	slow           // it prepares late, and finishes late
	regretful      // it prepares, and then reports an error
	silent         // it reports an error late, and its broker never prepares
)

const lag = 40 * time.Millisecond

// host is a broker with a mood.
type host struct {
	Broker
	mood atomic.Int32
}

func (h *host) setMood(m mood) { h.mood.Store(int32(m)) }

func (h *host) Prepare(ctx context.Context, change overlay.Change) (err error) {
	m := mood(h.mood.Load())
	if m == slow || m == silent {
		time.Sleep(lag)
	}
	if m != silent {
		err = h.Broker.Prepare(ctx, change)
	}
	if m == regretful {
		time.Sleep(lag)
	}
	if err == nil && (m == regretful || m == silent) {
		err = errors.New("the test refuses")
	}
	return err
}

func (h *host) Finish(change overlay.Change, commit bool) {
	switch mood(h.mood.Load()) {
	case silent:
		return
	case slow:
		time.Sleep(lag)
	}
	h.Broker.Finish(change, commit)
}
