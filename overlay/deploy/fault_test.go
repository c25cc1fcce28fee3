package deploy_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/store"
)

func TestAMishapAtEveryWrite(t *testing.T) {
	t.Parallel()
	for name, mishap := range mishaps {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for at, writes := int32(1), (&atomic.Int32{}); at == 1 || writes.Load() >= at; at++ {
				// The agents and the deployer share one count, from the agents' start on.
				writes = &atomic.Int32{}
				wrap := func(s store.Store) store.Store { return faulty{s.(*store.Session), writes, at, mishap} }
				plan := threeSteps()
				r := newRig(t, plan, wrap)
				if _, err := deploy.Deploy(t.Context(), wrap(r.memory.Connect()), plan, deploy.Options{}); err != nil {
					t.Fatalf("at write %d: %v", at, err)
				}
				r.reached(plan.Goal)
				r.cluster.Close()
			}
		})
	}
}

func TestADeployerThatDiesAtAnyWriteIsResumed(t *testing.T) {
	t.Parallel()
	resumed := 0
	for at, died := int32(1), true; died; at++ {
		for _, successor := range []string{"the same plan", "resume", "another plan"} {
			plan := threeSteps()
			r := newRig(t, plan, nil)
			ctx, kill := context.WithCancel(t.Context())
			_, _ = deploy.Deploy(ctx, faulty{r.memory.Connect(), &atomic.Int32{}, at, func(s *store.Session, write func() error) error {
				err := write()
				kill()
				s.Expire()
				return err
			}}, plan, deploy.Options{})
			died = ctx.Err() != nil
			kill()
			var result deploy.Result
			var err error
			switch successor {
			case "resume":
				if result, err = deploy.Resume(t.Context(), r.store, deploy.Options{}); result.Resumed || err != nil {
					break
				}
				fallthrough
			case "the same plan":
				result, err = deploy.Deploy(t.Context(), r.store, plan, deploy.Options{})
			default:
				// An action that is still under way may outdate the new plan, which is then refused.
				for err = deploy.ErrRefused; errors.Is(err, deploy.ErrRefused); {
					_, err = deploy.Deploy(t.Context(), r.store, solve(t, r.settle().Topology, plan.Current, itt.Rules{}), deploy.Options{})
				}
				plan.Goal = plan.Current
			}
			if err != nil {
				t.Fatalf("at write %d, then %s: %v", at, successor, err)
			}
			r.reached(plan.Goal)
			r.cluster.Close()
			if result.Resumed {
				resumed++
			}
		}
	}
	if resumed < 10 {
		t.Errorf("only %d plans were resumed", resumed)
	}
}

// pause holds the first broker that prepares an action of step 2, until the returned function is called.
func (r *rig) pause() (reached <-chan string, proceed func()) {
	at, gate := make(chan string, 1), make(chan struct{})
	var once sync.Once
	r.onPrepare(func(ctx context.Context, broker string, a overlay.Change) error {
		if a.ID != "1.2.1" {
			return nil
		}
		first := false
		if once.Do(func() { first = true }); first {
			at <- broker
			select {
			case <-gate:
			case <-ctx.Done():
			}
		}
		return ctx.Err()
	})
	return at, func() { close(gate) }
}

func TestOneDeployerAtATime(t *testing.T) {
	t.Parallel()
	plan := threeSteps()
	r := newRig(t, plan, nil)
	reached, proceed := r.pause()
	first, done := &frozen{Session: r.memory.Connect()}, make(chan error)
	go func() {
		_, err := deploy.Deploy(t.Context(), first, plan, deploy.Options{})
		done <- err
	}()
	<-reached
	_, err := deploy.Deploy(t.Context(), r.store, plan, deploy.Options{LockWait: time.Millisecond})
	fails(t, err, deploy.ErrLocked, "process ")

	// The first is cut off for so long that a second takes over, and then comes back.
	first.Lock()
	first.Expire()
	proceed()
	result, err := deploy.Deploy(t.Context(), r.store, plan, deploy.Options{})
	if must(t, err); !result.Resumed {
		t.Errorf("got %+v", result)
	}
	first.Unlock()
	fails(t, <-done, deploy.ErrLocked, "has taken over")
	r.reached(plan.Goal)
	if status := r.settle(); status.Plan.State != deploy.Successful || status.Deployer != "" {
		t.Errorf("got %+v and %+v", status, status.Plan)
	}
}

// frozen is a session that writes nothing while it is locked.
type frozen struct {
	*store.Session
	sync.Mutex
}

func (f *frozen) Apply(ctx context.Context, ops ...store.Op) error {
	f.Lock()
	defer f.Unlock()
	return f.Session.Apply(ctx, ops...)
}

func TestABrokerRestartsInTheMiddleOfAnAction(t *testing.T) {
	t.Parallel()
	plan := threeSteps()
	r := newRig(t, plan, nil)
	reached, _ := r.pause()
	var restart sync.WaitGroup
	restart.Go(func() {
		broker := <-reached
		r.cluster.Stop(broker)
		if err := r.cluster.Start(broker); err != nil {
			t.Error(err)
		}
	})
	_, err := deploy.Deploy(t.Context(), r.store, plan, deploy.Options{})
	restart.Wait()
	fails(t, err, deploy.ErrAborted, "has restarted")
	r.reached(tree("ac bc cd de df eg"))
	r.replan(plan.Goal)
}

func TestADeployerGivesUpOnTheStore(t *testing.T) {
	t.Parallel()
	plan := threeSteps()
	r := newRig(t, plan, nil)
	reached, proceed := r.pause()
	session := r.memory.Connect()
	go func() {
		<-reached
		session.Close()
		proceed()
	}()
	result, err := deploy.Deploy(t.Context(), session, plan, deploy.Options{Patience: 200 * time.Millisecond})
	if fails(t, err, store.ErrUnavailable, "no answer for 200ms"); result.Plan.State != deploy.Running {
		t.Errorf("got %+v", result)
	}
	_, err = deploy.Resume(t.Context(), r.store, deploy.Options{})
	must(t, err)
	r.reached(plan.Goal)
}
