package demo

import (
	"context"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay/client"
	"github.com/ipplan/ipplan/overlay/internal/layout"
)

// workload is the clients of one run.
type workload struct {
	Options
	brokers, leaves []string
	address         func(broker string) string

	// active are the publishers and the subscribers that come and go. They end with stop.
	active    errgroup.Group
	stop      context.CancelFunc
	listeners sync.WaitGroup
	// closing ends all subscriptions.
	closing  context.Context
	closeAll context.CancelFunc
	staying  []*subscriber

	mu          sync.Mutex
	log         []publication
	subscribers []*subscriber
}

func newWorkload(o Options, topology *itt.Topology, address func(string) string) *workload {
	w := &workload{Options: o, brokers: topology.Brokers, address: address, stop: func() {}}
	w.closing, w.closeAll = context.WithCancel(context.Background())
	degree := make([]int, len(w.brokers))
	for _, l := range topology.Links {
		degree[l[0]]++
		degree[l[1]]++
	}
	for i, name := range w.brokers {
		if degree[i] == 1 && name != root {
			w.leaves = append(w.leaves, name)
		}
	}
	return w
}

// root is the broker from which [itt.Generate] grows its tree.
const root = "0"

// random returns one of the run's independent streams.
func (w *workload) random(stream int) *rand.Rand {
	return rand.New(rand.NewPCG(uint64(w.Seed), uint64(stream)))
}

func randomInterest(r *rand.Rand) (i interest) {
	i.class = int(rand.NewZipf(r, 1.1, 1, classes-1).Uint64())
	for n := range i.ranges {
		a, b := r.IntN(maxValue+1), r.IntN(maxValue+1)
		i.ranges[n] = [2]int{min(a, b), max(a, b)}
	}
	return i
}

// start connects the subscribers that stay, and then starts the traffic.
func (w *workload) start(ctx context.Context) error {
	var joining errgroup.Group
	joining.SetLimit(500)
	r := w.random(0)
	for range w.Subscribers {
		s, at := &subscriber{interest: randomInterest(r)}, w.leaves[r.IntN(len(w.leaves))]
		w.staying = append(w.staying, s)
		joining.Go(func() error {
			_, err := w.subscribe(ctx, s, at)
			return err
		})
	}
	if err := joining.Wait(); err != nil {
		return err
	}
	ctx, w.stop = context.WithCancel(ctx)
	for i := range w.Publishers {
		w.active.Go(func() error { return w.publish(ctx, i) })
	}
	if w.Churn > 0 {
		w.active.Go(func() error {
			every(ctx, r, w.Churn, func() bool {
				s, at := &subscriber{interest: randomInterest(r)}, w.brokers[r.IntN(len(w.brokers))]
				stay := time.Duration(r.Float64() * float64(2*time.Second))
				w.active.Go(func() error { return w.visit(ctx, s, at, stay) })
				return true
			})
			return nil
		})
	}
	return nil
}

// every calls f at a steady rate, from a random phase, until ctx ends or f returns false.
func every(ctx context.Context, r *rand.Rand, rate float64, f func() bool) {
	gap := float64(time.Second) / rate
	due := time.Now().Add(time.Duration(r.Float64() * gap))
	for {
		if err := layout.Sleep(ctx, time.Until(due)); err != nil {
			return
		}
		if goOn := f(); !goOn {
			return
		}
		due = due.Add(time.Duration(gap))
	}
}

func (w *workload) publish(ctx context.Context, publisher int) error {
	connection, err := client.Dial(w.closing, w.address(root), client.Options{})
	if err != nil {
		return err
	}
	defer connection.Close()
	r := w.random(1 + publisher)
	every(ctx, r, w.Rate, func() bool {
		p := publication{publisher, r.IntN(classes), [2]int{r.IntN(maxValue + 1), r.IntN(maxValue + 1)}, time.Now()}
		w.mu.Lock()
		index := len(w.log)
		w.log = append(w.log, p)
		w.mu.Unlock()
		err = connection.Publish(p.json(index))
		return err == nil
	})
	return errors.Join(err, connection.Flush())
}

// subscribe records all that a new subscription gets. If its connection
// breaks, what it is owed afterwards counts as lost.
func (w *workload) subscribe(ctx context.Context, s *subscriber, at string) (*client.Subscription, error) {
	stream, err := client.Subscribe(ctx, w.address(at), s.filter(), client.Options{})
	if err != nil {
		return nil, err
	}
	w.mu.Lock()
	s.from, w.subscribers = len(w.log), append(w.subscribers, s)
	w.mu.Unlock()
	w.listeners.Go(func() {
		defer context.AfterFunc(w.closing, stream.Close)()
		defer stream.Close()
		for {
			data, err := stream.Next()
			if err != nil {
				return
			}
			now := time.Now()
			var content struct{ Index int }
			_ = json.Unmarshal(data, &content) // the comparison below tells
			w.mu.Lock()
			if i := content.Index; i < 0 || i >= len(w.log) || !slices.Equal(data, w.log[i].json(i)) {
				content.Index = -1
			}
			s.got = append(s.got, delivery{content.Index, now})
			w.mu.Unlock()
		}
	})
	return stream, nil
}

// visit is a subscriber that comes and goes.
func (w *workload) visit(ctx context.Context, s *subscriber, at string, stay time.Duration) error {
	stream, err := w.subscribe(w.closing, s, at)
	if err != nil {
		return err
	}
	defer stream.Close()
	_ = layout.Sleep(ctx, stay) // it leaves early when the run ends
	return w.drain(w.closing, s)
}

// drain closes the accounts of some subscribers, and waits until they have what
// they are owed, or nothing has come for a long time.
func (w *workload) drain(ctx context.Context, subscribers ...*subscriber) error {
	w.mu.Lock()
	for _, s := range subscribers {
		s.to = len(w.log)
	}
	w.mu.Unlock()
	for lost, since := 0, time.Now(); ; {
		w.mu.Lock()
		log, copies := w.log, make([]*subscriber, len(subscribers))
		for i, s := range subscribers {
			copies[i] = new(*s) // the log and the deliveries only grow
		}
		w.mu.Unlock()
		if now := audit(log, copies).Lost; now != lost {
			lost, since = now, time.Now()
		}
		if lost == 0 || time.Since(since) > patience {
			return nil
		}
		if err := layout.Sleep(ctx, 100*time.Millisecond); err != nil {
			return err
		}
	}
}

// finish stops the traffic, and waits for what is under way.
func (w *workload) finish(ctx context.Context) error {
	defer context.AfterFunc(ctx, w.closeAll)()
	w.stop()
	if err := errors.Join(w.active.Wait(), w.drain(ctx, w.staying...)); err != nil {
		return err
	}
	return layout.Sleep(ctx, 10*w.MaxDelay) // a duplicate may come last
}

func (w *workload) close() {
	w.stop()
	w.closeAll()
	_ = w.active.Wait() // finish has reported it, or the run has failed
	w.listeners.Wait()
}
