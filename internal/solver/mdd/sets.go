package mdd

import (
	"cmp"
	"slices"
)

// Test returns the states of rest in which a variable has one of some values, which
// must be sorted. Rest must test only later variables.
func (m *Manager) Test(variable int, values []int32, rest Node) Node {
	return m.test(uint32(2*variable), values, rest)
}

// TestNext is like Test for the value after a transition. It serves only to make a [Manager.Relation].
func (m *Manager) TestNext(variable int, values []int32, rest Node) Node {
	return m.test(uint32(2*variable+1), values, rest)
}

func (m *Manager) test(level uint32, values []int32, rest Node) Node {
	made := m.made[level]
	for _, value := range values {
		made = with(made, uint32(value), rest)
	}
	return m.set(level, made)
}

// Only returns the set of one state.
func (m *Manager) Only(state []int32) Node {
	n := True
	for v := len(state) - 1; v >= 0; v-- {
		n = m.Test(v, state[v:v+1], n)
	}
	return n
}

// First returns a state of a set that is not empty.
func (m *Manager) First(n Node) []int32 {
	state := make([]int32, len(m.sizes)/2)
	for n != True {
		e := m.edges(n)[0]
		state[m.level(n)/2], n = int32(e.label), e.child
	}
	return state
}

// Has reports whether a state is in a set.
func (m *Manager) Has(n Node, state []int32) bool { return has(m.arena, n, state) }

func has(arena []edge, n Node, state []int32) bool {
	for n > True {
		edges := edgesIn(arena, n)
		at, found := slices.BinarySearchFunc(edges, uint32(state[arena[n].label&bottom/2]), func(e edge, value uint32) int { return cmp.Compare(e.label, value) })
		if !found {
			return false
		}
		n = edges[at].child
	}
	return n == True
}

// And returns the intersection.
func (m *Manager) And(a, b Node) Node {
	a, b = min(a, b), max(a, b)
	switch a {
	case False, b:
		return a
	case True:
		return b
	}
	k := key{opAnd, a, b}
	if result, known := m.recall(k); known {
		return result
	}
	level := min(m.level(a), m.level(b))
	left, right, made := m.edgesAt(a, level), m.edgesAt(b, level), m.made[level]
	for i, j := 0, 0; i < len(left) && j < len(right); {
		switch l, r := left[i], right[j]; {
		case l.label < r.label:
			i++
		case l.label > r.label:
			j++
		default:
			made = with(made, l.label, m.And(l.child, r.child))
			i, j = i+1, j+1
		}
	}
	return m.remember(k, m.set(level, made))
}

// Meets reports whether two sets share a state. It makes no nodes.
func (m *Manager) Meets(a, b Node) bool {
	a, b = min(a, b), max(a, b)
	if a <= True || a == b {
		return a != False
	}
	k := key{opMeets, a, b}
	if result, known := m.recall(k); known {
		return result == True
	}
	level := min(m.level(a), m.level(b))
	left, right, result := m.edgesAt(a, level), m.edgesAt(b, level), False
	for i, j := 0, 0; i < len(left) && j < len(right) && result == False; {
		switch l, r := left[i], right[j]; {
		case l.label < r.label:
			i++
		case l.label > r.label:
			j++
		case m.Meets(l.child, r.child):
			result = True
		default:
			i, j = i+1, j+1
		}
	}
	return m.remember(k, result) == True
}

// Or returns the union.
func (m *Manager) Or(a, b Node) Node {
	a, b = min(a, b), max(a, b)
	switch a {
	case False, b:
		return b
	case True:
		return True
	}
	k := key{opOr, a, b}
	if result, known := m.recall(k); known {
		return result
	}
	level := min(m.level(a), m.level(b))
	left, right, made := m.edgesAt(a, level), m.edgesAt(b, level), m.made[level]
	j := 0
	for _, l := range left {
		for ; j < len(right) && right[j].label < l.label; j++ {
			made = append(made, right[j])
		}
		if j < len(right) && right[j].label == l.label {
			l.child = m.Or(l.child, right[j].child)
			j++
		}
		made = append(made, l)
	}
	made = append(made, right[j:]...)
	return m.remember(k, m.setLike(b, level, made))
}

// Minus returns the states of a that are not in b.
func (m *Manager) Minus(a, b Node) Node {
	switch {
	case a == False || a == b || b == True:
		return False
	case b == False:
		return a
	}
	k := key{opMinus, a, b}
	if result, known := m.recall(k); known {
		return result
	}
	level := min(m.level(a), m.level(b))
	right, made := m.edgesAt(b, level), m.made[level]
	j := 0
	for _, l := range m.edgesAt(a, level) {
		for j < len(right) && right[j].label < l.label {
			j++
		}
		if j < len(right) && right[j].label == l.label {
			l.child = m.Minus(l.child, right[j].child)
		}
		made = with(made, l.label, l.child)
	}
	return m.remember(k, m.setLike(a, level, made))
}

// setLike is set, but spares the unique table where the result is a node at hand.
func (m *Manager) setLike(likely Node, level uint32, edges []edge) Node {
	if m.is(likely, level, edges) {
		return likely
	}
	return m.set(level, edges)
}
