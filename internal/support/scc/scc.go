// Package scc finds the strongly connected components of a directed graph, by
// the algorithm of Tarjan, "Depth-first search and linear graph algorithms" (1972).
//
// A graph is a list of successors for each vertex. The search keeps a stack of
// its own, since an input file can make a path as long as it likes.
package scc

import "slices"

// Vertex is an index into the lists of a graph.
type Vertex interface{ ~int | ~int32 }

// Components returns the components of a graph, each after all that it has edges to.
func Components[V Vertex](edges [][]V) [][]V {
	roots := make([]V, len(edges))
	for v := range roots {
		roots[v] = V(v)
	}
	return ComponentsFrom(edges, roots)
}

// ComponentsFrom is [Components] for the vertices that some roots reach. The
// components come in the order in which a depth-first search finishes them,
// which takes the roots and the edges as they are listed.
func ComponentsFrom[V Vertex](edges [][]V, roots []V) [][]V {
	type frame struct {
		vertex   V
		nextEdge int
		base     int // the vertex's index in pending
	}
	var (
		components [][]V
		path       []frame
		pending    []V // visited, and in no component yet
	)
	// low is 0 before a visit, then the lowest height in pending that the vertex
	// is known to reach, counted from 1, and finally done.
	low := make([]int, len(edges))
	done := len(edges) + 1
	visit := func(v V) {
		path = append(path, frame{vertex: v, base: len(pending)})
		pending = append(pending, v)
		low[v] = len(pending)
	}
	for _, root := range roots {
		if low[root] == 0 {
			visit(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			v := top.vertex
			if top.nextEdge < len(edges[v]) {
				if w := edges[v][top.nextEdge]; low[w] == 0 {
					visit(w) // the edge is looked at again when w is finished
				} else {
					low[v] = min(low[v], low[w])
					top.nextEdge++
				}
				continue
			}
			if low[v] == top.base+1 {
				component := slices.Clone(pending[top.base:])
				for _, w := range component {
					low[w] = done
				}
				components = append(components, component)
				pending = pending[:top.base]
			}
			path = path[:len(path)-1]
		}
	}
	return components
}
