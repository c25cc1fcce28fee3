package mdd

import "github.com/ipplan/ipplan/internal/support/work"

const (
	// leastCollected is the size of the arena below which garbage is left alone.
	leastCollected = 1 << 20
	// moved is the label of a node that has been copied. Its header has the new place.
	moved = marked
)

// Collect frees the nodes that no root leads to, if enough have been made since the last time. It renumbers
// the others, and updates the roots, each of which must come once. If it ends in [ErrMemory], no node is valid.
func (m *Manager) Collect(roots func(yield func(*Node))) {
	if len(m.arena) < m.collectAt {
		return
	}
	if m.spare == nil {
		m.spare = allocate[edge](cap(m.arena))
	}
	m.arena, m.spare = append(m.spare[:0], edge{label: bottom}, edge{label: bottom}), m.arena
	m.slotsUsed = 0
	clear(m.unique)
	clear(m.cache)
	m.spent += work.Units(len(m.unique) + 2*len(m.cache))
	roots(func(root *Node) { *root = m.rescue(*root) })
	m.collectAt = max(leastCollected, 4*len(m.arena))
	if cannotGrow := m.meter.Room() < bytesOf(2*cap(m.arena), len(m.unique), len(m.cache)); cannotGrow {
		m.collectAt = min(m.collectAt, (2*len(m.arena)+cap(m.arena))/3)
	}
}

// rescue copies a diagram from the spare arena.
func (m *Manager) rescue(n Node) Node {
	header := m.spare[n]
	switch header.label {
	case bottom:
		return n
	case moved:
		return header.child
	}
	edges := edgesIn(m.spare, n)
	for i := range edges {
		edges[i].child = m.rescue(edges[i].child)
	}
	copied := m.intern(header.label&bottom, edges)
	m.spare[n] = edge{moved, copied}
	m.spent += nodeWork
	if m.spent > m.told+pollWork {
		m.tell()
	}
	return copied
}

// Size returns the number of nodes and edges of a diagram.
func (m *Manager) Size(n Node) int {
	size := m.mark(n, true)
	m.mark(n, false)
	m.spent += 3 * edgeWork * work.Units(size)
	return size
}

// mark sets or clears the mark of each node, and counts what it passes.
func (m *Manager) mark(n Node, on bool) (size int) {
	if n <= True || (m.arena[n].label&marked != 0) == on {
		return 0
	}
	m.arena[n].label ^= marked
	size = 1
	for _, e := range m.edges(n) {
		size += 1 + m.mark(e.child, on)
	}
	return size
}
