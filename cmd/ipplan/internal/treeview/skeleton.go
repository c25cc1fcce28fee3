package treeview

// skeleton is a rooted tree over all brokers: the current topology, with the
// joining brokers hung on it. The part is chosen and laid out along it.
type skeleton struct {
	order  []int // the root first, and a parent before its children
	parent []int // -1 for the root
	depth  []int
}

// neighbours returns the unrooted skeleton.
func (v *View) neighbours() [][]int {
	tree, all := make([][]int, len(v.brokers)), make([][]int, len(v.brokers))
	connect := func(graph [][]int, a, b int) { graph[a], graph[b] = append(graph[a], b), append(graph[b], a) }
	for _, l := range v.links {
		connect(all, l.Ends[0], l.Ends[1])
		if l.in(0) {
			connect(tree, l.Ends[0], l.Ends[1])
		}
	}
	queue, placed := rootAt(tree, 0).order, make([]bool, len(v.brokers))
	for _, b := range queue {
		placed[b] = true
	}
	hang := func(b, on int) {
		if !placed[b] {
			connect(tree, b, on)
			queue, placed[b] = append(queue, b), true
		}
	}
	for b := range v.brokers {
		hang(b, 0) // on broker 0 only if no link leads to it
		for ; len(queue) > 0; queue = queue[1:] {
			for _, next := range all[queue[0]] {
				hang(next, queue[0])
			}
		}
	}
	return tree
}

// rootAt searches a tree breadth first.
func rootAt(neighbours [][]int, root int) skeleton {
	s := skeleton{order: []int{root}, parent: make([]int, len(neighbours)), depth: make([]int, len(neighbours))}
	s.parent[root] = -1
	for i := 0; i < len(s.order); i++ {
		b := s.order[i]
		for _, child := range neighbours[b] {
			if child != s.parent[b] {
				s.order, s.parent[child], s.depth[child] = append(s.order, child), b, s.depth[b]+1
			}
		}
	}
	return s
}

// centre returns the middle of a longest path of a tree.
func centre(neighbours [][]int) int {
	last := len(neighbours) - 1
	s := rootAt(neighbours, rootAt(neighbours, 0).order[last])
	b := s.order[last]
	for range s.depth[b] / 2 {
		b = s.parent[b]
	}
	return b
}
