package store

import (
	"context"
	"errors"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ipplan/ipplan/internal/testing/zktest"
)

// testNetwork has names of its own, and sends each address to a listener on
// loopback. Any other address drops packets, and the name "hangs" is never resolved.
type testNetwork struct {
	mu     sync.Mutex
	names  map[string][]string
	routes map[string]string
	// onLookup, if set, runs after each look-up, and may change the maps.
	onLookup func()
}

func (n *testNetwork) lookup(ctx context.Context, host string) ([]string, error) {
	if host == "hangs" {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	found := n.names[host]
	if n.onLookup != nil {
		n.onLookup()
	}
	if found == nil {
		return nil, &net.DNSError{Name: host, Err: "no such host"}
	}
	return found, nil
}

func (n *testNetwork) connect(ctx context.Context, kind, address string) (net.Conn, error) {
	n.mu.Lock()
	target := n.routes[strings.TrimSuffix(address, ":2181")]
	n.mu.Unlock()
	if target == "" {
		<-ctx.Done()
		return nil, ctx.Err()
	}
	return new(net.Dialer).DialContext(ctx, kind, target)
}

func (n *testNetwork) change(f func()) {
	n.mu.Lock()
	defer n.mu.Unlock()
	f()
}

// open waits for a session of a minute, for whose handshake the library alone would wait 400 s.
func (n *testNetwork) open(t *testing.T, hosts string) Store {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	s, err := network{n.lookup, n.connect}.open(ctx, hosts, Options{SessionTimeout: time.Minute})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// listen returns the address of a listener that serves each connection and then closes it.
func listen(t *testing.T, serve func(net.Conn)) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			c, err := listener.Accept()
			if err != nil {
				return
			}
			go func() {
				serve(c)
				_ = c.Close()
			}()
		}
	}()
	return listener.Addr().String()
}

func staySilent(c net.Conn) { _, _ = io.Copy(io.Discard, c) }

// stopMidAnswer sends the length of an answer, after which the library reads without a deadline.
func stopMidAnswer(c net.Conn) {
	_, _ = c.Write([]byte{0, 0, 0, 37})
	staySilent(c)
}

func hangUp(c net.Conn) { _, _ = c.Read(make([]byte, 256)) }

// keepsSession fails unless a store, once it answers again, still owns a node.
func keepsSession(t *testing.T, s Store, path string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	node, err := s.Get(ctx, path)
	for errors.Is(err, ErrUnavailable) {
		node, err = s.Get(ctx, path)
	}
	if err != nil || !node.Owned {
		t.Fatalf("got %+v, %v", node, err)
	}
}

func TestMembersThatFail(t *testing.T) {
	t.Parallel()
	server := zktest.Start(t)
	own := func(t *testing.T, s Store, path string) {
		t.Helper()
		if err := s.Apply(t.Context(), Op{Kind: Ephemeral, Path: path}); err != nil {
			t.Fatal(err)
		}
	}
	t.Run("a name that resolves only in the second round, behind members of every fault", func(t *testing.T) {
		t.Parallel()
		n := &testNetwork{
			names:  map[string][]string{"mute": {"silent", "halting"}, "walled": {"dropped"}},
			routes: map[string]string{"silent": listen(t, staySilent), "halting": listen(t, stopMidAnswer), "healthy": server.Address},
		}
		lookups := 0
		n.onLookup = func() {
			lookups++
			if lookups == 4 {
				n.names["late"] = []string{"healthy"}
			}
		}
		own(t, n.open(t, "mute,walled,unknown,late"), "/late")
	})
	t.Run("a session moves past silent members to a new address", func(t *testing.T) {
		t.Parallel()
		relay := server.Relay()
		n := &testNetwork{
			names:  map[string][]string{"moves": {"old"}},
			routes: map[string]string{"old": relay.Address, "new": server.Address, "1": listen(t, staySilent), "2": listen(t, stopMidAnswer)},
		}
		s := n.open(t, "moves,a,b,c")
		own(t, s, "/moves")
		n.change(func() { n.names = map[string][]string{"moves": {"new"}, "a": {"1"}, "b": {"2"}, "c": {"dropped"}} })
		relay.Cut(true)
		keepsSession(t, s, "/moves")
	})
	t.Run("a session outlives the name server", func(t *testing.T) {
		t.Parallel()
		relay := server.Relay()
		n := &testNetwork{names: map[string][]string{"zk": {"known"}}, routes: map[string]string{"known": relay.Address}}
		s := n.open(t, "zk")
		own(t, s, "/outlives")
		n.change(func() { n.names, n.routes["known"] = nil, server.Address })
		relay.Cut(true)
		keepsSession(t, s, "/outlives")
	})
	t.Run("a slow member is reached in a later round", func(t *testing.T) {
		t.Parallel()
		slow := listen(t, func(near net.Conn) {
			time.Sleep(firstPatience * 5 / 4)
			far, err := net.Dial("tcp", server.Address)
			if err != nil {
				return
			}
			go func() {
				_, _ = io.Copy(far, near)
				_ = far.Close()
			}()
			_, _ = io.Copy(near, far)
		})
		n := &testNetwork{names: map[string][]string{"zk": {"slow"}}, routes: map[string]string{"slow": slow}}
		own(t, n.open(t, "zk"), "/slow")
	})
}

func TestTheErrorGivesEachCause(t *testing.T) {
	t.Parallel()
	n := &testNetwork{
		names:  map[string][]string{"mute": {"mute"}, "walled": {"walled"}, "pair": {"closed", "rude"}},
		routes: map[string]string{"mute": listen(t, staySilent), "closed": zktest.FreeAddress(t), "rude": listen(t, hangUp)},
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	lookups := 0
	n.onLookup = func() {
		lookups++
		if lookups == 5 { // the second round has begun
			cancel()
		}
	}
	_, err := network{n.lookup, n.connect}.open(ctx, "mute,walled,pair,unknown,hangs", Options{})
	if !errors.Is(err, ErrUnavailable) {
		t.Fatal(err)
	}
	for _, want := range []string{
		"hangs:2181: the name was not resolved within ",
		"mute:2181: connected, but no answer within ",
		"refused (at closed:2181), it hung up without giving a session (at rude:2181)",
		"unknown:2181: the name does not resolve: no such host",
		"walled:2181: no connection within ",
	} {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("no %q in: %v", want, err)
		}
	}
}

func TestTheLostMemberComesLast(t *testing.T) {
	t.Parallel()
	silent := listen(t, staySilent)
	n := &testNetwork{
		names:  map[string][]string{"a": {"a"}, "b": {"b"}, "all": {"a", "b", "c"}},
		routes: map[string]string{"a": silent, "b": silent, "c": silent},
	}
	for addresses, servers := range map[int][]string{2: {"a:2181", "b:2181"}, 3: {"all:2181"}} {
		e := &ensemble{network: network{n.lookup, n.connect}, ctx: t.Context()}
		if err := e.Init(servers); err != nil {
			t.Fatal(err)
		}
		try := func() string {
			e.Next()
			if _, err := e.dial("", "", 0); err != nil {
				t.Fatal(err)
			}
			return e.attempt.address
		}
		lost := try()
		e.Connected()
		var round []string
		for range addresses {
			round = append(round, try())
		}
		if slices.Index(round, lost) != addresses-1 {
			t.Errorf("after %s was lost, the round is %v", lost, round)
		}
		if _, pause := e.Next(); !pause || e.patience != 2*firstPatience {
			t.Errorf("after a round that failed, pause is %t and the patience %s", pause, e.patience)
		}
	}
}
