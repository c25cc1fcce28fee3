// Package workload makes random trees, and goals that differ from them in a given number of links.
package workload

import (
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/replay"
	"github.com/ipplan/ipplan/internal/support/partition"
)

// Tree returns the links of a tree on n brokers, as pairs of parent and child.
// Each broker draws its number of children uniformly, from one to as many as
// maxDegree allows, until there are n. A balanced tree grows level by level,
// and an unbalanced one at a random leaf.
func Tree(r *rand.Rand, n, maxDegree int, balanced bool) [][2]int {
	links := make([][2]int, 0, n-1)
	for leaves := []int{0}; len(links) < n-1; leaves = leaves[1:] {
		if !balanced {
			i := r.IntN(len(leaves))
			leaves[0], leaves[i] = leaves[i], leaves[0]
		}
		room := maxDegree - 1
		if leaves[0] == 0 {
			room++ // the root has no parent
		}
		for range min(1+r.IntN(room), n-1-len(links)) {
			child := len(links) + 1
			links, leaves = append(links, [2]int{leaves[0], child}), append(leaves, child)
		}
	}
	return links
}

// Change returns a tree within maxDegree that has the given number of links in
// place of those of tree. It has fewer where that fails, as it must for a star.
func Change(r *rand.Rand, tree [][2]int, changes, maxDegree int) [][2]int {
	const tries = 64
	for ; changes > 0; changes-- {
		for range tries {
			if goal, ok := rejoin(r, tree, changes, maxDegree); ok {
				return goal
			}
		}
	}
	return slices.Clone(tree)
}

// rejoin cuts random links, and joins the pieces one by one with links that tree does not have.
func rejoin(r *rand.Rand, tree [][2]int, changes, maxDegree int) (goal [][2]int, ok bool) {
	n := len(tree) + 1
	old := replay.NewTree(n, tree, 0)
	parts, degree, cut := partition.New(n), make([]int, n), r.Perm(len(tree))
	add := func(a, b int) {
		goal = append(goal, [2]int{a, b})
		degree[a]++
		degree[b]++
	}
	for i, link := range tree {
		if cut[i] >= changes {
			add(link[0], link[1])
			parts.Join(link[0], link[1])
		}
	}
	open := make([][]int, n) // the brokers of each piece that have room for a link
	for _, b := range r.Perm(n) {
		if degree[b] < maxDegree {
			open[parts.Find(b)] = append(open[parts.Find(b)], b)
		}
	}
	pieces := slices.DeleteFunc(open, func(piece []int) bool { return len(piece) == 0 })
	r.Shuffle(len(pieces), func(i, j int) { pieces[i], pieces[j] = pieces[j], pieces[i] })

	joined := pieces[0]
	attach := func(piece []int) bool {
		for offset, first := 0, r.IntN(len(joined)); offset < len(joined); offset++ {
			i := (first + offset) % len(joined)
			j := slices.IndexFunc(piece, func(b int) bool { return !old.Linked(joined[i], b) })
			if j < 0 {
				continue
			}
			add(joined[i], piece[j])
			if degree[joined[i]] == maxDegree {
				joined[i], joined = joined[len(joined)-1], joined[:len(joined)-1]
			}
			joined = append(joined, slices.DeleteFunc(piece, func(b int) bool { return degree[b] == maxDegree })...)
			return true
		}
		return false
	}
	pieces = pieces[1:]
	for len(pieces) > 0 {
		var waiting [][]int
		for _, piece := range pieces {
			if attached := attach(piece); !attached {
				waiting = append(waiting, piece)
			}
		}
		if len(waiting) == len(pieces) {
			return nil, false
		}
		pieces = waiting
	}
	return goal, true
}
