// Package replay checks plans that rewire a tree. It shares no code with the
// planner, so that a fault in one does not hide behind the same fault in the other.
package replay

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
)

// Link is two brokers in ascending order.
type Link [2]int

// NewLink returns the link between two brokers.
func NewLink(a, b int) Link { return Link{min(a, b), max(a, b)} }

// Tree is a tree on some of the brokers 0 to n-1. A change or a path takes time
// in proportion to the length of the path.
type Tree struct {
	nodes  []node
	search int32
	path   []int // scratch space
}

type node struct {
	parent int32 // of the root, itself; of an absent broker, -1
	degree int32
	mark   int32 // the last search that met it
}

// NewTree returns the part of a forest that holds root.
func NewTree(n int, links [][2]int, root int) *Tree {
	t := &Tree{nodes: slices.Repeat([]node{{parent: -1}}, n)}
	neighbours := csr.Build(n, func(add func(key, item int32)) {
		for _, l := range links {
			add(int32(l[0]), int32(l[1]))
			add(int32(l[1]), int32(l[0]))
		}
	})
	t.setParent(root, root)
	for queue := append(make([]int32, 0, n), int32(root)); len(queue) > 0; queue = queue[1:] {
		for _, b := range neighbours.Of(queue[0]) {
			if !t.Has(int(b)) {
				t.Append(int(b), int(queue[0]))
				queue = append(queue, b)
			}
		}
	}
	return t
}

func (t *Tree) parent(b int) int { return int(t.nodes[b].parent) }

func (t *Tree) setParent(b, parent int) { t.nodes[b].parent = int32(parent) }

// lowerEnd returns the child of a link of the tree.
func (t *Tree) lowerEnd(l Link) int {
	if t.parent(l[0]) == l[1] {
		return l[0]
	}
	return l[1]
}

// Has reports whether a broker is in the tree.
func (t *Tree) Has(b int) bool { return t.parent(b) >= 0 }

// Linked reports whether two brokers are neighbours.
func (t *Tree) Linked(a, b int) bool { return a != b && (t.parent(a) == b || t.parent(b) == a) }

// Degree returns the number of a broker's links.
func (t *Tree) Degree(b int) int { return int(t.nodes[b].degree) }

// Path returns the brokers from a to b, which must both be in the tree. They hold until the next path or replacement.
func (t *Tree) Path(a, b int) []int {
	// Climb from both ends in turn, until one meets the other's trail.
	t.search++
	top := a
	for x, y := a, b; ; x, y = y, t.parent(x) {
		if t.nodes[x].mark == t.search {
			top = x
			break
		}
		t.nodes[x].mark = t.search
		if t.parent(x) == x { // this side has reached the root
			top = y
			for t.nodes[top].mark != t.search {
				top = t.parent(top)
			}
			break
		}
	}
	t.path = t.path[:0]
	for ; a != top; a = t.parent(a) {
		t.path = append(t.path, a)
	}
	t.path = append(t.path, top)
	down := len(t.path)
	for ; b != top; b = t.parent(b) {
		t.path = append(t.path, b)
	}
	slices.Reverse(t.path[down:])
	return t.path
}

// Append links an absent broker to a present one.
func (t *Tree) Append(leaf, to int) {
	t.setParent(leaf, to)
	t.nodes[leaf].degree++
	t.nodes[to].degree++
}

// Detach removes a leaf, whose neighbour is from.
func (t *Tree) Detach(leaf, from int) {
	if t.parent(from) == leaf {
		t.setParent(from, from)
	}
	t.setParent(leaf, -1)
	t.nodes[leaf].degree--
	t.nodes[from].degree--
}

// Replace removes a link on the path between the ends of another, and adds that other.
func (t *Tree) Replace(removed, added Link) {
	child := t.lowerEnd(removed)
	path := t.Path(added[0], added[1])
	if slices.Index(path, child) > slices.Index(path, t.parent(child)) {
		slices.Reverse(path)
	}
	// The part that is cut off now hangs from the path's first broker.
	for above, i := path[len(path)-1], 0; above != child; above, i = path[i], i+1 {
		t.setParent(path[i], above)
	}
	for i := range 2 {
		t.nodes[removed[i]].degree--
		t.nodes[added[i]].degree++
	}
}
