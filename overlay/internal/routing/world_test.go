package routing

import (
	"encoding/json"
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
	// decisions are the actions so far.
	decisions []*decision
	clients   []*listener
	log       []note
	trace     []string
	faults    []string

	// moments counts the protocol's messages and votes. The fault comes just before one.
	moments, faultAt int
	fault            fault
	// lossy says that a link or a broker has failed, and nothing is owed.
	lossy bool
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

	command *decision
	phase   phase
}

type phase int

const (
	idle phase = iota
	commanded
	preparing
	voted
)

type decision struct {
	overlay.Action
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
	members := 3 + w.random.IntN(5)
	for i := range members + 1 {
		s := &site{name: string(rune('a' + i)), place: overlay.Place{Member: i < members}}
		if w.sites = append(w.sites, s); 0 < i && i < members {
			parent := w.sites[w.random.IntN(i)]
			s.place.Neighbours, parent.place.Neighbours = []string{parent.name}, append(parent.place.Neighbours, s.name)
		}
	}
	return w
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
		if event := w.agent(s); event != nil {
			events = append(events, event)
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
		if e.dialled && e.action != "" && (e.site.phase != preparing || e.site.command.ID != e.action) {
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
	if e.dialled && !e.open && e.node == e.site.node && e.site.phase == preparing && e.site.command.ID == e.action {
		w.giveUp(e.site)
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
	if s.command != nil {
		s.command.decided = true
	}
	s.node, s.dialing, s.phase, s.admitted = New(s.name), map[string]bool{}, idle, false
	s.life++
	s.node.Start(s.place)
}

// agent returns what a broker's agent can do next, if anything.
func (w *world) agent(s *site) func() {
	d := s.command
	switch s.phase {
	case commanded:
		return func() {
			w.tracef("%s begins %s", s.name, d.ID)
			if s.phase = preparing; s.node.Check(d.Action) != nil {
				w.failf("%s disagrees with the store about %s", s.name, d)
				w.giveUp(s)
			} else if s.node.Begin(d.Action) != nil {
				w.giveUp(s)
			} else if peer := Dials(d.Action, s.name); peer != "" {
				w.dial(s, peer, d.ID)
			}
		}
	case preparing:
		if prepared, err := s.node.Prepared(); err != nil || d.decided {
			return func() { w.giveUp(s) }
		} else if prepared {
			return func() { w.vote(s) }
		}
	case voted:
		if d.decided {
			return func() {
				w.tracef("%s finishes %s: %t", s.name, d.ID, d.committed)
				s.node.Finish(d.ID, d.committed)
				s.phase = idle
			}
		}
	}
	return nil
}

func (w *world) giveUp(s *site) {
	w.tracef("%s gives up %s", s.name, s.command.ID)
	s.node.Finish(s.command.ID, false)
	s.command.decided, s.phase = true, idle
}

// vote comes after Prepare has returned, so it counts whatever happens to the links meanwhile.
func (w *world) vote(s *site) {
	d := s.command
	if w.moment(s, w.site(d.Brokers[1]), nil); s.node == nil {
		return
	}
	w.tracef("%s votes for %s", s.name, d.ID)
	if s.phase, d.votes = voted, d.votes+1; d.votes == len(d.Brokers) && !d.decided {
		d.decided, d.committed = true, true
		if d.Operation == overlay.Append {
			w.site(d.Brokers[0]).life++
		}
		for _, name := range d.Brokers {
			w.site(name).place, _ = d.After(name, w.site(name).place)
		}
	}
}

// issue commands some action whose brokers are idle, if there is one.
func (w *world) issue() {
	var options []overlay.Action
	consider := func(operation overlay.Operation, brokers ...string) {
		a := overlay.Action{ID: fmt.Sprint("#", len(w.decisions)), Operation: operation, Brokers: brokers}
		for _, name := range brokers {
			s := w.site(name)
			if _, err := a.After(name, s.place); err != nil || s.phase != idle || s.node == nil {
				return
			}
		}
		options = append(options, a)
	}
	for _, j := range w.sites {
		for _, i := range j.place.Neighbours {
			for _, k := range j.place.Neighbours {
				consider(overlay.Shift, i, j.name, k)
			}
		}
	}
	if len(options) == 0 || w.random.IntN(4) == 0 {
		options = nil
		for _, i := range w.sites {
			for _, j := range w.sites {
				consider(overlay.Append, i.name, j.name)
				consider(overlay.Detach, i.name, j.name)
			}
		}
	}
	if len(options) > 0 {
		d := &decision{Action: options[w.random.IntN(len(options))]}
		w.decisions = append(w.decisions, d)
		w.tracef("issue %s %s", d.ID, d)
		for _, name := range d.Brokers {
			w.site(name).command, w.site(name).phase = d, commanded
		}
	}
}

// note is a publication.
type note struct {
	Index int    `json:"index"`
	Class int    `json:"class"`
	From  string `json:"from"`
}

const classes = 3

// listener is a subscriber to one class, or to all.
type listener struct {
	w     *world
	site  *site
	class int
	// from is the first publication that it is owed, once it has been welcomed.
	from            int
	welcomed, ended bool
	got             map[int]bool
	latest          map[string]int
}

func (c *listener) wants(n note) bool { return c.class == classes || c.class == n.Class }

func (c *listener) Close() { c.ended = true }

func (c *listener) Send(m wire.Message) {
	var n note
	switch _ = json.Unmarshal(m.Data, &n); {
	case m.Kind == wire.Welcome:
		c.from, c.welcomed = len(c.w.log), true
	case m.Kind != wire.Publish:
	case !c.welcomed || !c.wants(n):
		c.w.failf("a subscriber at %s got %v, which it should not", c.site.name, n)
	case c.got[n.Index] || n.Index < c.latest[n.From]:
		c.w.failf("a subscriber at %s got %v twice or late", c.site.name, n)
	default:
		c.got[n.Index], c.latest[n.From] = true, n.Index
	}
}

func (w *world) publish(s *site, class int) {
	if s.node != nil && s.admitted && s.node.Accepting() {
		n := note{len(w.log), class, fmt.Sprint(s.name, s.life)}
		w.log = append(w.log, n)
		w.tracef("publish %v", n)
		data, _ := json.Marshal(n)
		if err := s.node.Publish(data); err != nil {
			w.failf("%v", err)
		}
	}
}

func (w *world) subscribe(s *site) {
	if s.node == nil || !s.admitted || !s.node.Member() {
		return
	}
	c := &listener{w: w, site: s, class: w.random.IntN(classes + 1), got: map[int]bool{}, latest: map[string]int{}}
	text := fmt.Sprint("class = ", c.class)
	if c.class == classes {
		text = "*"
	}
	w.clients = append(w.clients, c)
	w.tracef("subscribe %d at %s to %s", len(w.clients), s.name, text)
	if err := s.node.Subscribe(c, uint64(len(w.clients)), text); err != nil {
		w.failf("%v", err)
	}
}

func (w *world) unsubscribe(c *listener) {
	if !c.ended {
		c.site.node.Disconnect(c)
	}
}
