package routing

import (
	"slices"

	"github.com/ipplan/ipplan/overlay/internal/filter"
	"github.com/ipplan/ipplan/overlay/internal/wire"
)

// Publish routes a client's publication, if the node is [Node.Accepting].
func (n *Node) Publish(data []byte) error {
	err := n.route(nil, wire.Message{Kind: wire.Publish, Text: n.id, Data: data})
	if err == nil {
		n.published++
	}
	return err
}

// Accepting reports whether a client's publication would reach the overlay.
// It would not if the broker were about to be detached.
func (n *Node) Accepting() bool {
	return n.member && !slices.ContainsFunc(n.changes, (*Change).leaving)
}

// route sends a publication on, and holds it for the links that are paused.
func (n *Node) route(from *hop, m wire.Message) error {
	p, err := filter.Read(m.Data)
	if err != nil {
		return err
	}
	wantedHere := n.deliver(m, p, func(h *hop) bool { return h != from && !h.change.blocks(from) })
	if wantedHere {
		n.received[m.Text]++
	}
	n.hold(from, m)
	return nil
}

// deliver sends a publication once to each open hop with a match, and reports
// whether a subscriber was among them.
func (n *Node) deliver(m wire.Message, p filter.Publication, open func(*hop) bool) (local bool) {
	n.stamp++
	for key := range p.Keys {
		for _, s := range n.table.byKey[key] {
			if h := s.hop; h.stamp != n.stamp && (h.own == nil || !s.pending) && open(h) && s.filter.Matches(p) {
				h.stamp, local = n.stamp, local || h.own != nil
				h.send(m)
			}
		}
	}
	return local
}
