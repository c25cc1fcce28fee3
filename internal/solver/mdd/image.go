package mdd

// Image returns the states to which a relation leads from a set.
func (m *Manager) Image(set, r Node) Node {
	switch {
	case set == False || r == False:
		return False
	case r == True:
		return set
	}
	k := key{opImage, set, r}
	if result, known := m.recall(k); known {
		return result
	}
	level := min(m.level(set), m.level(r))
	moves, kept := m.movesAt(r, level)
	sources, made := m.edgesAt(set, level), m.made[level]
	if kept != False {
		for _, source := range sources {
			made = with(made, source.label, m.Image(source.child, kept))
		}
	}
	for i := 0; i < len(sources) && len(moves) > 0; i++ {
		source := sources[i]
		for moves = startingAt(moves, source.label); len(moves) > 0 && moves[0].from() == source.label; moves = moves[1:] {
			if child := m.Image(source.child, moves[0].child); child != False {
				made = m.merge(made, edge{moves[0].to(), child})
			}
		}
	}
	return m.remember(k, m.set(level, made))
}

// startingAt leaves out the moves from lower values.
func startingAt(moves []edge, value uint32) []edge {
	for stride := len(moves) / 2; stride > 2; stride /= 2 {
		if stride < len(moves) && moves[stride].from() < value {
			moves = moves[stride:]
		}
	}
	for len(moves) > 0 && moves[0].from() < value {
		moves = moves[1:]
	}
	return moves
}

// merge adds an edge to a sorted list, or its states to the edge of the same label.
func (m *Manager) merge(edges []edge, e edge) []edge {
	at := len(edges)
	for at > 0 && edges[at-1].label > e.label {
		at--
	}
	if at > 0 && edges[at-1].label == e.label {
		edges[at-1].child = m.Or(edges[at-1].child, e.child)
		return edges
	}
	edges = append(edges, e)
	for i := len(edges) - 1; i > at; i-- {
		edges[i] = edges[i-1]
	}
	edges[at] = e
	return edges
}

// movesAt returns what a relation does at a level, and what it does below where it leaves that level alone.
func (m *Manager) movesAt(r Node, level uint32) (moves []edge, kept Node) {
	if m.level(r) != level {
		return nil, r
	}
	moves = m.edges(r)
	if last := len(moves) - 1; moves[last].label == keep {
		return moves[:last], moves[last].child
	}
	return moves, False
}
