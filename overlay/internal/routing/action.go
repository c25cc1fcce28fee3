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
//  2. With both, j has passed on all that was under way between them. It tells k
//     which subscriptions lie behind i, sends Drained to both, and holds too.
//  3. Nothing is under way among the three now, and each is prepared.
//  4. Each learns the outcome, changes its table, and sends what it held. It sends
//     the outcome first, so that none gets a message for a table that it lacks.
//
// A detach is the same without k. An append needs only the new connection.
// The rest of the tree sees nothing of this: the brokers behind each other link stay the same.

// action is the action under way. The methods that only ask take nil for none.
type action struct {
	overlay.Action
	role int // this broker's index in Brokers
	// links are those that it relies on, and offered is the one that it adds.
	links   []*hop
	offered *hop

	holding bool
	drained bool
	failure error
	moving  []uint64

	held      []wire.Message
	heldBytes int
}

const (
	hub = 1 // the role of j
	// movingAtOnce is the most subscriptions in one message.
	movingAtOnce = 4096
)

func (a *action) affects(h *hop) bool {
	return a != nil && h != nil && (h == a.offered || slices.Contains(a.links, h))
}

// holds reports whether nothing may be sent to a hop.
func (a *action) holds(h *hop) bool { return a != nil && a.holding && a.affects(h) }

// holdsFrom reports whether what comes from a hop must be kept for the held links.
func (a *action) holdsFrom(h *hop) bool { return a != nil && a.holding && !a.affects(h) }

func (a *action) leaving() bool { return a != nil && a.Operation == overlay.Detach && a.role == 0 }

func (a *action) hold(m wire.Message) {
	const overhead = 64
	a.held, a.heldBytes = append(a.held, m), a.heldBytes+len(m.Text)+len(m.Data)+overhead
}

func (a *action) fail(err error) {
	if a.failure == nil {
		a.failure = err
	}
}

// HeldBytes returns the size of what waits for the action's outcome.
func (n *Node) HeldBytes() int {
	if n.action == nil {
		return 0
	}
	return n.action.heldBytes
}

// Check says why an action does not fit the broker's place.
func (n *Node) Check(act overlay.Action) error {
	place := overlay.Place{Member: n.member}
	for _, l := range n.links {
		place.Neighbours = append(place.Neighbours, l.peer)
	}
	slices.Sort(place.Neighbours)
	_, err := act.After(n.id, place)
	return err
}

// Begin starts an action that has passed [Node.Check], after the one before has
// been finished. Where [Dials] says so, the caller then connects to that peer.
func (n *Node) Begin(act overlay.Action) error {
	a := &action{Action: act, role: slices.Index(act.Brokers, n.id), drained: act.Operation == overlay.Append}
	for _, peer := range act.Needs(n.id) {
		if a.links = append(a.links, n.link(peer)); n.link(peer).port == nil {
			a.fail(fmt.Errorf("the link to %q is down", peer))
		}
	}
	n.action, n.aborted = a, nil
	if a.role != hub && !a.drained && a.failure == nil {
		a.links[0].send(wire.Message{Kind: wire.Paused, Text: a.ID})
		a.holding = true
	}
	n.advance()
	return a.failure
}

// Dials returns the peer to whom a broker opens an action's new link, or "".
func Dials(a overlay.Action, broker string) string {
	if broker != a.Brokers[0] {
		return ""
	}
	return a.Gains(broker)
}

// offer keeps a connection for an action, which may not have begun here yet.
func (n *Node) offer(h *hop) {
	n.offered, n.hops[h.port] = append(n.offered, h), h
	n.advance()
}

func (n *Node) onDrain(from *hop, m wire.Message) {
	switch a := n.action; {
	case m.Kind == wire.Paused:
		from.paused = m.Text // this broker may not have been told yet
	case !a.affects(from) || a.ID != m.Text: // for an action that was aborted here
	case m.Kind == wire.Drained:
		a.drained = true
	default:
		for ids := m.Data; len(ids) >= 8; ids = ids[8:] {
			a.moving = append(a.moving, binary.BigEndian.Uint64(ids))
		}
	}
	n.advance()
}

// advance does whatever the action has been waiting for.
func (n *Node) advance() {
	a := n.action
	if a == nil || a.failure != nil {
		return
	}
	for _, h := range n.offered {
		if a.offered == nil && h.action == a.ID && h.peer == a.Gains(n.id) {
			a.offered = h
		}
	}
	if a.role != hub || a.drained || slices.ContainsFunc(a.links, func(l *hop) bool { return l.paused != a.ID }) {
		return
	}
	if a.Operation == overlay.Shift {
		for some := range slices.Chunk(n.table.behind(a.links[0]), movingAtOnce) {
			m := wire.Message{Kind: wire.Moving, Text: a.ID}
			for _, s := range some {
				m.Data = binary.BigEndian.AppendUint64(m.Data, s.id)
			}
			a.links[1].send(m)
		}
	}
	for _, l := range a.links {
		l.send(wire.Message{Kind: wire.Drained, Text: a.ID})
	}
	a.drained, a.holding = true, true
}

// Prepared reports whether the action that has begun can go either way, or why it never will.
func (n *Node) Prepared() (bool, error) {
	a := n.action
	if a == nil {
		return false, n.aborted
	}
	// A joiner takes this broker's subscriptions for all there are, so none may be on its way.
	if a.Operation == overlay.Append && slices.ContainsFunc(n.links, func(l *hop) bool { return l.port != nil && !l.synced }) {
		return false, a.failure
	}
	return a.failure == nil && a.drained && (a.offered != nil || a.Gains(n.id) == ""), a.failure
}

func (n *Node) onOutcome(from *hop, m wire.Message) error {
	from.paused = ""
	a := n.action
	switch {
	case !a.affects(from) || a.ID != m.Text:
		return nil
	case m.Kind == wire.Abort && len(m.Data) > 0:
		a.fail(fmt.Errorf("at %q, %s", from.peer, m.Data))
	case m.Kind == wire.Abort:
		a.fail(fmt.Errorf("%q has given up", from.peer))
	case !a.drained || a.offered == nil && a.Gains(n.id) != "":
		return errors.New("a commit came before this broker was prepared")
	}
	n.Finish(a.ID, m.Kind == wire.Commit)
	return nil
}
