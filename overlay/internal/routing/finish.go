package routing

import (
	"errors"
	"maps"
	"slices"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/filter"
	"github.com/ipplan/ipplan/overlay/internal/wire"
)

// Finish ends a change, unless another broker has brought the outcome already.
func (n *Node) Finish(id string, commit bool) {
	for _, h := range slices.Clone(n.offered) {
		if h.offer == id && h.change == nil {
			n.hangUp(h)
		}
	}
	at := slices.IndexFunc(n.changes, func(c *Change) bool { return c.ID == id })
	if at < 0 {
		return
	}
	c := n.changes[at]
	n.changes = slices.Delete(n.changes, at, at+1)
	before := slices.Clone(c.links)
	for _, peer := range slices.Sorted(maps.Keys(c.offered)) {
		if c.offered[peer] != nil {
			before = append(before, c.offered[peer])
		}
	}
	outcome := wire.Message{Kind: wire.Commit, Text: id}
	if !commit {
		outcome.Kind = wire.Abort
		if c.failure != nil {
			outcome.Data = []byte(c.failure.Error())
		}
		c.fail(errors.New("the change was aborted"))
	}
	for _, l := range before {
		l.send(outcome)
		if !commit && l.offer != "" {
			n.hangUp(l)
		}
	}
	for index, a := range c.Actions {
		if commit && slices.Contains(a.Brokers, n.id) {
			n.rewire(c, index)
		}
	}
	for _, l := range before {
		l.change, l.pause = nil, pause{}
	}
	after := slices.DeleteFunc(slices.Clone(before), func(l *hop) bool { return !slices.Contains(n.links, l) })
	held := n.release(c.held, after)
	if !c.is(overlay.Append) {
		n.askAgain(before, after)
	}
	for _, l := range before {
		if l.port == nil {
			n.forget(l)
		}
	}
	if n.OnFinish != nil {
		n.OnFinish(c.Change, commit, held)
	}
}

// rewire changes the links and the table, for one action of a change.
func (n *Node) rewire(c *Change, index int) {
	a := c.Actions[index]
	added, removed := c.offered[a.Gains(n.id)], n.link(a.Loses(n.id))
	if added != nil {
		n.offered = slices.DeleteFunc(n.offered, func(h *hop) bool { return h == added })
		added.offer, n.links = "", append(n.links, added)
	}
	if removed != nil {
		n.hangUp(removed)
		n.links = slices.DeleteFunc(n.links, func(l *hop) bool { return l == removed })
	}
	switch role := slices.Index(a.Brokers, n.id); {
	case a.Operation == overlay.Append:
		n.member = true
		n.sync(added)
	case c.leaving():
		n.leave()
	case a.Operation == overlay.Detach:
	case role == 1:
		for _, s := range n.table.behind(removed) {
			s.hop = c.inner
		}
	case role == 0:
		added.synced = added.port != nil
		for _, s := range n.table.behind(removed) {
			s.hop = added
		}
	default:
		added.synced = added.port != nil
		for _, id := range c.inner.pause.moving[index] {
			if s := n.table.byID[id]; s != nil && s.hop == c.inner {
				s.hop = added
			}
		}
	}
}

// release sends what was held down the links that took the held ones' place,
// and returns the number of publications.
func (n *Node) release(held []wire.Message, links []*hop) (publications int) {
	for _, m := range held {
		if m.Kind == wire.Unsubscribe {
			for _, l := range links {
				l.send(m)
			}
			continue
		}
		publications++
		p, _ := filter.Read(m.Data) // it has been read before
		n.deliver(m, p, func(h *hop) bool { return slices.Contains(links, h) })
	}
	return publications
}

// askAgain renews each open question whether all know a subscription. That
// also spreads the subscriptions that came while the links were held.
func (n *Node) askAgain(before, after []*hop) {
	for _, s := range n.pending() {
		s.waiting = slices.DeleteFunc(s.waiting, func(l *hop) bool { return slices.Contains(before, l) })
		for _, l := range after {
			ask(l, s)
		}
		n.echo(s)
	}
}

// leave sends the subscribers away.
func (n *Node) leave() {
	n.member = false
	for _, port := range slices.Collect(maps.Keys(n.hops)) {
		if h := n.hops[port]; h.own != nil {
			h.send(wire.Message{Kind: wire.Refuse, Text: "the broker has left the overlay"})
			n.Disconnect(port)
		}
	}
}
