package mdd

import "github.com/ipplan/ipplan/internal/support/work"

// A small cache loses some results, but is much quicker to look into. So from smallCache
// entries on, it is doubled only once a call of Try has filled it missesPerEntry times.
const (
	smallCache     = 1 << 14
	missesPerEntry = 4
)

type operation uint32

const (
	opAnd operation = iota + 1
	opOr
	opMinus
	opMeets
	opImage
	opRelation
	opUnite
	opInverse
	opClosure
	opFire // the bits above it have a third operand
)

type key struct {
	op   operation
	a, b Node
}

// entry is a place in the cache of results, where the newer replaces the older.
type entry struct {
	key
	result Node
}

// entryFor keeps the entries of neighbouring nodes together, as they are mostly asked for together.
func (m *Manager) entryFor(k key) *entry {
	block := (uint64(k.a>>6)*mixer + uint64(k.b>>6)<<4 + uint64(k.op)) * mixer
	within := (k.a&63*5 + k.b&63*3) >> 2
	return &m.cache[(int(block>>33)+int(within))&(len(m.cache)-1)]
}

func (m *Manager) recall(k key) (_ Node, known bool) {
	m.spent += m.entryWork
	e := m.entryFor(k)
	return e.result, e.key == k
}

func (m *Manager) remember(k key, result Node) Node {
	*m.entryFor(k) = entry{k, result}
	m.misses++
	if m.spent > m.pollAt {
		m.poll()
	}
	return result
}

// fitCache lets the cache grow with the operations, up to the memory of the arena and its spare.
func (m *Manager) fitCache() {
	size := len(m.cache)
	if m.misses < missesPerEntry*size && size >= smallCache || m.misses < size || size >= cap(m.arena) {
		return
	}
	if granted := m.hold(cap(m.arena), len(m.unique), 3*size); granted {
		m.resizeCache(2 * size)
	}
}

func (m *Manager) resizeCache(entries int) {
	old := m.cache
	m.cache, m.entryWork = allocate[entry](entries), accessWork(16*entries)
	for _, e := range old {
		*m.entryFor(e.key) = e
	}
	m.spent += 15 * work.Units(entries)
}
