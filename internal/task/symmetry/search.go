package symmetry

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

// mostNodes bounds the search for one automorphism.
const mostNodes = 200

// search finds automorphisms by individualisation and refinement (McKay 1981).
// It guesses at every node that the rest stays in place, which finds those that
// move little early (Darga, Sakallah and Markov, DAC 2008).
type search struct {
	*partition
	path  []choice // the first path, which ends where every fact has a cell of its own
	leaf  []int32  // the vertex at each position there
	nodes int

	image  []int32 // the identity between guesses
	inLeaf []int32 // the inverse of leaf
	mapped []edge
}

type choice struct {
	vertex, cell int32
	trail        int // its length before
	trace        uint64
}

// automorphisms returns generators that move some fact. They may not generate the whole group.
func automorphisms(ctx context.Context, g *graph) (generators [][]Move) {
	s := &search{partition: newPartition(g, work.Of(ctx)), image: newOrbits(len(g.colours))}
	for cell := s.smallestCell(); cell >= 0; cell = s.smallestCell() {
		if ctx.Err() != nil {
			return nil
		}
		c := choice{vertex: slices.Min(s.members(cell)), cell: cell, trail: len(s.trail)}
		c.trace = s.individualise(c.vertex)
		s.path = append(s.path, c)
	}
	s.leaf, s.inLeaf = slices.Clone(s.at), slices.Clone(s.position)

	known := newOrbits(len(g.colours))
	for level, c := range slices.Backward(s.path) {
		s.undo(c.trail)
		tried := []int32{c.vertex}
		for _, v := range slices.Sorted(slices.Values(s.members(c.cell))) {
			if slices.ContainsFunc(tried, func(w int32) bool { return known.find(w) == known.find(v) }) {
				continue
			}
			tried, s.nodes = append(tried, v), 0
			if moves := s.match(ctx, level, v); moves != nil {
				generators = append(generators, moves)
				known.join(moves)
			}
		}
	}
	return generators
}

// smallestCell returns the smallest cell of several facts, or -1. The facts of
// a small cell tend to speak of one object each, which gives generators that swap two objects.
func (s *search) smallestCell() int32 {
	best := int32(-1)
	for cell := int32(0); int(cell) < s.facts; cell = s.end[cell] {
		if size := len(s.members(cell)); size > 1 && (best < 0 || size < len(s.members(best))) {
			best = cell
		}
	}
	s.meter.Spend(work.Units(s.facts))
	return best
}

// match looks for an automorphism that takes the first path's vertex at a level to v, given the choices above.
func (s *search) match(ctx context.Context, level int, v int32) []Move {
	s.nodes++
	if s.nodes > mostNodes || ctx.Err() != nil {
		return nil
	}
	defer s.undo(len(s.trail))
	if trace := s.individualise(v); trace != s.path[level].trace {
		return nil
	}
	if moves := s.guess(); s.verify(moves) {
		slices.SortFunc(moves, byOrigin)
		return moves
	}
	if level+1 == len(s.path) {
		return nil
	}
	next := s.path[level+1]
	if s.cell[s.at[next.cell]] != next.cell || len(s.members(next.cell)) == 1 {
		return nil // the traces agreed by chance
	}
	for _, w := range s.candidates(next) {
		if moves := s.match(ctx, level+1, w); moves != nil {
			return moves
		}
	}
	return nil
}

// candidates orders the images that a choice may have, so as to move little: the
// vertex itself, or else the one that closes its cycle.
func (s *search) candidates(c choice) []int32 {
	list := slices.Sorted(slices.Values(s.members(c.cell)))
	first := c.vertex
	for len(s.members(s.cell[first])) == 1 {
		first = s.leaf[s.position[first]]
		if first == c.vertex {
			break
		}
	}
	if i := slices.Index(list, first); i > 0 {
		list[0], list[i] = list[i], list[0]
	}
	return list
}

// guess maps what the first path has at the positions of each cell to that cell. What both
// have stays in place, and the rest is paired in order. The result is a permutation that keeps the colours.
func (s *search) guess() (moves []Move) {
	var from, to []int32
	for cell := int32(0); int(cell) < len(s.at); cell = s.end[cell] {
		from, to = from[:0], to[:0]
		for i := cell; i < s.end[cell]; i++ {
			if v := s.leaf[i]; s.cell[v] != cell {
				from = append(from, v)
			}
			if v := s.at[i]; s.inLeaf[v] < cell || s.inLeaf[v] >= s.end[cell] {
				to = append(to, v)
			}
		}
		if len(from) > 1 {
			slices.Sort(from)
			slices.Sort(to)
		}
		for i, v := range from {
			moves = append(moves, Move{v, to[i]})
		}
	}
	s.meter.Spend(work.Units(4*len(s.at) + vertexWork*len(moves)))
	return moves
}

// verify reports whether a permutation keeps every edge with its label. No hash has a part in this.
func (s *search) verify(moves []Move) bool {
	for _, m := range moves {
		s.image[m.From] = m.To
	}
	broken := slices.ContainsFunc(moves, func(m Move) bool {
		s.mapped = s.mapped[:0]
		for _, e := range s.edgesOf(m.From) {
			s.mapped = append(s.mapped, newEdge(s.image[e.to()], e.label()))
		}
		slices.Sort(s.mapped)
		s.meter.Spend(work.Units(2 * edgeWork * len(s.mapped)))
		return !slices.Equal(s.mapped, s.edgesOf(m.To))
	})
	for _, m := range moves {
		s.image[m.From] = m.From
	}
	return len(moves) > 0 && !broken
}
