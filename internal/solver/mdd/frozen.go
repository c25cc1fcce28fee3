package mdd

import "github.com/ipplan/ipplan/internal/support/work"

// Frozen is a copy of some sets that can only be asked for their members. It is safe for concurrent use.
type Frozen struct {
	arena []edge
	sets  []Node
}

// Freeze copies sets. It returns nil if they have more than so many nodes and edges.
func (m *Manager) Freeze(sets []Node, most int) *Frozen {
	f := &Frozen{arena: []edge{{label: bottom}, {label: bottom}}}
	copies := map[Node]Node{False: False, True: True}
	var freeze func(n Node) Node
	freeze = func(n Node) Node {
		if copied, known := copies[n]; known || len(f.arena) > most {
			return copied
		}
		edges := m.edges(n)
		m.Spend(work.Units(100 + 50*len(edges)))
		for _, e := range edges {
			freeze(e.child)
		}
		copies[n] = Node(len(f.arena))
		f.arena = append(f.arena, edge{label: m.arena[n].label})
		for _, e := range edges {
			f.arena = append(f.arena, edge{e.label, copies[e.child]})
		}
		return copies[n]
	}
	for _, n := range sets {
		f.sets = append(f.sets, freeze(n))
	}
	if len(f.arena) > most {
		return nil
	}
	return f
}

// Has reports whether a state is in one of the sets, given by its place among them.
func (f *Frozen) Has(set int, state []int32) bool { return has(f.arena, f.sets[set], state) }
