package routing

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/wire"
)

// world is brokers, their agents, a store and clients, in which a seed picks what happens next.
type world struct {
	random *rand.Rand
	sites  []*site
	ends   []*end
	// decisions are the changes so far.
	decisions []*decision
	overlaps  int // of changes at one broker
	clients   []*listener
	log       []note
	trace     []string
	faults    []string

	// moments counts the protocol's messages and votes. The fault comes just before one.
	moments, faultAt int
	fault            fault
	// lossy says that a link or a broker has failed, and less is owed.
	lossy bool
	// victim is the broker that has crashed, and history has each topology so far.
	victim  *site
	history [][]overlay.Place
}

type fault int

const (
	stall fault = iota // the message waits until nothing else can happen
	timeout
	brokenLink
	crashOfSender
	crashOfReceiver
	faultKinds
)

// site is one broker with its agent, and its place in the store.
type site struct {
	name     string
	place    overlay.Place
	node     *Node // nil while it is down
	admitted bool  // it has been ready for clients
	dialing  map[string]bool
	// life counts its appends and restarts, each of which brings new clients.
	life int

	jobs []*job
}

// job is a change that a broker's agent is not through with.
type job struct {
	*decision
	phase phase
	begun *Change
}

// preparing returns the job of a change, if that is being prepared.
func (s *site) preparing(id string) *job {
	for _, j := range s.jobs {
		if j.ID == id && j.phase == preparing {
			return j
		}
	}
	return nil
}

type phase int

const (
	commanded phase = iota
	preparing
	voted
)

type decision struct {
	overlay.Change
	votes              int
	decided, committed bool
}

// end is one end of a connection between brokers.
type end struct {
	site    *site
	node    *Node
	other   *end
	inbox   []wire.Message
	action  string
	dialled bool
	// open says that the node has it. An end that is closed reads on to the other's close.
	open, closed, gone bool
	stalled            bool
}

// hangUp is the end of a stream.
const hangUp wire.Kind = 0

func (e *end) Send(m wire.Message) {
	if !e.closed && !e.other.gone {
		e.other.inbox = append(e.other.inbox, m)
	}
}

func (e *end) Close() {
	e.Send(wire.Message{Kind: hangUp})
	e.closed = true
}

func (w *world) site(name string) *site { return w.sites[name[0]-'a'] }

func (w *world) failf(format string, args ...any) {
	w.faults = append(w.faults, fmt.Sprintf(format, args...))
}

func (w *world) tracef(format string, args ...any) {
	w.trace = append(w.trace, fmt.Sprintf(format, args...))
}

func newWorld(seed uint64) *world {
	w := &world{random: rand.New(rand.NewPCG(seed, 0)), faultAt: -1}
	members := 3 + w.random.IntN(8)
	for i := range members + 1 {
		s := &site{name: string(rune('a' + i)), place: overlay.Place{Member: i < members}}
		if w.sites = append(w.sites, s); 0 < i && i < members {
			parent := w.sites[w.random.IntN(i)]
			s.place.Neighbours, parent.place.Neighbours = []string{parent.name}, append(parent.place.Neighbours, s.name)
		}
	}
	w.remember()
	return w
}

func (w *world) remember() {
	var places []overlay.Place
	for _, s := range w.sites {
		places = append(places, s.place)
	}
	w.history = append(w.history, places)
}

// enabled lists what can happen in the overlay without its clients.
func (w *world) enabled() (events []func()) {
	for _, e := range w.ends {
		if len(e.inbox) > 0 && !e.stalled {
			events = append(events, func() { w.deliver(e) })
		}
	}
	for _, s := range w.sites {
		if s.node == nil {
			events = append(events, func() { w.restart(s) })
			continue
		}
		s.admitted = s.node.Member() && (s.admitted || s.node.Synced())
		for _, j := range s.jobs {
			if event := w.agent(s, j); event != nil {
				events = append(events, event)
			}
		}
		for _, peer := range s.node.Down() {
			if s.name < peer && !s.dialing[peer] && w.site(peer).node != nil && w.site(peer).node.Admits(s.name, "") == nil {
				events = append(events, func() { w.dial(s, peer, "") })
			}
		}
	}
	return events
}

func (w *world) dial(s *site, peer, action string) {
	near := &end{site: s, node: s.node, action: action, dialled: true}
	far := &end{site: w.site(peer), node: w.site(peer).node, action: action, other: near}
	near.other, w.ends = far, append(w.ends, near, far)
	s.dialing[peer] = s.dialing[peer] || action == ""
	near.Send(wire.Message{Kind: wire.HelloBroker})
}

func (w *world) deliver(e *end) {
	m, peer := e.inbox[0], e.other.site.name
	if (m.Kind >= wire.Paused || e.action != "" && !e.open && m.Kind != hangUp) && w.moment(e.other.site, e.site, e) {
		return
	}
	e.inbox = e.inbox[1:]
	w.tracef("%s>%s kind %d %d %s", peer, e.site.name, m.Kind, m.Number, m.Text)
	var err error
	switch {
	case m.Kind == hangUp || e.node == nil || e.node != e.site.node:
		err = fmt.Errorf("closed")
	case e.open:
		if err = e.node.Receive(e, m); err != nil && !w.lossy {
			w.failf("%s: %v", e.site.name, err)
		}
	default:
		if e.dialled && e.action != "" && e.site.preparing(e.action) == nil {
			err = fmt.Errorf("the dial was cancelled")
		} else if err = e.node.Admits(peer, e.action); err == nil {
			if !e.dialled {
				e.Send(wire.Message{Kind: wire.Welcome})
			}
			e.open = true
			e.node.Connect(peer, e.action, e)
		}
	}
	if e.dialled && e.action == "" && e.node == e.site.node && (err != nil && !e.open || m.Kind == wire.Welcome) {
		e.site.dialing[peer] = false
	}
	if err == nil {
		return
	}
	if j := e.site.preparing(e.action); j != nil && e.dialled && !e.open && e.node == e.site.node {
		w.finish(e.site, j, false)
	}
	if e.node != nil && e.node == e.site.node {
		e.node.Disconnect(e)
	}
	e.Close()
	e.gone, e.inbox = true, nil
	w.ends = slices.DeleteFunc(w.ends, func(x *end) bool { return x == e })
}

// moment counts a step of the protocol, and reports whether a fault has come in its place.
func (w *world) moment(sender, receiver *site, on *end) bool {
	if w.moments++; w.moments-1 != w.faultAt {
		return false
	}
	w.tracef("FAULT %d between %s and %s", w.fault, sender.name, receiver.name)
	w.lossy = w.fault >= brokenLink
	switch w.fault {
	case stall:
		if on != nil {
			on.stalled = true
		}
	case timeout:
		for _, d := range w.decisions {
			d.decided = true
		}
	case brokenLink:
		for _, e := range w.ends {
			if e == on || on == nil && e.site == sender {
				w.sever(e)
			}
		}
	case crashOfSender:
		w.crash(sender)
	case crashOfReceiver:
		w.crash(receiver)
	}
	return true
}

// sever loses what is under way on a connection. Each end finds out in its own time.
func (w *world) sever(e *end) {
	for _, e := range []*end{e, e.other} {
		if e.closed = true; !e.gone {
			e.inbox = append(e.inbox[:w.random.IntN(len(e.inbox)+1)], wire.Message{Kind: hangUp})
		}
	}
}

func (w *world) crash(s *site) {
	w.victim = s
	for _, e := range w.ends {
		if e.site == s {
			w.sever(e)
		}
	}
	for _, c := range w.clients {
		c.ended = c.ended || c.site == s
	}
	s.node = nil
}

func (w *world) restart(s *site) {
	for _, j := range s.jobs {
		j.decided = true
	}
	s.node, s.dialing, s.jobs, s.admitted = New(s.name), map[string]bool{}, nil, false
	s.life++
	s.node.Start(s.place)
}
