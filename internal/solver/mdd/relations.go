package mdd

import (
	"cmp"
	"math"
	"slices"
)

// In a relation, an edge is labelled with a value before and a value after, or with keep: any value stays
// as it is. So does that of a variable which is skipped. Paths may overlap, so the union of relations
// needs no frame axioms, and is no larger than a trie of its parts. Equal relations may be different nodes.
const keep = math.MaxUint32

func move(from, to uint32) uint32 { return from<<16 | to }

func (e edge) from() uint32 { return e.label >> 16 }
func (e edge) to() uint32   { return e.label & MaxValues }

func (m *Manager) relation(level uint32, edges []edge) Node {
	switch {
	case len(edges) == 0:
		return False
	case edges[0].label == keep:
		return edges[0].child
	}
	m.made[level] = edges[:0] // it may have grown
	return m.intern(level, edges)
}

// Relation takes a condition on the values before a transition, and on the next values of some variables,
// which must be sorted. It returns the transitions that meet the condition and change no other variable.
func (m *Manager) Relation(condition Node, changed []int) Node {
	list := True
	for _, v := range slices.Backward(changed) {
		list = m.intern(uint32(2*v), []edge{{0, list}})
	}
	return m.relate(condition, list)
}

func (m *Manager) relate(condition, changed Node) Node {
	if condition == False || condition == True && changed == True {
		return condition
	}
	k := key{opRelation, condition, changed}
	if result, known := m.recall(k); known {
		return result
	}
	level := min(m.level(condition), m.level(changed))
	made := m.made[level]
	for _, before := range m.edgesAt(condition, level) {
		if m.level(changed) != level {
			made = with(made, move(before.label, before.label), m.relate(before.child, changed))
			continue
		}
		for _, after := range m.edgesAt(before.child, level+1) {
			made = with(made, move(before.label, after.label), m.relate(after.child, m.edges(changed)[0].child))
		}
	}
	return m.remember(k, m.relation(level, made))
}

// Unite returns the union of two relations.
func (m *Manager) Unite(a, b Node) Node {
	a, b = min(a, b), max(a, b)
	if a == False || a == b {
		return b
	}
	k := key{opUnite, a, b}
	if result, known := m.recall(k); known {
		return result
	}
	if m.level(a) > m.level(b) {
		a, b = b, a
	}
	level, right := m.level(a), []edge{{keep, b}}
	if m.level(b) == level {
		right = m.edges(b)
	}
	made := m.made[level]
	for _, l := range m.edges(a) {
		for ; len(right) > 0 && right[0].label < l.label; right = right[1:] {
			made = append(made, right[0])
		}
		if len(right) > 0 && right[0].label == l.label {
			l.child, right = m.Unite(l.child, right[0].child), right[1:]
		}
		made = append(made, l)
	}
	return m.remember(k, m.relation(level, append(made, right...)))
}

// Inverse returns a relation with its transitions turned round.
func (m *Manager) Inverse(r Node) Node {
	if r <= True {
		return r
	}
	k := key{opInverse, r, r}
	if result, known := m.recall(k); known {
		return result
	}
	made := m.made[m.level(r)]
	for _, e := range m.edges(r) {
		made = append(made, edge{move(e.to(), e.from()), m.Inverse(e.child)})
	}
	slices.SortFunc(made, func(a, b edge) int { return cmp.Compare(a.label, b.label) })
	return m.remember(k, m.relation(m.level(r), made))
}
