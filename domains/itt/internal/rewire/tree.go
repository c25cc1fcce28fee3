package rewire

import "slices"

// none stands for no broker, and for no index.
const none = -1

// tree is a forest with a root in each part. A link is known by its lower end, the child.
type tree struct {
	parent, depth, degree []int32 // a root is its own parent
	link                  []int32 // the index, in the list last hung, of the link to the parent
	// jump is an ancestor, chosen so that any other is a logarithmic number of
	// jumps and parents away (Myers, An applicative random-access stack, 1983).
	jump  []int32
	order []int32 // the children, each before its parent
	roots []int32
	left  []int32 // scratch space
}

func newTree(n int) *tree {
	t := &tree{order: make([]int32, 0, n)}
	t.resize(n)
	return t
}

// treeOf returns the forest of some links among n brokers.
func treeOf(n int, links []Link) *tree {
	t := newTree(n)
	t.hang(links)
	return t
}

// resize sets the number of brokers for the next hang.
func (t *tree) resize(n int) {
	for _, slice := range [...]*[]int32{&t.parent, &t.depth, &t.degree, &t.link, &t.jump, &t.left} {
		*slice = slices.Grow((*slice)[:0], n)[:n]
	}
}

// hang roots the links by peeling leaves: a leaf's one neighbour is the
// exclusive-or of all that it has left, so no adjacency lists are needed.
func (t *tree) hang(links []Link) {
	parent, link, left, depth, jump := t.parent, t.link, t.left, t.depth, t.jump
	clear(parent)
	clear(link)
	clear(left)
	for i, l := range links {
		left[l.A]++
		left[l.B]++
		parent[l.A] ^= l.B
		parent[l.B] ^= l.A
		link[l.A] ^= int32(i)
		link[l.B] ^= int32(i)
	}
	copy(t.degree, left)
	order := t.order[:0]
	for b := range int32(len(left)) {
		for leaf := b; left[leaf] == 1 && leaf <= b; leaf = parent[leaf] {
			up := parent[leaf]
			left[leaf] = none
			left[up]--
			parent[up] ^= leaf
			link[up] ^= link[leaf]
			order = append(order, leaf)
		}
	}
	t.roots = t.roots[:0]
	for b, n := range left {
		if n == 0 {
			t.roots = append(t.roots, int32(b))
			parent[b], jump[b], depth[b] = int32(b), int32(b), 0
		}
	}
	for _, b := range slices.Backward(order) {
		up := parent[b]
		to, far := up, jump[up]
		if farther := jump[far]; depth[up]-depth[far] == depth[far]-depth[farther] {
			to = farther
		}
		depth[b], jump[b] = depth[up]+1, to
	}
	t.order = order
}

// has reports whether a link is in the forest.
func (t *tree) has(l Link) bool { return t.parent[l.A] == l.B || t.parent[l.B] == l.A }

// child returns the lower of two neighbours.
func (t *tree) child(a, b int32) int32 {
	if t.parent[a] == b {
		return a
	}
	return b
}

// climb returns the highest broker on the way up from b whose level is above
// floor, as that of b must be. Levels never rise on the way up, and a root's is 0.
func (t *tree) climb(b int32, level []int32, floor int32) int32 {
	for level[t.parent[b]] > floor {
		if level[t.jump[b]] > floor {
			b = t.jump[b]
		} else {
			b = t.parent[b]
		}
	}
	return b
}

// route is a path that rises from two ends to their lowest common ancestor, the apex.
type route struct {
	ends [2]int32 // the first is no higher than the second, which may be the apex
	apex int32
	// tops are the children of the apex towards the ends. The second may be none.
	tops [2]int32
}

// route finds the path between two different brokers, which must be connected, in logarithmic time.
func (t *tree) route(a, b int32) route {
	if t.depth[a] < t.depth[b] {
		a, b = b, a
	}
	ends := [2]int32{a, b}
	if t.depth[a] > t.depth[b] {
		a = t.climb(a, t.depth, t.depth[b])
		if t.parent[a] == b {
			return route{ends, b, [2]int32{a, none}}
		}
		a = t.parent[a]
	}
	for t.parent[a] != t.parent[b] {
		if t.jump[a] != t.jump[b] {
			a, b = t.jump[a], t.jump[b]
		} else {
			a, b = t.parent[a], t.parent[b]
		}
	}
	return route{ends, t.parent[a], [2]int32{a, b}}
}

// sum returns a route's total of some quantity, given each broker's total up to its root.
func (r *route) sum(toRoot []int32) int32 {
	return toRoot[r.ends[0]] + toRoot[r.ends[1]] - 2*toRoot[r.apex]
}

// crossings counts the routes over each child's link.
func (t *tree) crossings(routes []route) []int32 {
	count := make([]int32, len(t.parent))
	for _, r := range routes {
		count[r.ends[0]]++
		count[r.ends[1]]++
		count[r.apex] -= 2
	}
	for _, b := range t.order {
		count[t.parent[b]] += count[b]
	}
	return count
}

// path appends the brokers from l.A to l.B, which must be connected.
func (t *tree) path(into []int32, l Link) []int32 {
	r := t.route(l.A, l.B)
	into = slices.Grow(into, int(r.sum(t.depth))+1)
	for b := l.A; b != r.apex; b = t.parent[b] {
		into = append(into, b)
	}
	into = append(into, r.apex)
	down := len(into)
	for b := l.B; b != r.apex; b = t.parent[b] {
		into = append(into, b)
	}
	slices.Reverse(into[down:])
	return into
}

// preorder numbers the brokers so that those of b's subtree are the size[b] from first[b] on.
func (t *tree) preorder() (first, size []int32) {
	first, size = make([]int32, len(t.parent)), slices.Repeat([]int32{1}, len(t.parent))
	for _, b := range t.order {
		first[b] = size[t.parent[b]] // from its parent's, for now
		size[t.parent[b]] += size[b]
	}
	var next int32
	for _, b := range t.roots {
		first[b], next = next, next+size[b]
	}
	for _, b := range slices.Backward(t.order) {
		first[b] += first[t.parent[b]]
	}
	return first, size
}
