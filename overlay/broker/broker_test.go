package broker_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay/broker"
	"github.com/ipplan/ipplan/overlay/client"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/internal/cluster"
	"github.com/ipplan/ipplan/overlay/internal/wire"
	"github.com/ipplan/ipplan/overlay/store"
	"github.com/ipplan/ipplan/pddl"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func says(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Fatalf("got %v, want %q", err, text)
	}
}

// path is the overlay a-b-c.
type path struct {
	*cluster.Cluster[*broker.Broker]
	t       *testing.T
	store   store.Store
	clients client.Options
}

func newPath(t *testing.T, options broker.Options) *path {
	t.Helper()
	memory := &store.Memory{}
	p := &path{t: t, store: memory.Connect(), clients: client.Options{TLS: options.TLS}, Cluster: &cluster.Cluster[*broker.Broker]{
		New:     func(name string) (*broker.Broker, error) { return broker.Listen(name, options) },
		Connect: func(string) store.Store { return memory.Connect() },
	}}
	t.Cleanup(p.Close)
	topology, _ := itt.NewTopology("", [][2]string{{"a", "b"}, {"b", "c"}})
	must(t, deploy.Init(t.Context(), p.store, topology))
	must(t, p.Start("a", "b", "c"))
	p.settle()
	return p
}

func (p *path) settle() *deploy.Status {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.t.Context(), 30*time.Second)
	defer cancel()
	status, err := p.Settle(ctx, p.store)
	must(p.t, err)
	return status
}

// shift moves a's link from one of the others to the other.
func (p *path) shift(from, to string) error {
	goal, _ := itt.NewTopology("", [][2]string{{"a", to}, {"b", "c"}})
	plan := &pddl.Plan{Steps: [][]pddl.Call{{{Name: "shift", Args: []string{"a", from, to}}}}}
	_, err := deploy.Deploy(p.t.Context(), p.store, &itt.PlanFile{Plan: plan, Current: p.settle().Topology, Goal: goal}, deploy.Options{})
	return err
}

func (p *path) subscribe(at, filter string) *client.Subscription {
	p.t.Helper()
	s, err := client.Subscribe(p.t.Context(), p.Host(at).Address(), filter, p.clients)
	must(p.t, err)
	p.t.Cleanup(s.Close)
	return s
}

func (p *path) publisher(at string) *client.Publisher {
	p.t.Helper()
	publisher, err := client.Dial(p.t.Context(), p.Host(at).Address(), p.clients)
	must(p.t, err)
	p.t.Cleanup(publisher.Close)
	return publisher
}

func next(t *testing.T, s *client.Subscription, want string) {
	t.Helper()
	if got, err := s.Next(); err != nil || string(got) != want {
		t.Fatalf("got %.100s and %v, want %.100s", got, err, want)
	}
}

func TestFiltersRoute(t *testing.T) {
	t.Parallel()
	p := newPath(t, broker.Options{})
	warm, all, publisher := p.subscribe("c", "class = temp, value > 20"), p.subscribe("a", "*"), p.publisher("a")
	for _, bad := range []string{"[]", "{", `{"a": "` + strings.Repeat("x", client.MaxPublication) + `"}`} {
		if err := publisher.Publish([]byte(bad)); !errors.Is(err, client.ErrInput) {
			t.Errorf("%.20s: %v", bad, err)
		}
	}
	lines := []string{`{"class":"temp","value":20}`, `{"class":"wind","value":30}`, `{"value":12345678901234567890,"class":"temp"}`}
	for _, line := range lines {
		must(t, publisher.Publish([]byte(strings.ReplaceAll(line, ",", ",\n "))))
		next(t, all, line)
	}
	next(t, warm, lines[2])
	if got := p.Host("c").Report(); got.Received["a"] != 1 || got.Subscribers != 1 || p.Host("a").Report().Published != 3 {
		t.Errorf("c reports %+v", got)
	}
}

// Far more is sent than all queues and socket buffers hold, while the links shift.
func TestASlowClientIsDroppedAndStallsNobody(t *testing.T) {
	t.Parallel()
	const count, window = 1000, 8
	p := newPath(t, broker.Options{QueueBytes: 1 << 20})
	slow, quick, publisher := p.subscribe("b", "*"), p.subscribe("c", "*"), p.publisher("a")
	message := func(n int) string { return fmt.Sprintf(`{"n":%d,"pad":"%s"}`, n, strings.Repeat("x", 32<<10)) }
	var shifting sync.WaitGroup
	shifting.Go(func() {
		if err := errors.Join(p.shift("b", "c"), p.shift("c", "b")); err != nil {
			t.Error(err)
		}
	})
	defer shifting.Wait()
	for n := range count + window {
		if n < count {
			must(t, publisher.Publish([]byte(message(n))))
		}
		if n >= window {
			next(t, quick, message(n-window))
		}
	}
	for n := 0; ; n++ {
		got, err := slow.Next()
		if err != nil {
			break
		}
		if string(got) != message(n) || n == count-1 {
			t.Fatalf("the slow client's message %d is %.20s", n, got)
		}
	}
}

func TestAFullQueueHoldsBackThePublisher(t *testing.T) {
	t.Parallel()
	const count = 3000
	p := newPath(t, broker.Options{QueueBytes: 4 << 10})
	// All but the last match a subscriber whose broker drops it, so links carry them until then.
	p.subscribe("c", "*")
	last, publisher := p.subscribe("c", "last = true"), p.publisher("a")
	var sending sync.WaitGroup
	sending.Go(func() {
		for n := range count {
			if err := publisher.Publish(fmt.Appendf(nil, `{"last":%t,"pad":"%01000d"}`, n == count-1, 0)); err != nil {
				t.Error(err)
			}
		}
	})
	must(t, errors.Join(p.shift("b", "c"), p.shift("c", "b")))
	sending.Wait()
	next(t, last, fmt.Sprintf(`{"last":true,"pad":"%01000d"}`, 0))
}

func TestAClientCannotShift(t *testing.T) {
	t.Parallel()
	p := newPath(t, broker.Options{})
	address := p.Host("b").Address()
	greeting, _ := json.Marshal(wire.Greeting{Change: "1.1.1", Nonce: "n", Proof: []byte("guess")})
	for _, data := range [][]byte{nil, []byte("{}"), greeting} {
		_, err := wire.Open(t.Context(), address, nil, nil, wire.Message{Kind: wire.HelloBroker, Text: "a", Data: data})
		says(t, err, "only a broker of this overlay")
	}
	_, err := wire.Open(t.Context(), address, nil, nil, wire.Message{Kind: wire.Commit})
	says(t, err, "begins with a hello")
	for _, hello := range []wire.Kind{wire.HelloPublisher, wire.HelloSubscriber} {
		for kind := wire.Subscribe; kind <= wire.Abort; kind++ {
			session, err := wire.Open(t.Context(), address, nil, nil, wire.Message{Kind: hello})
			must(t, err)
			_, err = session.Conn.Write(wire.Message{Kind: kind, Text: "1.1.1"}.Append(nil))
			must(t, err)
			_, err = session.Next()
			says(t, err, "may only")
			must(t, session.Conn.Close())
		}
	}
	s := p.subscribe("c", "*")
	must(t, p.shift("b", "c"))
	must(t, p.publisher("a").Publish([]byte("{}")))
	next(t, s, "{}")
}

func TestLimits(t *testing.T) {
	t.Parallel()
	p := newPath(t, broker.Options{MaxConnections: 1})
	session, err := wire.Open(t.Context(), p.Host("a").Address(), nil, nil, wire.Message{Kind: wire.HelloPublisher})
	must(t, err)
	defer func() { _ = session.Conn.Close() }()
	_, err = client.Dial(t.Context(), p.Host("a").Address(), client.Options{})
	says(t, err, "limit of 1 clients")
	_, err = session.Conn.Write([]byte{0x7f, 0, 0, 0})
	must(t, err)
	_, err = session.Next()
	says(t, err, "not a frame")

	must(t, p.Start("outsider"))
	_, err = client.Dial(t.Context(), p.Host("outsider").Address(), client.Options{})
	says(t, err, "not in the overlay")
}

func TestALinkComesBackWithItsSubscriptions(t *testing.T) {
	t.Parallel()
	p := newPath(t, broker.Options{})
	s, orphan := p.subscribe("c", "*"), p.subscribe("b", "*")
	p.Stop("b")
	_, err := orphan.Next()
	says(t, err, "broker 127.0.0.1:")
	must(t, p.Start("b"))
	p.subscribe("b", "*") // it is admitted once both links are up
	must(t, p.publisher("b").Publish([]byte("{}")))
	next(t, s, "{}")
}
