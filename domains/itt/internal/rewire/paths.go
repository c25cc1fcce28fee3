package rewire

import (
	"iter"
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
)

// Paths has the path of each missing link in the first tree. Their total length
// can be quadratic, so it keeps only their ends. It is safe for concurrent use.
type Paths struct {
	tree        *tree
	routes      []route
	first, size []int32 // of each subtree, in preorder
	// ending lists the routes that end at each place of the preorder.
	ending csr.Lists
}

// Paths returns those of the problem.
func (p *Problem) Paths() *Paths {
	s := &Paths{tree: treeOf(p.N, p.Start)}
	for _, l := range p.Goal {
		if !s.tree.has(l) {
			s.routes = append(s.routes, s.tree.route(l.A, l.B))
		}
	}
	s.first, s.size = s.tree.preorder()
	s.ending = csr.Build(p.N, func(add func(key, item int32)) {
		for i, r := range s.routes {
			add(s.first[r.ends[0]], int32(i))
			add(s.first[r.ends[1]], int32(i))
		}
	})
	return s
}

// Lengths returns the number of links of each path.
func (s *Paths) Lengths() []int {
	lengths := make([]int, len(s.routes))
	for i, r := range s.routes {
		lengths[i] = int(r.sum(s.tree.depth))
	}
	return lengths
}

// All yields the brokers of each path, from the lower number to the higher. The caller may keep them.
func (s *Paths) All() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		for _, r := range s.routes {
			if !yield(s.tree.path(nil, Between(r.ends[0], r.ends[1]))) {
				return
			}
		}
	}
}

// Union returns the brokers that lie on any path, in ascending order.
func (s *Paths) Union() (brokers []int32) {
	crossing := s.tree.crossings(s.routes)
	for _, r := range s.routes {
		crossing[r.apex]++
	}
	for b, paths := range crossing {
		if paths > 0 {
			brokers = append(brokers, int32(b))
		}
	}
	return brokers
}

// Together reports whether one path holds all of some brokers, of which there is at least one.
// Such a path has an end below each of them, so it is looked for in the smallest subtree.
func (s *Paths) Together(brokers []int32) bool {
	lowest := slices.MinFunc(brokers, func(a, b int32) int { return int(s.size[a] - s.size[b]) })
	for place := s.first[lowest]; place < s.first[lowest]+s.size[lowest]; place++ {
		for _, i := range s.ending.Of(place) {
			if s.holds(&s.routes[i], brokers) {
				return true
			}
		}
	}
	return false
}

func (s *Paths) holds(r *route, brokers []int32) bool {
	for _, b := range brokers {
		if !s.within(b, r.apex) || !s.within(r.ends[0], b) && !s.within(r.ends[1], b) {
			return false
		}
	}
	return true
}

// within reports whether b is in the subtree of root.
func (s *Paths) within(b, root int32) bool {
	return s.first[root] <= s.first[b] && s.first[b] < s.first[root]+s.size[root]
}
