package rewire

import "slices"

// tree is a forest with a root in each part. A link is known by its lower end, the child.
type tree struct {
	parent, depth, degree []int32
	link                  []int32 // the index, in the list last hung, of the link to the parent
	order, left, down     []int32 // scratch space
}

func newTree(n int) *tree {
	t := &tree{}
	for _, slice := range []*[]int32{&t.parent, &t.depth, &t.degree, &t.link, &t.left, &t.down} {
		*slice = make([]int32, n)
	}
	return t
}

// hang roots the links by peeling leaves: a leaf's one neighbour is the
// exclusive-or of all that it has left, so no adjacency lists are needed.
func (t *tree) hang(links []Link) {
	clear(t.degree)
	clear(t.parent)
	clear(t.link)
	for i, l := range links {
		t.degree[l.A]++
		t.degree[l.B]++
		t.parent[l.A] ^= l.B
		t.parent[l.B] ^= l.A
		t.link[l.A] ^= int32(i)
		t.link[l.B] ^= int32(i)
	}
	left := t.left
	copy(left, t.degree)
	t.order = t.order[:0]
	for b := range int32(len(left)) {
		for leaf := b; left[leaf] == 1 && leaf <= b; leaf = t.parent[leaf] {
			up := t.parent[leaf]
			left[leaf] = 0
			left[up]--
			t.parent[up] ^= leaf
			t.link[up] ^= t.link[leaf]
			t.order = append(t.order, leaf)
		}
	}
	clear(t.depth)
	for _, b := range slices.Backward(t.order) {
		t.depth[b] = t.depth[t.parent[b]] + 1
	}
}

// path appends the brokers from l.A to l.B, which must be connected.
func (t *tree) path(into []int32, l Link) []int32 {
	down := t.down[:0]
	a, b := l.A, l.B
	for a != b {
		if t.depth[a] >= t.depth[b] {
			into, a = append(into, a), t.parent[a]
		} else {
			down, b = append(down, b), t.parent[b]
		}
	}
	into = append(into, a)
	for _, b := range slices.Backward(down) {
		into = append(into, b)
	}
	return into
}

// child returns the lower of two neighbours.
func (t *tree) child(a, b int32) int32 {
	if t.depth[a] > t.depth[b] {
		return a
	}
	return b
}
