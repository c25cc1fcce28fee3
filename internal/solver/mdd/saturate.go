package mdd

import "slices"

// Closure returns the states to which a relation leads from a set in any number of steps. It goes by saturation
// (Ciardo, Lüttgen and Siminiceanu, TACAS 2001): each node is closed under the transitions that
// begin at its level or below as soon as it is made, so the sets on the way stay close to the result in size.
func (m *Manager) Closure(set, r Node) Node {
	if set <= True || r <= True {
		return set
	}
	k := key{opClosure, set, r}
	if result, known := m.recall(k); known {
		return result
	}
	level := min(m.level(set), m.level(r))
	moves, below := m.movesAt(r, level)
	made := m.made[level]
	for _, e := range m.edgesAt(set, level) {
		made = append(made, edge{e.label, m.Closure(e.child, below)})
	}
	return m.remember(k, m.saturate(level, made, moves, below))
}

// saturate applies moves to the edges of a node until they add nothing. Its children are closed under the relation below.
func (m *Manager) saturate(level uint32, edges, moves []edge, below Node) Node {
	fired := m.fired[level]
	for again := len(moves) > 0; again; {
		again = false
		rest := moves
		for i := 0; i < len(edges); i++ {
			source := edges[i]
			if fired[source.label] == source.child {
				continue
			}
			fired[source.label] = source.child
			for rest = startingAt(rest, source.label); len(rest) > 0 && rest[0].from() == source.label; rest = rest[1:] {
				if child := m.fire(source.child, rest[0].child, below); child != False {
					edges, again = m.merge(edges, edge{rest[0].to(), child}), true
				}
			}
			i = slices.IndexFunc(edges, func(e edge) bool { return e.label == source.label })
		}
	}
	for _, e := range edges {
		fired[e.label] = False
	}
	return m.set(level, edges)
}

// fire returns the image of a set under r, closed under another relation, under which the set is closed.
func (m *Manager) fire(set, r, closed Node) Node {
	if r == True || closed <= True {
		return m.Image(set, r)
	}
	k := key{opFire + operation(closed)<<4, set, r}
	if result, known := m.recall(k); known {
		return result
	}
	level := min(m.level(set), m.level(r), m.level(closed))
	moves, kept := m.movesAt(r, level)
	closing, below := m.movesAt(closed, level)
	sources, made := m.edgesAt(set, level), m.made[level]
	if kept != False {
		for _, source := range sources {
			made = with(made, source.label, m.fire(source.child, kept, below))
		}
	}
	for i := 0; i < len(sources) && len(moves) > 0; i++ {
		source := sources[i]
		for moves = startingAt(moves, source.label); len(moves) > 0 && moves[0].from() == source.label; moves = moves[1:] {
			if child := m.fire(source.child, moves[0].child, below); child != False {
				made = m.merge(made, edge{moves[0].to(), child})
			}
		}
	}
	return m.remember(k, m.saturate(level, made, closing, below))
}
