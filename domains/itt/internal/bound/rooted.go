package bound

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/work"
)

// Tree is one of a task's two trees, with a root. A link is known by its lower end.
type Tree struct {
	parent, depth []int32 // the root is its own parent, and a broker that the tree lacks has -1
	order         []int32 // depth first
	// movable says that the other tree lacks the link to the parent.
	movable []bool

	// isStart says that it is the first of the two.
	isStart bool

	// Scratch space.
	up, down []crossing
	word     word
}

// NewTrees roots two trees on some of n brokers.
func NewTrees(n int, start, goal []rewire.Link) (first, last *Tree) {
	first, last = newTree(n, start), newTree(n, goal)
	first.isStart = true
	for _, pair := range [2][2]*Tree{{first, last}, {last, first}} {
		t, other := pair[0], pair[1]
		for _, b := range t.order {
			t.movable[b] = t.parent[b] != b && !other.Linked(b, t.parent[b])
		}
	}
	return first, last
}

func newTree(n int, links []rewire.Link) *Tree {
	t := &Tree{parent: slices.Repeat([]int32{-1}, n), depth: make([]int32, n), movable: make([]bool, n)}
	if len(links) == 0 {
		return t
	}
	around := csr.Build(n, func(add func(key, item int32)) {
		for _, l := range links {
			add(l.A, l.B)
			add(l.B, l.A)
		}
	})
	root := links[0].A
	t.parent[root] = root
	for stack := []int32{root}; len(stack) > 0; {
		b := stack[len(stack)-1]
		stack, t.order = stack[:len(stack)-1], append(t.order, b)
		for _, child := range around.Of(b) {
			if child != t.parent[b] {
				t.parent[child], t.depth[child], stack = b, t.depth[b]+1, append(stack, child)
			}
		}
	}
	return t
}

func (t *Tree) has(b int32) bool { return t.parent[b] >= 0 }

// Linked reports whether two different brokers are neighbours.
func (t *Tree) Linked(a, b int32) bool { return t.parent[a] == b || t.parent[b] == a }

// Movable returns the links that the other tree lacks.
func (t *Tree) Movable() (links []rewire.Link) {
	for b, movable := range t.movable {
		if movable {
			links = append(links, rewire.Between(int32(b), t.parent[b]))
		}
	}
	return links
}

// crossing is a link with a direction: twice its lower end on the way up, and one more on the way down.
type crossing int32

const none crossing = -1

func (c crossing) child() int32       { return int32(c >> 1) }
func (c crossing) reversed() crossing { return c ^ 1 }

// walk returns the path between two brokers of the tree. It is valid until the next call.
func (t *Tree) walk(l rewire.Link) []crossing {
	t.up, t.down = t.up[:0], t.down[:0]
	for a, b := l.A, l.B; a != b; {
		if t.depth[a] >= t.depth[b] {
			t.up, a = append(t.up, crossing(2*a)), t.parent[a]
		} else {
			t.down, b = append(t.down, crossing(2*b+1)), t.parent[b]
		}
	}
	slices.Reverse(t.down)
	t.up = append(t.up, t.down...)
	return t.up
}

// spell is like walk, and returns the path as a word.
func (t *Tree) spell(l rewire.Link) word {
	t.word = t.word[:0]
	for _, c := range t.walk(l) {
		t.word = append(t.word, t.movable[c.child()])
	}
	return t.word
}

// Steps returns a number of steps of shifts that must lie between this tree and any that has a link, in either
// order, and the work that it took. It takes less care beyond the most that matter. It is not safe for concurrent use.
func (t *Tree) Steps(l rewire.Link, most int) (int, work.Units) {
	w := t.spell(l)
	n := work.Units(len(w))
	if rough := w.roughSteps(false); rough > most || n > longestParsed {
		return rough, 10 * n
	}
	return w.height(false), 400 + n*n*(20+n/2)
}

// Path describes that in one tree between the ends of a link of the other.
type Path struct {
	rewire.Link
	Created bool // the link is the goal's; otherwise the start's
	// Length counts the links of the path, and Fixed those that never move.
	Length, Fixed int

	roughSteps int
}

func (t *Tree) path(l rewire.Link, bothEnds bool) Path {
	w := t.spell(l)
	p := Path{Link: l, Created: t.isStart, Length: len(w), roughSteps: w.roughSteps(bothEnds)}
	for _, movable := range w {
		if !movable {
			p.Fixed++
		}
	}
	return p
}

func slowestFirst(x, y Path) int { return cmp.Or(y.roughSteps-x.roughSteps, y.Length-x.Length) }

// Longest returns the paths of some links of the other tree, the slowest to shorten first.
func (t *Tree) Longest(links []rewire.Link) []Path {
	paths := make([]Path, len(links))
	for i, l := range links {
		paths[i] = t.path(l, false)
	}
	slices.SortStableFunc(paths, slowestFirst)
	return paths
}
