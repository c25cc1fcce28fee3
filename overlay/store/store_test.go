package store_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/ipplan/ipplan/internal/testing/zktest"
	"github.com/ipplan/ipplan/overlay/store"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func is(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got %v, want %v", err, want)
	}
}

func fires(t *testing.T, changed <-chan struct{}) {
	t.Helper()
	select {
	case <-changed:
	case <-time.After(30 * time.Second):
		t.Fatal("the watch has not fired")
	}
}

func op(kind store.Kind, path, data string, version int32) store.Op {
	return store.Op{Kind: kind, Path: path, Data: []byte(data), Version: version}
}

// contract is what both stores do alike.
func contract(t *testing.T, a, b store.Store) {
	ctx := t.Context()
	defer a.Close()
	_, err := a.Get(ctx, "/x")
	is(t, err, store.ErrNotFound)
	is(t, a.Apply(ctx, op(store.Create, "/x", "0", 0), op(store.Create, "/x/z", "", 0), op(store.Create, "/x/y", "", 0)), nil)
	for want, last := range map[error][]store.Op{
		store.ErrExists:   {op(store.Create, "/x/y", "", 0)},
		store.ErrNotFound: {op(store.Create, "/x/no/y", "", 0), op(store.Set, "/no", "", store.Any), op(store.Check, "/no", "", store.Any)},
		store.ErrConflict: {op(store.Set, "/x/y", "", 1), op(store.Check, "/x", "", 0), op(store.Delete, "/x", "", store.Any)},
		store.ErrTooLarge: {op(store.Set, "/x", string(make([]byte, store.MaxWrite)), store.Any)},
	} {
		for _, last := range last {
			is(t, a.Apply(ctx, op(store.Set, "/x", "undone", 0), op(store.Delete, "/x/z", "", 0), last), want)
		}
	}
	node, changed, err := b.Watch(ctx, "/x")
	names, _ := b.Children(ctx, "/x")
	if err != nil || string(node.Data) != "0" || node.Version != 0 || !slices.Equal(names, []string{"y", "z"}) {
		t.Fatalf("a failed write has left %+v and %v: %v", node, names, err)
	}
	is(t, a.Apply(ctx, op(store.Set, "/x", string(make([]byte, store.MaxWrite-1000)), 0)), nil)
	fires(t, changed)
	if node, _ := b.Get(ctx, "/x"); node.Version != 1 || len(node.Data) != store.MaxWrite-1000 {
		t.Fatalf("version %d with %d bytes", node.Version, len(node.Data))
	}

	is(t, b.Apply(ctx, op(store.Ephemeral, "/x/e", "", 0)), nil)
	own, _ := b.Get(ctx, "/x/e")
	node, changed, err = a.Watch(ctx, "/x/e")
	if err != nil || node.Owned || !own.Owned {
		t.Fatalf("owned by the other: %t, by its maker: %t: %v", node.Owned, own.Owned, err)
	}
	b.Close()
	fires(t, changed)
	_, err = a.Get(ctx, "/x/e")
	is(t, err, store.ErrNotFound)
}

func TestMemory(t *testing.T) {
	var memory store.Memory
	contract(t, memory.Connect(), memory.Connect())
	contract(t, store.Under(memory.Connect(), "/deep/down"), store.Under(memory.Connect(), "/deep/down/"))
}

func TestZooKeeper(t *testing.T) {
	server := zktest.Start(t)
	dial := func(hosts string, options store.Options) store.Store {
		s, err := store.Dial(t.Context(), hosts, options)
		is(t, err, nil)
		return s
	}
	t.Run("contract", func(t *testing.T) {
		contract(t, dial(server.Address, store.Options{}), dial(server.Address, store.Options{}))
	})
	t.Run("credentials", func(t *testing.T) {
		hosts, secret := server.Address+"/deep/down", store.Options{Credentials: "ops:pass:word"}
		contract(t, dial(hosts, secret), dial(hosts, secret))
		for _, credentials := range []string{"", "ops:wrong"} {
			s := dial(hosts, store.Options{Credentials: credentials})
			_, err := s.Get(t.Context(), "/x")
			is(t, err, store.ErrDenied)
			is(t, s.Apply(t.Context(), op(store.Set, "/x", "", store.Any)), store.ErrDenied)
			s.Close()
		}
	})
	t.Run("a new session follows one that expires, with its credentials", func(t *testing.T) {
		ctx, relay := t.Context(), server.Relay()
		options := store.Options{Credentials: "ops:secret", SessionTimeout: time.Second}
		cutOff, other := dial(relay.Address, options), dial(server.Address, store.Options{Credentials: options.Credentials})
		defer cutOff.Close()
		defer other.Close()
		is(t, cutOff.Apply(ctx, op(store.Create, "/kept", "", 0), op(store.Ephemeral, "/alive", "", 0)), nil)
		_, stale, _ := cutOff.Watch(ctx, "/kept")
		_, gone, _ := other.Watch(ctx, "/alive")
		relay.Cut(true)
		fires(t, gone)
		fires(t, stale)
		relay.Cut(false)
		_, changed, err := cutOff.Watch(ctx, "/kept")
		for errors.Is(err, store.ErrUnavailable) {
			_, changed, err = cutOff.Watch(ctx, "/kept")
		}
		is(t, err, nil)
		is(t, other.Apply(ctx, op(store.Set, "/kept", "", 0)), nil)
		fires(t, changed)
	})
}

func TestDialGivesUp(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	_, err := store.Dial(ctx, zktest.FreeAddress(t), store.Options{})
	is(t, err, store.ErrUnavailable)
}
