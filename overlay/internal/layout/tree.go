package layout

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/store"
)

// Tree reads and writes the records of a store.
//
// Its reads wait out an outage of the store, for as long as their context
// lasts. A write that meets one may or may not have happened, so writes run
// inside [Retry], after a read that tells what is left to do.
type Tree struct{ Store store.Store }

// pause is the wait before the store is asked again.
const pause = 50 * time.Millisecond

// ErrAgain makes [Retry] start over, after something else has changed a node.
var ErrAgain = errors.New("the store has changed")

// Retry calls f until it ends with neither an outage of the store nor [ErrAgain].
func Retry(ctx context.Context, f func() error) error {
	for ctx.Err() == nil {
		switch err := f(); {
		case errors.Is(err, store.ErrUnavailable):
			_ = Sleep(ctx, pause)
		case errors.Is(err, ErrAgain):
		default:
			return err
		}
	}
	return ctx.Err()
}

// Sleep waits, unless ctx ends first.
func Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// Try is a write within [Retry], which starts over if the write has lost a race.
func (t Tree) Try(ctx context.Context, ops ...store.Op) error {
	err := t.Store.Apply(ctx, ops...)
	if errors.Is(err, store.ErrConflict) || errors.Is(err, store.ErrExists) {
		return ErrAgain
	}
	return err
}

// Put writes records that may be written twice.
func (t Tree) Put(ctx context.Context, ops ...store.Op) error {
	return Retry(ctx, func() error { return t.Store.Apply(ctx, ops...) })
}

// Get reads a record into a zero value.
func (t Tree) Get(ctx context.Context, path string, record any) (node store.Node, err error) {
	err = Retry(ctx, func() (err error) {
		node, err = t.Store.Get(ctx, path)
		return err
	})
	if err != nil {
		return node, err
	}
	return node, Decode(path, node, record)
}

// Watch is Get with a channel that is closed when the record may have changed.
func (t Tree) Watch(ctx context.Context, path string, record any) (node store.Node, changed <-chan struct{}, err error) {
	err = Retry(ctx, func() (err error) {
		node, changed, err = t.Store.Watch(ctx, path)
		return err
	})
	if err != nil {
		return node, nil, err
	}
	return node, changed, Decode(path, node, record)
}

// Await returns a record once it is as wanted.
func Await[T any](ctx context.Context, t Tree, path string, wanted func(T) bool) (T, error) {
	for {
		var record T
		_, changed, err := t.Watch(ctx, path, &record)
		if err != nil || wanted(record) {
			return record, err
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return record, ctx.Err()
		}
	}
}

// Children lists a node's children.
func (t Tree) Children(ctx context.Context, path string) (names []string, err error) {
	err = Retry(ctx, func() (err error) {
		names, err = t.Store.Children(ctx, path)
		return err
	})
	return names, err
}

// ErrLayout reports a store that holds no overlay that this program can work with.
var ErrLayout = errors.New("ZooKeeper holds no usable overlay")

// Decode reads the record of a node.
func Decode(path string, node store.Node, record any) error {
	if len(node.Data) == 0 {
		return nil
	}
	if err := json.Unmarshal(node.Data, record); err != nil {
		return fmt.Errorf("%w: %s is damaged: %w", ErrLayout, path, err)
	}
	return nil
}

// Check says why this program cannot use a root, whether or not it is ready.
func (r Root) Check() error {
	switch {
	case r.Format != Format:
		return fmt.Errorf("%w: %s is not ipplan's", ErrLayout, RootPath)
	case r.Version > Version:
		return fmt.Errorf("%w: its layout has version %d, and this ipplan reads up to %d; use a newer ipplan", ErrLayout, r.Version, Version)
	}
	return nil
}

// Open checks that a store holds an overlay.
func Open(ctx context.Context, s store.Store) (Tree, error) {
	t := Tree{s}
	var root Root
	switch _, err := t.Get(ctx, RootPath, &root); {
	case errors.Is(err, store.ErrNotFound):
		return t, fmt.Errorf(`%w; run "ipplan overlay init" first`, ErrLayout)
	case err != nil:
		return t, err
	case root.Check() == nil && !root.Ready:
		return t, fmt.Errorf(`%w: "ipplan overlay init" has not finished; run it again`, ErrLayout)
	}
	return t, root.Check()
}

// Write returns the operation that gives a node a record, which may be nil.
func Write(kind store.Kind, path string, record any, version int32) store.Op {
	op := store.Op{Kind: kind, Path: path, Version: version}
	if record != nil {
		op.Data, _ = json.Marshal(record) // records hold nothing that can fail
	}
	return op
}

// NewBroker returns the operations that create a broker's nodes.
func NewBroker(broker string, place overlay.Place) []store.Op {
	return []store.Op{
		Write(store.Create, BrokerPath(broker), nil, 0),
		Write(store.Create, StatusPath(broker), nil, 0),
		Write(store.Create, RunPath(broker), nil, 0),
		Write(store.Create, TrafficPath(broker), nil, 0),
		Write(store.Create, LinksPath(broker), Links{Place: place}, 0),
	}
}

// Each calls f for 0 to n-1, some at a time, so that round trips overlap.
func Each(ctx context.Context, n int, f func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(32)
	for i := range n {
		group.Go(func() error { return f(ctx, i) })
	}
	return group.Wait()
}
