package mdd

import (
	"maps"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

// splitWork is what splitting takes for each edge of a part.
const splitWork = 150

// Part is the states or the transitions of one weight.
type Part struct {
	Weight int64
	Node   Node
}

// SplitSet divides a set by the sum of the weights of a state's values. The parts are sorted by that.
func (m *Manager) SplitSet(set Node, weights [][]int64) []Part {
	type place struct {
		set      Node
		variable int
	}
	known := map[place][]Part{}
	var split func(set Node, v int) []Part
	split = func(set Node, v int) []Part {
		if set == False {
			return nil
		}
		if v == len(weights) {
			return []Part{{0, True}}
		}
		if _, ok := known[place{set, v}]; !ok {
			level, edges := uint32(2*v), edgesByWeight{}
			for _, e := range m.edgesAt(set, level) {
				edges.add(m, e.label, weights[v][e.label], split(e.child, v+1))
			}
			known[place{set, v}] = edges.parts(func(edges []edge) Node { return m.set(level, edges) })
		}
		return known[place{set, v}]
	}
	if weightless(weights) && set != False {
		return []Part{{0, set}}
	}
	return split(set, 0)
}

// SplitRelation divides a relation by what a transition adds to that sum.
func (m *Manager) SplitRelation(r Node, weights [][]int64) []Part {
	known := map[Node][]Part{False: nil, True: {{0, True}}}
	var split func(r Node) []Part
	split = func(r Node) []Part {
		if _, ok := known[r]; !ok {
			level, edges := m.level(r), edgesByWeight{}
			for _, e := range m.edges(r) {
				change := int64(0)
				if e.label != keep {
					change = weights[level/2][e.to()] - weights[level/2][e.from()]
				}
				edges.add(m, e.label, change, split(e.child))
			}
			known[r] = edges.parts(func(edges []edge) Node { return m.relation(level, append(m.made[level], edges...)) })
		}
		return known[r]
	}
	if weightless(weights) && r != False {
		return []Part{{0, r}}
	}
	return split(r)
}

func weightless(weights [][]int64) bool {
	return !slices.ContainsFunc(weights, func(w []int64) bool { return slices.Min(w) != 0 || slices.Max(w) != 0 })
}

// edgesByWeight has the edges of the parts of one node.
type edgesByWeight map[int64][]edge

func (e edgesByWeight) add(m *Manager, label uint32, weight int64, children []Part) {
	m.Spend(splitWork * work.Units(1+len(children)))
	for _, child := range children {
		e[weight+child.Weight] = append(e[weight+child.Weight], edge{label, child.Node})
	}
}

func (e edgesByWeight) parts(node func([]edge) Node) (parts []Part) {
	for _, weight := range slices.Sorted(maps.Keys(e)) {
		parts = append(parts, Part{weight, node(e[weight])})
	}
	return parts
}
