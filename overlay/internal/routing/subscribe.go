package routing

import (
	"slices"

	"github.com/ipplan/ipplan/overlay/internal/filter"
	"github.com/ipplan/ipplan/overlay/internal/wire"
)

// A subscription spreads to all brokers, and an echo comes back: each broker
// answers Known once all of its other links have. So when the subscriber is
// welcomed, no later publication can miss it.

// Subscribe adds a subscriber. No other in the overlay may have its id.
func (n *Node) Subscribe(port Port, id uint64, text string) error {
	f, err := filter.Parse(text)
	if err != nil {
		return err
	}
	h := &hop{port: port}
	h.own = &subscription{id: id, text: text, filter: f, hop: h}
	n.hops[port] = h
	n.subscribers++
	n.table.add(h.own)
	n.announce(h.own)
	return nil
}

// onSubscribe takes a new subscription, or the question whether all know an old one.
func (n *Node) onSubscribe(from *hop, m wire.Message) error {
	s := n.table.byID[m.Number]
	switch {
	case s == nil:
		f, err := filter.Parse(m.Text)
		if err != nil {
			return err
		}
		s = &subscription{id: m.Number, text: m.Text, filter: f}
		n.table.add(s)
	case s.hop == from && s.pending, s.hop.own != nil:
		return nil
	}
	s.hop = from
	n.announce(s)
	return nil
}

func (n *Node) announce(s *subscription) {
	s.pending, s.waiting = true, nil
	for _, l := range n.links {
		if !l.change.blocks(s.hop) {
			ask(l, s)
		}
	}
	n.echo(s)
}

// ask sends a subscription down a link, unless it came from there.
func ask(l *hop, s *subscription) {
	if l == s.hop || l.port == nil {
		return
	}
	l.send(wire.Message{Kind: wire.Subscribe, Number: s.id, Text: s.text})
	if s.pending {
		s.waiting = append(s.waiting, l)
	}
}

func (n *Node) onKnown(from *hop, id uint64) {
	if s := n.table.byID[id]; s != nil && s.pending {
		s.waiting = slices.DeleteFunc(s.waiting, func(l *hop) bool { return l == from })
		n.echo(s)
	}
}

// echo answers for a subscription if it is time to. While links are held it
// never is, since the outcome may change who lies behind them.
func (n *Node) echo(s *subscription) {
	if !s.pending || len(s.waiting) > 0 || slices.ContainsFunc(n.changes, func(c *Change) bool { return c.holding }) {
		return
	}
	s.pending = false
	if s.hop.own != nil {
		s.hop.send(wire.Message{Kind: wire.Welcome})
	} else {
		s.hop.send(wire.Message{Kind: wire.Known, Number: s.id})
	}
}

func (n *Node) pending() []*subscription {
	return n.table.where(func(s *subscription) bool { return s.pending })
}

func (n *Node) unsubscribe(s *subscription) {
	n.table.remove(s)
	m := wire.Message{Kind: wire.Unsubscribe, Number: s.id}
	for _, l := range n.links {
		if l != s.hop && !l.change.blocks(s.hop) {
			l.send(m)
		}
	}
	n.hold(s.hop, m)
}

// sync tells a link that has come up of every subscription.
func (n *Node) sync(l *hop) {
	for _, s := range n.table.where(func(*subscription) bool { return true }) {
		ask(l, s)
	}
	l.send(wire.Message{Kind: wire.Synced})
}

// forget drops what lies behind a link that is gone, and waits for it no longer.
func (n *Node) forget(l *hop) {
	for _, s := range n.table.behind(l) {
		n.unsubscribe(s)
	}
	for _, s := range n.pending() {
		n.onKnown(l, s.id)
	}
}
