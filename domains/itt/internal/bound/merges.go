package bound

import (
	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/support/partition"
)

// merges returns how many shifts must slide over movable links, for some links to become of their paths in the tree.
//
// A path that runs through a piece enters and leaves it by two movable links, and in the end its two brokers
// are behind the same one. Only a shift of one movable link over another merges what is behind them, and only at one piece.
func (t *Tree) merges(links []rewire.Link, effort int) (merges int) {
	// top is the highest broker of each one's piece. The movable link above it has its ends at 2·top and 2·top+1.
	top := make([]int32, len(t.parent))
	for _, b := range t.order {
		top[b] = top[t.parent[b]]
		if t.movable[b] || t.parent[b] == b {
			top[b] = b
		}
	}
	ends := partition.New(2 * len(top))
	merge := func(x, y int32) {
		if x >= 0 && y >= 0 && ends.Join(x, y) {
			merges++
		}
	}
	for _, l := range links {
		// Each of the two climbs from piece to piece, and knows the end by which it came.
		a, b, byA, byB := top[l.A], top[l.B], int32(-1), int32(-1)
		for ; a != b && effort > 0; effort-- {
			if t.depth[a] < t.depth[b] {
				a, b, byA, byB = b, a, byB, byA
			}
			merge(byA, 2*a)
			a, byA = top[t.parent[a]], 2*a+1
		}
		if a == b {
			merge(byA, byB)
		}
	}
	return merges
}
