package routing

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/wire"
)

// The synchronous shift protocol, for shift(i,j,k):
//
//  1. i and k send Paused to j, and from then on hold what they have for j.
//     Meanwhile i connects to k.
//  2. With i's, j tells k which subscriptions lie behind i, sends it Paused, and
//     holds too. With k's as well, it has passed on all between them, and sends Paused to i.
//  3. A broker that has Paused from each peer is prepared. Once all three are,
//     nothing is under way among them.
//  4. Each learns the outcome, changes its table, and sends what it held. It sends
//     the outcome first, so that none gets a message for a table that it lacks.
//
// Where more shifts keep the link j-k, j and k each pause it once they have heard
// from all the neighbours that leave them. A detach is the same without k, and an
// append needs only the new connection.
//
// No other link sees any of this, since the brokers behind it stay the same. So
// a broker can be in several changes at a time, if they share no link.

// Change is a change under way at one broker.
type Change struct {
	overlay.Change
	node *Node
	// links are those that it relies on. Inner, if not nil, is the one of them
	// that leads to the kept link, or is that link.
	links []*hop
	inner *hop
	// offered has the connection for each neighbour that the broker gains, or nil until it comes.
	offered map[string]*hop

	holding bool // Paused has been sent
	drained bool // and has come on every link
	failure error

	held      []wire.Message
	heldBytes int
}

// movingAtOnce is the most subscriptions in one message.
const movingAtOnce = 4096

// blocks reports whether what comes from a hop, or from a client if that is nil, must wait for the outcome.
func (c *Change) blocks(from *hop) bool {
	return c != nil && c.holding && (from == nil || from.change != c)
}

// hold keeps a message for each change that blocks it.
func (n *Node) hold(from *hop, m wire.Message) {
	const overhead = 64
	for _, c := range n.changes {
		if c.blocks(from) {
			c.held, c.heldBytes = append(c.held, m), c.heldBytes+len(m.Text)+len(m.Data)+overhead
		}
	}
}

func (c *Change) is(operation overlay.Operation) bool { return c.Actions[0].Operation == operation }

func (c *Change) leaving() bool { return c.is(overlay.Detach) && c.Actions[0].Brokers[0] == c.node.id }

func (c *Change) fail(err error) {
	if c.failure == nil {
		c.failure = err
	}
}

// HeldBytes returns the size of what waits for outcomes.
func (n *Node) HeldBytes() (total int) {
	for _, c := range n.changes {
		total += c.heldBytes
	}
	return total
}

// Changing reports whether a connection is part of a change.
func (n *Node) Changing(port Port) bool { return n.hops[port] != nil && n.hops[port].change != nil }

// Needs returns the neighbours of a broker whose links a change relies on.
func Needs(change overlay.Change, broker string) (peers []string) {
	for _, a := range change.Actions {
		if slices.Contains(a.Brokers, broker) {
			peers = append(peers, a.Needs(broker)...)
		}
	}
	slices.Sort(peers)
	return slices.Compact(peers)
}

// Dials returns the peer to whom a broker opens a new link for a change, or "".
func Dials(change overlay.Change, broker string) string {
	for _, a := range change.Actions {
		if a.Brokers[0] == broker {
			return a.Gains(broker)
		}
	}
	return ""
}

// Check says why a change cannot begin at this broker.
func (n *Node) Check(change overlay.Change) error {
	place := overlay.Place{Member: n.member}
	for _, l := range n.links {
		place.Neighbours = append(place.Neighbours, l.peer)
	}
	slices.Sort(place.Neighbours)
	if _, err := change.After(n.id, place); err != nil {
		return err
	}
	for _, c := range n.changes {
		shared := slices.ContainsFunc(Needs(change, n.id), func(peer string) bool { return n.link(peer).change == c })
		if shared || !c.is(overlay.Shift) || change.Actions[0].Operation != overlay.Shift {
			return fmt.Errorf("%q is in the middle of %s", n.id, c)
		}
	}
	return nil
}

// Begin starts a change, which needs a [Node.Finish] even after an error. Where
// [Dials] says so, the caller then connects to that peer.
func (n *Node) Begin(change overlay.Change) (*Change, error) {
	if err := n.Check(change); err != nil {
		return nil, err
	}
	c := &Change{Change: change, node: n, offered: map[string]*hop{}}
	for _, peer := range Needs(change, n.id) {
		l := n.link(peer)
		c.links, l.change = append(c.links, l), c
		if l.port == nil {
			c.fail(fmt.Errorf("the link to %q is down", peer))
		}
	}
	for _, a := range change.Actions {
		switch role := slices.Index(a.Brokers, n.id); {
		case role < 0 || a.Operation == overlay.Append:
		case role != 1:
			c.inner = n.link(a.Brokers[1])
		case a.Operation == overlay.Shift:
			c.inner = n.link(a.Brokers[2])
		}
		if peer := a.Gains(n.id); peer != "" {
			c.offered[peer] = nil
		}
	}
	n.changes = append(n.changes, c)
	c.advance()
	return c, c.failure
}

// offer keeps a connection for a change, which may not have begun here yet.
func (n *Node) offer(h *hop) {
	n.offered, n.hops[h.port] = append(n.offered, h), h
	for _, c := range n.changes {
		c.advance()
	}
}

// pause is what a peer has said of a change, which may not have begun here yet.
type pause struct {
	id     string
	paused bool
	// moving lists the subscriptions behind the mover of each action.
	moving map[int][]uint64
}

func (h *hop) onPause(m wire.Message) {
	if h.pause.id != m.Text {
		h.pause = pause{id: m.Text, moving: map[int][]uint64{}}
	}
	for ids := m.Data; len(ids) >= 8; ids = ids[8:] {
		h.pause.moving[int(m.Number)] = append(h.pause.moving[int(m.Number)], binary.BigEndian.Uint64(ids))
	}
	h.pause.paused = m.Kind == wire.Paused
	if h.change != nil {
		h.change.advance()
	}
}

// advance does whatever the change has been waiting for.
func (c *Change) advance() {
	if c.failure != nil {
		return
	}
	for _, h := range c.node.offered {
		if have, wanted := c.offered[h.peer]; wanted && have == nil && h.offer == c.ID {
			c.offered[h.peer], h.change = h, c
		}
	}
	heard := func(l *hop) bool { return l.pause.id == c.ID && l.pause.paused }
	if c.drained || slices.ContainsFunc(c.links, func(l *hop) bool { return l != c.inner && !heard(l) }) {
		return
	}
	if c.inner != nil && !c.holding {
		c.sendMoving()
		c.inner.send(wire.Message{Kind: wire.Paused, Text: c.ID})
	}
	c.holding, c.drained = len(c.links) > 0, c.inner == nil || heard(c.inner)
	for _, l := range c.links {
		if c.drained && l != c.inner {
			l.send(wire.Message{Kind: wire.Paused, Text: c.ID})
		}
	}
}

// sendMoving tells the other end of the kept link what lies behind each neighbour that it gains.
func (c *Change) sendMoving() {
	for index, a := range c.Actions {
		if a.Brokers[1] != c.node.id {
			continue
		}
		for some := range slices.Chunk(c.node.table.behind(c.node.link(a.Brokers[0])), movingAtOnce) {
			m := wire.Message{Kind: wire.Moving, Number: uint64(index), Text: c.ID}
			for _, s := range some {
				m.Data = binary.BigEndian.AppendUint64(m.Data, s.id)
			}
			c.inner.send(m)
		}
	}
}

// ready reports whether the change has all that it needs to commit.
func (c *Change) ready() bool {
	for _, h := range c.offered {
		if h == nil {
			return false
		}
	}
	return c.drained
}

// Prepared reports whether the change can go either way, or why it never will.
func (c *Change) Prepared() (bool, error) {
	// A joiner takes this broker's subscriptions for all there are, so none may be on its way.
	syncing := c.is(overlay.Append) && slices.ContainsFunc(c.node.links, func(l *hop) bool { return l.port != nil && !l.synced })
	return c.failure == nil && c.ready() && !syncing, c.failure
}

func (n *Node) onOutcome(from *hop, m wire.Message) error {
	switch c := from.change; {
	case c == nil || c.ID != m.Text:
		if from.pause.id == m.Text {
			from.pause = pause{}
		}
		return nil
	case m.Kind == wire.Abort && len(m.Data) > 0:
		c.fail(fmt.Errorf("at %q, %s", from.peer, m.Data))
	case m.Kind == wire.Abort:
		c.fail(fmt.Errorf("%q has given up", from.peer))
	case !c.ready():
		return errors.New("a commit came before this broker was prepared")
	}
	n.Finish(m.Text, m.Kind == wire.Commit)
	return nil
}
