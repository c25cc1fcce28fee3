package mdd

import (
	"math/bits"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	firstSize = 1 << 12
	// maxArena keeps the nodes' numbers within 28 bits.
	maxArena = 1 << 28

	mixer = 0x9E3779B97F4A7C15
)

// slot is a place in the unique table, which has open addressing. It is free if its node is False.
type slot struct {
	hash uint32
	node Node
}

// intern returns the one node with these edges. Most nodes are
// the first parent of their newest child, and need no place in the table.
func (m *Manager) intern(level uint32, edges []edge) Node {
	m.spent += nodeWork + edgeWork*work.Units(len(edges))
	newest := True
	for _, e := range edges {
		newest = max(newest, e.child)
	}
	switch parent := m.arena[newest].child; {
	case parent == False:
		parent = m.add(level, edges)
		m.arena[newest].child = parent
		return parent
	case m.is(parent, level, edges):
		return parent
	}
	return m.lookUp(level, edges)
}

func (m *Manager) is(n Node, level uint32, edges []edge) bool {
	return m.level(n) == level && slices.Equal(m.edges(n), edges)
}

func hashOf(level uint32, edges []edge) uint32 {
	hash := uint64(level)
	for _, e := range edges {
		hash = (bits.RotateLeft64(hash, 23) + uint64(e.label)<<32 + uint64(e.child)) * mixer
	}
	return uint32(hash >> 32)
}

func (m *Manager) lookUp(level uint32, edges []edge) Node {
	m.spent += m.slotWork
	hash, mask := hashOf(level, edges), uint32(len(m.unique)-1)
	at := hash & mask
	for ; m.unique[at].node != False; at = (at + 1) & mask {
		if s := m.unique[at]; s.hash == hash && m.is(s.node, level, edges) {
			return s.node
		}
	}
	if 8*m.slotsUsed >= 5*len(m.unique) {
		m.mustHold(cap(m.arena), 3*len(m.unique))
		m.resizeUnique(2 * len(m.unique))
		return m.lookUp(level, edges)
	}
	n := m.add(level, edges)
	m.unique[at] = slot{hash, n}
	m.slotsUsed++
	return n
}

// add leaves a full arena as it is, so that operations under way can go on reading their edges.
func (m *Manager) add(level uint32, edges []edge) Node {
	if len(edges) >= 1<<countBits {
		panic(abort{ErrMemory})
	}
	if needed := len(m.arena) + 1 + len(edges); needed > cap(m.arena) {
		size := max(needed, 2*cap(m.arena))
		m.mustHold(size, len(m.unique))
		m.spare = nil
		m.arena = append(allocate[edge](size)[:0], m.arena...)
		m.spent += 3 * work.Units(size)
	}
	n := Node(len(m.arena))
	m.arena = append(m.arena, edge{label: level | uint32(len(edges))<<(32-countBits)})
	for _, e := range edges { //nolint:staticcheck // for so few, this is quicker than a copy
		m.arena = append(m.arena, e)
	}
	return n
}

// hold asks for the memory of an arena with its spare, and of the tables.
func (m *Manager) hold(words, slots, entries int) bool {
	return words <= maxArena && m.meter.Hold(bytesOf(words, slots, entries))
}

func bytesOf(words, slots, entries int) int64 {
	return 16*int64(words) + 8*int64(slots) + 16*int64(entries)
}

func (m *Manager) mustHold(words, slots int) {
	if granted := m.hold(words, slots, len(m.cache)); !granted {
		panic(abort{ErrMemory})
	}
}

func (m *Manager) resizeUnique(slots int) {
	old, mask := m.unique, uint32(slots-1)
	m.unique, m.slotWork = allocate[slot](slots), accessWork(8*slots)
	for _, s := range old {
		if s.node != False {
			at := s.hash & mask
			for m.unique[at].node != False {
				at = (at + 1) & mask
			}
			m.unique[at] = s
		}
	}
	m.spent += 8 * work.Units(slots)
}

// accessWork is what a look into a table takes, which is more as it outgrows the processor's caches.
func accessWork(bytes int) work.Units {
	return work.Units(22 + 14*max(bits.Len(uint(bytes))-19, 0))
}
