package demo

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/broker"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/internal/cluster"
	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

// patience is how long to wait for an overlay to come up, or for a delivery.
const patience = 20 * time.Second

// borrowed is a session that its user may not close.
type borrowed struct{ store.Store }

func (borrowed) Close() {}

// measure deploys a plan on a new overlay.
func measure(ctx context.Context, o Options, plan *itt.PlanFile, m *Measures) error {
	s := store.Store(new(store.Memory).Connect())
	if o.Store != nil {
		root := "/ipplan-demo-" + rand.Text()
		s = store.Under(o.Store, root)
		defer func() {
			ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
			defer cancel()
			if err := (layout.Tree{Store: o.Store}).DeleteAll(ctx, root); err != nil {
				o.Progress(fmt.Sprintf("%s is left in ZooKeeper: %v", root, err))
			}
		}()
	}

	var mu sync.Mutex
	var held []int
	links := &network{seed: o.Seed, least: o.MinDelay, most: o.MaxDelay}
	defer links.wait()
	brokers := &cluster.Cluster[*broker.Broker]{
		Connect: func(string) store.Store { return borrowed{s} },
		New: func(name string) (*broker.Broker, error) {
			return broker.Listen(name, broker.Options{Dial: links.dialler(name), MaxConnections: math.MaxInt32, OnFinish: func(_ overlay.Change, _ bool, count int) {
				mu.Lock()
				defer mu.Unlock()
				held = append(held, count)
			}})
		},
	}
	defer brokers.Close()

	o.Progress(fmt.Sprintf("%s: starting %d brokers and %d subscribers", m.Planner, o.Brokers, o.Subscribers))
	starting, cancel := context.WithTimeoutCause(ctx, patience, fmt.Errorf("%w: the overlay did not come up within %s", store.ErrUnavailable, patience))
	defer cancel()
	err := deploy.Init(starting, s, plan.Current)
	if err == nil {
		err = brokers.Start(plan.Current.Brokers...)
	}
	if err == nil {
		_, err = brokers.Settle(starting, s)
	}
	if err != nil {
		return cmp.Or(context.Cause(starting), err)
	}
	clients := newWorkload(o, plan.Current, func(name string) string { return brokers.Host(name).Address() })
	defer clients.close()
	if err := clients.start(ctx); err != nil {
		return err
	}
	if err := layout.Sleep(ctx, o.Calm); err != nil {
		return err
	}

	o.Progress(fmt.Sprintf("%s: deploying (steps: %d, actions: %d)", m.Planner, m.Steps, m.Actions))
	begin := time.Now()
	_, err = deploy.Deploy(ctx, s, plan, deploy.Options{OnAction: func(_ overlay.Action, took time.Duration) {
		m.shifts = append(m.shifts, sample{time.Since(begin).Seconds(), milliseconds(took)})
	}})
	end := time.Now()
	if err == nil {
		err = layout.Sleep(ctx, o.Calm)
	}
	if err == nil {
		err = clients.finish(ctx)
	}
	if err != nil {
		return err
	}
	clients.close()
	mu.Lock()
	defer mu.Unlock()
	m.ExecutionSeconds, m.QueueP99, m.Audit = round(end.Sub(begin).Seconds()), p99(held), audit(clients.log, clients.subscribers)
	m.time(clients, begin, end)
	return nil
}

// time works out the latencies.
func (m *Measures) time(w *workload, begin, end time.Time) {
	var before, affected, after []float64
	highest := map[int]float64{}
	for _, s := range w.subscribers {
		for _, d := range s.got {
			if d.index < 0 {
				continue
			}
			sent := w.log[d.index].sent
			took, tenth := milliseconds(d.at.Sub(sent)), int(math.Floor(10*sent.Sub(begin).Seconds()))
			highest[tenth] = max(highest[tenth], took)
			switch {
			case d.at.Before(begin):
				before = append(before, took)
			case sent.Before(end):
				affected = append(affected, took)
			default:
				after = append(after, took)
			}
		}
	}
	m.BeforeP99, m.AffectedP99, m.AfterP99, m.Affected = p99(before), p99(affected), p99(after), len(affected)
	if len(before) > 0 && len(affected) > 0 {
		m.AddedP99 = round(m.AffectedP99 - m.BeforeP99)
	}
	for _, tenth := range slices.Sorted(maps.Keys(highest)) {
		m.latencies = append(m.latencies, sample{float64(tenth) / 10, highest[tenth]})
	}
}

func milliseconds(d time.Duration) float64 { return round(1000 * d.Seconds()) }

// p99 returns the least value that 99 in 100 do not exceed, or 0.
func p99[T cmp.Ordered](values []T) (value T) {
	slices.Sort(values)
	if len(values) > 0 {
		value = values[(99*len(values)+99)/100-1]
	}
	return value
}
