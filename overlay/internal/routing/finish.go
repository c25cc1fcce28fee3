package routing

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/ipplan/ipplan/overlay"
	"github.com/ipplan/ipplan/overlay/internal/filter"
	"github.com/ipplan/ipplan/overlay/internal/wire"
)

// Finish ends an action, unless another broker has brought the outcome already.
func (n *Node) Finish(id string, commit bool) {
	for _, h := range slices.Clone(n.offered) {
		if h.action == id && !n.action.affects(h) {
			n.hangUp(h)
		}
	}
	a := n.action
	if a == nil || a.ID != id {
		return
	}
	n.action = nil
	before := slices.Clone(a.links)
	if a.offered != nil {
		before = append(before, a.offered)
	}
	outcome := wire.Message{Kind: wire.Commit, Text: id}
	if !commit {
		outcome.Kind, n.aborted = wire.Abort, cmp.Or(a.failure, errors.New("the action was aborted"))
		if a.failure != nil {
			outcome.Data = []byte(a.failure.Error())
		}
	}
	for _, l := range before {
		l.send(outcome)
	}
	if commit {
		n.rewire(a)
	} else if a.offered != nil {
		n.hangUp(a.offered)
	}
	after := slices.DeleteFunc(slices.Clone(before), func(l *hop) bool { return !slices.Contains(n.links, l) })
	held := n.release(a.held, after)
	if a.Operation != overlay.Append {
		n.askAgain(before, after)
	}
	for _, l := range before {
		if l.port == nil {
			n.forget(l)
		}
	}
	if n.OnFinish != nil {
		n.OnFinish(a.Action, commit, held)
	}
}

// rewire changes the links and the table.
func (n *Node) rewire(a *action) {
	added, removed := a.offered, n.link(a.Loses(n.id))
	if added != nil {
		n.offered = slices.DeleteFunc(n.offered, func(h *hop) bool { return h == added })
		added.action, n.links = "", append(n.links, added)
	}
	if removed != nil {
		n.hangUp(removed)
		n.links = slices.DeleteFunc(n.links, func(l *hop) bool { return l == removed })
	}
	switch {
	case a.Operation == overlay.Append:
		n.member = true
		n.sync(added)
	case a.leaving():
		n.leave()
	case a.Operation == overlay.Detach:
	case a.role == hub:
		for _, s := range n.table.behind(removed) {
			s.hop = a.links[1]
		}
	case a.role == 0:
		added.synced = added.port != nil
		for _, s := range n.table.behind(removed) {
			s.hop = added
		}
	default:
		added.synced = added.port != nil
		for _, id := range a.moving {
			if s := n.table.byID[id]; s != nil && s.hop == a.links[0] {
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
