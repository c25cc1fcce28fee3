// Package routing is the reference broker without its network: a state machine
// that takes events and sends messages, with no clock, goroutine or randomness.
//
// Every broker knows every subscription, and the link that it lies behind. A
// publication goes down each link with a match, other than the one it came by.
// Links keep their order, so a subscriber gets each publisher's in order, once.
//
// A link that breaks takes the subscriptions behind it along, and one that comes
// up brings them back. change.go changes links without losing a message.
package routing

import (
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/wire"
)

// Port is a connection to a broker or a subscriber. Its methods neither block nor call the node.
type Port interface {
	Send(wire.Message)
	// Close ends it, after what has been sent.
	Close()
}

// hop is where subscriptions lie: behind a link, or at a subscriber.
type hop struct {
	port Port // nil while a link is down
	// peer is the broker at the other end, or "" for a subscriber.
	peer string
	own  *subscription // a subscriber's

	synced bool    // the peer has sent its subscriptions
	offer  string  // the change that would make this a link
	change *Change // the one that it is part of, or nil
	pause  pause
	stamp  uint64 // the last publication that went here
}

func (h *hop) send(m wire.Message) {
	if h.port != nil {
		h.port.Send(m)
	}
}

// Node is one broker's state.
type Node struct {
	// OnFinish, if set, is told of each change's end, and of the publications that it held.
	OnFinish func(change overlay.Change, committed bool, held int)

	id     string
	member bool
	links  []*hop
	// offered are connections for changes that have not happened yet.
	offered []*hop
	hops    map[Port]*hop

	table   table
	changes []*Change

	stamp       uint64
	subscribers int
	published   int64
	received    map[string]int64
}

// New returns a broker that is in no overlay.
func New(id string) *Node {
	return &Node{id: id, hops: map[Port]*hop{}, table: newTable(), received: map[string]int64{}}
}

// Start gives the broker its place, with all links down.
func (n *Node) Start(place overlay.Place) {
	n.member = place.Member
	for _, peer := range place.Neighbours {
		n.links = append(n.links, &hop{peer: peer})
	}
}

// Member reports whether the broker is in the overlay.
func (n *Node) Member() bool { return n.member }

// Synced reports whether every link is up, and has brought its subscriptions.
func (n *Node) Synced() bool {
	return !slices.ContainsFunc(n.links, func(l *hop) bool { return !l.synced })
}

// Down lists the neighbours whose links are down, and free to come up.
func (n *Node) Down() (peers []string) {
	for _, l := range n.links {
		if l.port == nil && l.change == nil {
			peers = append(peers, l.peer)
		}
	}
	return peers
}

// Report returns the broker's state and traffic. Its map is the node's own.
func (n *Node) Report() overlay.Report {
	report := overlay.Report{Connected: []string{}, Subscribers: n.subscribers, Published: n.published, Received: n.received}
	for _, l := range n.links {
		if l.synced {
			report.Connected = append(report.Connected, l.peer)
		}
	}
	slices.Sort(report.Connected)
	return report
}

func (n *Node) link(peer string) *hop { return find(n.links, peer) }

func find(hops []*hop, peer string) *hop {
	if i := slices.IndexFunc(hops, func(h *hop) bool { return h.peer == peer }); i >= 0 {
		return hops[i]
	}
	return nil
}

// Admits says why a peer may not have a link now. One for a change is always taken.
func (n *Node) Admits(peer, change string) error {
	switch l := n.link(peer); {
	case change != "":
	case l == nil:
		return fmt.Errorf("%q is no neighbour of %q", peer, n.id)
	case l.change != nil:
		return fmt.Errorf("%q is in the middle of %s", n.id, l.change)
	}
	return nil
}

// Connect takes a connection that the node [Node.Admits], in place of any older one.
func (n *Node) Connect(peer, change string, port Port) {
	if change != "" {
		n.offer(&hop{peer: peer, offer: change, port: port})
		return
	}
	l := n.link(peer)
	if l.port != nil {
		n.hangUp(l)
		n.forget(l)
	}
	l.port, n.hops[port] = port, l
	n.sync(l)
}

// Disconnect says that a connection has ended.
func (n *Node) Disconnect(port Port) {
	h := n.hops[port]
	if h == nil {
		return
	}
	n.hangUp(h)
	switch {
	case h.own != nil:
		n.subscribers--
		n.unsubscribe(h.own)
	case h.change != nil:
		// The tables stay as they are until the outcome, which may still be a commit.
		h.change.fail(fmt.Errorf("the link to %q broke", h.peer))
	default:
		n.forget(h)
	}
}

func (n *Node) hangUp(h *hop) {
	if h.port != nil {
		delete(n.hops, h.port)
		h.port.Close()
	}
	h.port, h.synced = nil, false
	if h.change == nil {
		h.pause = pause{}
	}
	n.offered = slices.DeleteFunc(n.offered, func(o *hop) bool { return o == h })
}

// Receive takes a message from another broker. After an error, the connection should end.
func (n *Node) Receive(port Port, m wire.Message) error {
	from := n.hops[port]
	switch {
	case from == nil: // it has been replaced or removed
		return nil
	case m.Kind == wire.Commit, m.Kind == wire.Abort:
		return n.onOutcome(from, m)
	case from.offer != "" || from.own != nil:
		return fmt.Errorf("a message of kind %d came on no link", m.Kind)
	}
	switch m.Kind {
	case wire.Publish:
		return n.route(from, m)
	case wire.Subscribe:
		return n.onSubscribe(from, m)
	case wire.Known:
		n.onKnown(from, m.Number)
	case wire.Unsubscribe:
		if s := n.table.byID[m.Number]; s != nil && s.hop == from {
			n.unsubscribe(s)
		}
	case wire.Synced:
		from.synced = true
	case wire.Paused, wire.Moving:
		from.onPause(m)
	default:
		return fmt.Errorf("a broker sent a message of kind %d", m.Kind)
	}
	return nil
}
