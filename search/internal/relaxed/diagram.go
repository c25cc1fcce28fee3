package relaxed

import (
	"cmp"
	"slices"
)

// term is one way to achieve an effect: an operator's arranged preconditions, and its price.
type term struct {
	pre       []int32
	price, op int32
}

// diagram holds sets of terms as a trie in which equal subtries are
// one, like the minimal automaton of a word list (Daciuk et al., 2000).
// The terms below a node are numbered in order, so a path gives its term's number.
type diagram struct {
	nodes []node
	// text has the edges of all nodes, each as its target, its number of labels, and those.
	// A target is a node, or the complement of a price where the term ends.
	text   []int32
	byHash map[uint64]int32

	pending []int32 // the edges of the nodes that are being made
	cuts    []int
}

type node struct {
	from, to int32 // in the text
	edges    int32
	terms    int32
	users    int32
}

type edge struct {
	target int32
	labels []int32
}

// A node with more edges than wide is made of parts with about partSize edges each.
const (
	wide     = 16
	partSize = 8
)

// firstEdge splits an edge off a text.
func firstEdge(text []int32) (e edge, rest []int32) {
	end := 2 + text[1]
	return edge{text[0], text[2:end]}, text[end:]
}

func (d *diagram) edgesOf(n int32) []int32 { return d.text[d.nodes[n].from:d.nodes[n].to] }

// termsBehind counts the terms that an edge leads to.
func (d *diagram) termsBehind(e edge) int32 {
	if e.target < 0 {
		return 1
	}
	return d.nodes[e.target].terms
}

// withoutDominated sorts terms, and drops those that begin with another that is no dearer.
func withoutDominated(terms []term) []term {
	slices.SortFunc(terms, func(x, y term) int {
		if order := slices.Compare(x.pre, y.pre); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(x.price, y.price), cmp.Compare(x.op, y.op))
	})
	kept := terms[:1]
	for _, t := range terms[1:] {
		if last := kept[len(kept)-1]; last.price > t.price || commonPrefix(last.pre, t.pre) < len(last.pre) {
			kept = append(kept, t)
		}
	}
	return kept
}

func commonPrefix(x, y []int32) (n int) {
	for n < len(x) && n < len(y) && x[n] == y[n] {
		n++
	}
	return n
}

// add returns the node for some sorted terms, which agree up to a depth.
func (d *diagram) add(terms []term, depth int) int32 {
	start, edges := len(d.pending), 0
	for ; len(terms) > 0; edges++ {
		first, count := terms[0].pre[depth:], 1
		for len(first) > 0 && count < len(terms) && terms[count].pre[depth] == first[0] {
			count++
		}
		target := ^terms[0].price
		if count > 1 {
			first = first[:commonPrefix(first, terms[count-1].pre[depth:])]
			target = d.add(terms[:count], depth+len(first))
		}
		d.pending = append(append(d.pending, target, int32(len(first))), first...)
		terms = terms[count:]
	}
	for edges > wide {
		edges = d.bundle(start)
	}
	n := d.intern(d.pending[start:])
	d.pending = d.pending[:start]
	return n
}

// bundle replaces the pending edges from start by fewer that lead to parts of them, and returns how many.
// Where a part ends depends on its last edge alone, so nodes that differ in a few edges share their other parts.
func (d *diagram) bundle(start int) int {
	d.cuts = d.cuts[:0]
	for rest, size := d.pending[start:], 1; len(rest) > 0; size++ {
		whole := rest
		_, rest = firstEdge(rest)
		if len(rest) == 0 || size > 1 && hash(whole[:len(whole)-len(rest)])>>32%partSize == 0 {
			d.cuts, size = append(d.cuts, len(d.pending)-len(rest)), 0
		}
	}
	end, from := len(d.pending), start
	for _, to := range d.cuts {
		d.pending, from = append(d.pending, d.intern(d.pending[from:to]), 0), to
	}
	d.pending = append(d.pending[:start], d.pending[end:]...)
	return len(d.cuts)
}

// intern returns the node with the given edges, and makes it if there is none.
func (d *diagram) intern(edges []int32) int32 {
	key := hash(edges)
	if n, known := d.byHash[key]; known && slices.Equal(d.edgesOf(n), edges) {
		return n
	}
	n := node{from: int32(len(d.text)), to: int32(len(d.text) + len(edges))}
	d.text = append(d.text, edges...)
	for rest := edges; len(rest) > 0; n.edges++ {
		var e edge
		e, rest = firstEdge(rest)
		n.terms += d.termsBehind(e)
		if e.target >= 0 {
			d.nodes[e.target].users++
		}
	}
	d.byHash[key], d.nodes = int32(len(d.nodes)), append(d.nodes, n)
	return d.byHash[key]
}

func hash(items []int32) uint64 {
	h := uint64(len(items))
	for _, x := range items {
		h = (h ^ uint64(uint32(x))) * 0x9e3779b97f4a7c15
		h ^= h >> 29
	}
	return h
}
