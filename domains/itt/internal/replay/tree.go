// Package replay checks plans that rewire a tree. It shares no code with the
// planner, so that a fault in one does not hide behind the same fault in the other.
package replay

import "slices"

// Link is two brokers in ascending order.
type Link [2]int

// NewLink returns the link between two brokers.
func NewLink(a, b int) Link { return Link{min(a, b), max(a, b)} }

// Tree is a tree on some of the brokers 0 to n-1. A change or a path takes time
// in proportion to the length of the path.
type Tree struct {
	parent []int // of the root, itself; of an absent broker, -1
	degree []int
	mark   []int // the last search that met each broker
	search int
}

// NewTree returns the part of a forest that holds root.
func NewTree(n int, links [][2]int, root int) *Tree {
	t := &Tree{parent: slices.Repeat([]int{-1}, n), degree: make([]int, n), mark: make([]int, n)}
	neighbours := make([][]int, n)
	for _, l := range links {
		neighbours[l[0]], neighbours[l[1]] = append(neighbours[l[0]], l[1]), append(neighbours[l[1]], l[0])
	}
	t.parent[root] = root
	for queue := []int{root}; len(queue) > 0; queue = queue[1:] {
		for _, b := range neighbours[queue[0]] {
			if !t.Has(b) {
				t.Append(b, queue[0])
				queue = append(queue, b)
			}
		}
	}
	return t
}

// Has reports whether a broker is in the tree.
func (t *Tree) Has(b int) bool { return t.parent[b] >= 0 }

// Linked reports whether two brokers are neighbours.
func (t *Tree) Linked(a, b int) bool { return a != b && (t.parent[a] == b || t.parent[b] == a) }

// Degree returns the number of a broker's links.
func (t *Tree) Degree(b int) int { return t.degree[b] }

// Path returns the brokers from a to b, which must both be in the tree.
func (t *Tree) Path(a, b int) []int {
	// Climb from both ends in turn, until one meets the other's trail.
	t.search++
	top := a
	for x, y := a, b; ; x, y = y, t.parent[x] {
		if t.mark[x] == t.search {
			top = x
			break
		}
		t.mark[x] = t.search
		if t.parent[x] == x { // this side has reached the root
			top = y
			for t.mark[top] != t.search {
				top = t.parent[top]
			}
			break
		}
	}
	var up, down []int
	for ; a != top; a = t.parent[a] {
		up = append(up, a)
	}
	for ; b != top; b = t.parent[b] {
		down = append(down, b)
	}
	slices.Reverse(down)
	return slices.Concat(up, []int{top}, down)
}

// Append links an absent broker to a present one.
func (t *Tree) Append(leaf, to int) {
	t.parent[leaf] = to
	t.degree[leaf]++
	t.degree[to]++
}

// Detach removes a leaf, whose neighbour is from.
func (t *Tree) Detach(leaf, from int) {
	if t.parent[from] == leaf {
		t.parent[from] = from
	}
	t.parent[leaf] = -1
	t.degree[leaf]--
	t.degree[from]--
}

// Replace removes a link on the path between the ends of another, and adds that other.
func (t *Tree) Replace(removed, added Link) {
	child := removed[0]
	if t.parent[child] != removed[1] {
		child = removed[1]
	}
	path := t.Path(added[0], added[1])
	if slices.Index(path, child) > slices.Index(path, t.parent[child]) {
		slices.Reverse(path)
	}
	// The part that is cut off now hangs from the path's first broker.
	for above, i := path[len(path)-1], 0; above != child; above, i = path[i], i+1 {
		t.parent[path[i]] = above
	}
	for i := range 2 {
		t.degree[removed[i]]--
		t.degree[added[i]]++
	}
}

// Partition is a union-find structure over brokers.
type Partition []int

// NewPartition returns n brokers, each by itself.
func NewPartition(n int) Partition {
	p := make(Partition, n)
	for i := range p {
		p[i] = i
	}
	return p
}

// Find returns the broker that stands for b's part.
func (p Partition) Find(b int) int {
	for ; p[b] != b; b = p[b] {
		p[b] = p[p[b]]
	}
	return b
}

// Join merges two brokers' parts, and reports whether they were apart.
func (p Partition) Join(a, b int) bool {
	a, b = p.Find(a), p.Find(b)
	p[b] = a
	return a != b
}
