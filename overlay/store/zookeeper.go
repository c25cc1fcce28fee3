package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/go-zookeeper/zk"

	"github.com/ipplan/ipplan/overlay/internal/interrupt"
)

// DefaultSessionTimeout is how long ZooKeeper takes to notice that a process has died.
const DefaultSessionTimeout = 6 * time.Second

// Options steer [Dial].
type Options struct {
	// Credentials, as "user:password", are for the digest scheme. With them, the
	// nodes that this session creates are closed to everyone else.
	Credentials string
	// SessionTimeout is a wish, which the server keeps within its own bounds.
	// 0 is [DefaultSessionTimeout].
	SessionTimeout time.Duration
}

// Dial connects to ZooKeeper, and waits for a session until ctx ends. Hosts are
// as ZooKeeper's own clients take them: "a:2181,b:2181", with an optional
// "/path" at the end below which everything is kept.
//
// A host that does not resolve or answer costs a second before the next is tried,
// now and whenever the connection is lost. Names are resolved anew each time.
// If ctx is cancelled, the error matches [context.Canceled] as well as [ErrUnavailable].
func Dial(ctx context.Context, hosts string, options Options) (Store, error) {
	return network{net.DefaultResolver.LookupHost, new(net.Dialer).DialContext}.open(ctx, hosts, options)
}

func (n network) open(ctx context.Context, hosts string, options Options) (Store, error) {
	list, root, _ := strings.Cut(hosts, "/")
	servers := strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
	z := &zooKeeper{acl: zk.WorldACL(zk.PermAll), watches: map[string]*watch{}}
	members := &ensemble{network: n}
	members.ctx, z.stopDialling = context.WithCancel(context.Background())
	var err error
	z.conn, _, err = zk.Connect(servers, cmp.Or(options.SessionTimeout, DefaultSessionTimeout),
		zk.WithHostProvider(members), zk.WithDialer(members.dial),
		zk.WithLogger(log.New(io.Discard, "", 0)), zk.WithEventCallback(z.notice))
	if err != nil {
		z.stopDialling()
		return nil, fmt.Errorf("%w at %q: %w", ErrUnavailable, hosts, err)
	}
	greet := func() (bool, error) {
		exists, _, err := z.conn.Exists("/")
		return exists, err
	}
	if user, password, _ := strings.Cut(options.Credentials, ":"); options.Credentials != "" {
		z.acl = zk.DigestACL(zk.PermAll, user, password)
		greet = func() (bool, error) { return true, z.conn.AddAuth("digest", []byte(options.Credentials)) }
	}
	for {
		if _, err = call(ctx, "/", greet); err == nil || errors.Is(err, ErrDenied) {
			break
		}
		select {
		case <-ctx.Done():
			z.Close()
			return nil, interrupt.Mark(ctx, fmt.Errorf("%w: nothing answers at %s", ErrUnavailable, members.failures()))
		case <-time.After(50 * time.Millisecond):
		}
	}
	root = strings.Trim(root, "/")
	if root != "" {
		return Under(z, "/"+root), nil
	}
	return z, nil
}

type zooKeeper struct {
	conn         *zk.Conn
	acl          []zk.ACL
	stopDialling context.CancelFunc

	mu      sync.Mutex
	watches map[string]*watch
}

// watch is shared by all who wait for one path, since the client library keeps
// each watch that it is asked for until the node changes.
type watch struct {
	changed chan struct{}
	armed   bool
}

// notice ends the watch of a node that has changed, or all if the connection has.
func (z *zooKeeper) notice(event zk.Event) {
	z.mu.Lock()
	defer z.mu.Unlock()
	if w := z.watches[event.Path]; w != nil {
		close(w.changed)
		delete(z.watches, event.Path)
	}
	if event.Type == zk.EventSession {
		for _, w := range z.watches {
			close(w.changed)
		}
		clear(z.watches)
	}
}

// call makes a request, which cannot be cancelled, and waits only as long as ctx lasts.
func call[T any](ctx context.Context, path string, request func() (T, error)) (none T, _ error) {
	if ctx.Err() != nil {
		return none, ctx.Err()
	}
	var value T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = request()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return none, ctx.Err()
	case err := <-done:
		if err != nil {
			return none, fmt.Errorf("%s: %w", path, translate(err))
		}
		return value, nil
	}
}

func translate(err error) error {
	is := func(targets ...error) bool {
		return slices.ContainsFunc(targets, func(target error) bool { return errors.Is(err, target) })
	}
	switch {
	case is(zk.ErrNoNode):
		return ErrNotFound
	case is(zk.ErrNodeExists):
		return ErrExists
	case is(zk.ErrBadVersion, zk.ErrNotEmpty):
		return ErrConflict
	case is(zk.ErrNoAuth, zk.ErrAuthFailed, zk.ErrInvalidACL):
		return ErrDenied
	case is(zk.ErrInvalidPath, zk.ErrBadArguments, zk.ErrNoChildrenForEphemerals):
		return err
	}
	return fmt.Errorf("%w (%w)", ErrUnavailable, err)
}

func (z *zooKeeper) node(data []byte, stat *zk.Stat, err error) (Node, error) {
	if err != nil {
		return Node{}, err
	}
	return Node{data, stat.Version, stat.EphemeralOwner != 0 && stat.EphemeralOwner == z.conn.SessionID()}, nil
}

func (z *zooKeeper) Get(ctx context.Context, path string) (Node, error) {
	return call(ctx, path, func() (Node, error) { return z.node(z.conn.Get(path)) })
}

func (z *zooKeeper) Watch(ctx context.Context, path string) (Node, <-chan struct{}, error) {
	z.mu.Lock()
	w := z.watches[path]
	if w == nil {
		w = &watch{changed: make(chan struct{})}
		z.watches[path] = w
	}
	armed := w.armed
	z.mu.Unlock()
	if armed {
		node, err := z.Get(ctx, path)
		return node, w.changed, err
	}
	node, err := call(ctx, path, func() (Node, error) {
		data, stat, _, err := z.conn.GetW(path)
		return z.node(data, stat, err)
	})
	if err != nil {
		z.notice(zk.Event{Path: path})
		return node, nil, err
	}
	z.mu.Lock()
	defer z.mu.Unlock()
	w.armed = true
	return node, w.changed, nil
}

func (z *zooKeeper) Children(ctx context.Context, path string) ([]string, error) {
	return call(ctx, path, func() ([]string, error) {
		names, _, err := z.conn.Children(path)
		slices.Sort(names)
		return names, err
	})
}

func (z *zooKeeper) Apply(ctx context.Context, ops ...Op) error {
	if err := checkSize(ops); err != nil || len(ops) == 0 {
		return err
	}
	requests := make([]any, len(ops))
	for i, op := range ops {
		switch op.Kind {
		case Create:
			requests[i] = &zk.CreateRequest{Path: op.Path, Data: op.Data, Acl: z.acl}
		case Ephemeral:
			requests[i] = &zk.CreateRequest{Path: op.Path, Data: op.Data, Acl: z.acl, Flags: zk.FlagEphemeral}
		case Set:
			requests[i] = &zk.SetDataRequest{Path: op.Path, Data: op.Data, Version: op.Version}
		case Delete:
			requests[i] = &zk.DeleteRequest{Path: op.Path, Version: op.Version}
		case Check:
			requests[i] = &zk.CheckVersionRequest{Path: op.Path, Version: op.Version}
		}
	}
	_, err := call(ctx, ops[len(ops)-1].Path, func() ([]zk.MultiResponse, error) { return z.conn.Multi(requests...) })
	return err
}

func (z *zooKeeper) Close() {
	z.stopDialling()
	z.conn.Close()
}
