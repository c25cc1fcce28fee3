package deploy

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/ipplan/ipplan/overlay/internal/interrupt"
	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
)

// heartbeat is the time between two looks at the lock.
const heartbeat = 200 * time.Millisecond

// lock is the right to write as the deployer. The ephemeral node keeps others
// waiting. It can expire unnoticed, so whoever takes it also sets the fence,
// and each write of an earlier holder then fails.
type lock struct {
	tree  layout.Tree
	me    layout.Lock
	fence store.Op // the check
}

// withLock runs work under the lock. The context of the work ends if another
// deployer takes over, or the store stays unavailable.
func withLock(ctx context.Context, s store.Store, o Options, work func(context.Context, *lock) error) error {
	host, _ := os.Hostname()
	l := &lock{me: layout.Lock{Holder: fmt.Sprintf("process %d on %s", os.Getpid(), host), Token: rand.Text()}}
	err := withPatience(ctx, o.Patience, func(ctx context.Context) (err error) {
		l.tree, err = layout.Open(ctx, s)
		return err
	})
	if err != nil {
		return err
	}
	defer l.release(ctx) // even a write that was cut short may have taken it
	if err := l.await(ctx, o); err != nil {
		return err
	}
	holding, cancel := context.WithCancelCause(ctx)
	kept := make(chan struct{})
	go func() {
		defer close(kept)
		for {
			if err := layout.Sleep(holding, heartbeat); err != nil {
				return
			}
			if err := withPatience(holding, o.Patience, l.renew); err != nil {
				cancel(err)
			}
		}
	}()
	if err = work(holding, l); err != nil && holding.Err() != nil && !errors.Is(err, ErrAborted) {
		err = interrupt.Mark(ctx, context.Cause(holding))
	}
	cancel(nil)
	<-kept
	return err
}

// withPatience runs f, which waits for the store, for a limited time.
func withPatience(ctx context.Context, patience time.Duration, f func(context.Context) error) error {
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	err := f(limited)
	if err != nil && limited.Err() != nil && ctx.Err() == nil {
		return fmt.Errorf("%w: no answer for %s", store.ErrUnavailable, patience)
	}
	return err
}

func (l *lock) await(ctx context.Context, o Options) error {
	giveUp := time.Now().Add(o.LockWait)
	for first := true; ; first = false {
		var holder layout.Lock
		err := withPatience(ctx, o.Patience, func(ctx context.Context) (err error) {
			holder, err = l.take(ctx)
			return err
		})
		switch {
		case err != nil || holder == l.me:
			return err
		case time.Now().After(giveUp):
			return fmt.Errorf("%w: %s", ErrLocked, holder.Holder)
		case first && o.OnWait != nil:
			o.OnWait(holder.Holder)
		}
		if err := layout.Sleep(ctx, min(heartbeat, o.LockWait)); err != nil {
			return err
		}
	}
}

// take takes the lock if it is free, and returns its holder.
func (l *lock) take(ctx context.Context) (holder layout.Lock, _ error) {
	err := layout.Retry(ctx, func() error {
		fence, err := l.tree.Get(ctx, layout.FencePath, &holder)
		l.fence = layout.Write(store.Check, layout.FencePath, nil, fence.Version)
		if err != nil || holder == l.me {
			return err
		}
		_, err = l.tree.Get(ctx, layout.LockPath, &holder)
		switch {
		case errors.Is(err, store.ErrNotFound):
			err = l.tree.Try(ctx, layout.Write(store.Ephemeral, layout.LockPath, l.me, 0), layout.Write(store.Set, layout.FencePath, l.me, fence.Version))
		case holder != l.me:
			return err
		}
		if err == nil {
			err = layout.ErrAgain // to read the fence
		}
		return err
	})
	return holder, err
}

// renew fails if another deployer has taken over, and else restores a node that has expired.
func (l *lock) renew(ctx context.Context) error {
	return layout.Retry(ctx, func() error {
		var holder layout.Lock
		if _, err := l.tree.Get(ctx, layout.FencePath, &holder); err != nil {
			return err
		} else if holder != l.me {
			return fmt.Errorf("%w: %s has taken over", ErrLocked, holder.Holder)
		}
		_, err := l.tree.Get(ctx, layout.LockPath, &holder)
		if errors.Is(err, store.ErrNotFound) {
			return l.tree.Try(ctx, l.fence, layout.Write(store.Ephemeral, layout.LockPath, l.me, 0))
		}
		return err
	})
}

// release frees the lock. Failing that, it goes with the session.
func (l *lock) release(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	var holder layout.Lock
	if fence, err := l.tree.Get(ctx, layout.FencePath, &holder); err == nil && holder == l.me {
		_ = l.tree.Put(ctx, layout.Write(store.Check, layout.FencePath, nil, fence.Version), layout.Write(store.Delete, layout.LockPath, nil, store.Any))
	}
}

// try is a fenced write within [layout.Retry].
func (l *lock) try(ctx context.Context, ops ...store.Op) error {
	err := l.tree.Store.Apply(ctx, append([]store.Op{l.fence}, ops...)...)
	if errors.Is(err, store.ErrConflict) {
		if lost := l.renew(ctx); lost != nil {
			return lost
		}
	}
	return err
}

// put is a fenced write that may happen twice.
func (l *lock) put(ctx context.Context, ops ...store.Op) error {
	return layout.Retry(ctx, func() error { return l.try(ctx, ops...) })
}
