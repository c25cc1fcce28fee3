package pddl

// components returns the strongly connected components of a graph, each after
// all that it has edges to. It is Tarjan's algorithm with an explicit stack,
// since a file can make a path as long as it likes.
func components(edges [][]int) [][]int {
	type frame struct{ vertex, nextEdge, base int }
	var (
		result  [][]int
		path    []frame
		pending []int // visited, and in no component yet
	)
	// low is 0 before a visit, then the lowest height in pending that the vertex
	// is known to reach, counted from 1, and finally done.
	low := make([]int, len(edges))
	done := len(edges) + 1
	visit := func(v int) {
		path = append(path, frame{vertex: v, base: len(pending)})
		pending = append(pending, v)
		low[v] = len(pending)
	}
	for root := range edges {
		if low[root] == 0 {
			visit(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			v := top.vertex
			if top.nextEdge < len(edges[v]) {
				if w := edges[v][top.nextEdge]; low[w] == 0 {
					visit(w)
				} else {
					low[v] = min(low[v], low[w])
					top.nextEdge++
				}
				continue
			}
			if low[v] == top.base+1 {
				component := append([]int(nil), pending[top.base:]...)
				for _, w := range component {
					low[w] = done
				}
				result, pending = append(result, component), pending[:top.base]
			}
			path = path[:len(path)-1]
		}
	}
	return result
}
