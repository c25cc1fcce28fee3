package symmetry

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
)

const (
	// mostElements bounds the permutations that stand for generators that overlap.
	mostElements = 32
	// A row's key has these fields, from the lowest: its number, a hash of
	// which of its facts hold, and a hash of their orbits, which no symmetry changes.
	rowBits, columnBits, hashBits = 12, 26, 18
)

// matrix has a row of facts for each of some objects, and every order of the rows is a symmetry.
type matrix struct {
	rows    [][]int32
	facts   bitset.Set
	entries []entry // for each fact
}

type entry struct {
	row, column int32
	weight      uint64 // what the fact adds to its row's key
}

// permutation lists its moves in the order in which states are compared.
type permutation struct {
	moves []Move
	// deciding leaves out the second half of each swap, where no first difference can be.
	deciding []Move
}

// arrange turns the generators into what a canonizer uses.
func (g *Group) arrange(facts int) (spent work.Units) {
	orbit := newOrbits(facts)
	var left, others [][]Move
	for _, generator := range g.Generators {
		orbit.join(generator.Facts)
		left = append(left, generator.Facts)
		spent += work.Units(20 * len(generator.Facts) * len(g.Generators))
	}
	sorted := bitset.New(facts)
	for len(left) > 0 {
		rows, rest := findRows(left[0], left[1:], facts)
		if len(rows) == 0 {
			others, left = append(others, left[0]), left[1:]
			continue
		}
		m := matrix{rows, bitset.New(facts), make([]entry, facts)}
		for r, row := range rows {
			for c, f := range row {
				weight := scramble(uint64(orbit.find(f)))>>(64-hashBits)<<columnBits | scramble(uint64(c))>>(64-hashBits)
				m.entries[f] = entry{int32(r), int32(c), weight << rowBits}
				m.facts.Add(f)
				sorted.Add(f)
			}
		}
		g.matrices, left = append(g.matrices, m), rest
	}
	// Objects that are few go first, as they tell apart those that are many.
	slices.SortStableFunc(g.matrices, func(a, b matrix) int { return len(a.rows) - len(b.rows) })

	// States are compared first on the facts that sorting leaves alone.
	rank := func(f int32) int {
		if sorted.Has(f) {
			return facts + int(f)
		}
		return int(f)
	}
	for _, family := range overlapping(others, facts) {
		for _, moves := range elements(family) {
			p := permutation{moves: slices.Clone(moves)}
			slices.SortFunc(p.moves, func(a, b Move) int { return cmp.Compare(rank(a.To), rank(b.To)) })
			for _, m := range p.moves {
				if rank(m.To) < rank(m.From) || Image(moves, m.To) != m.From {
					p.deciding = append(p.deciding, m)
				}
			}
			g.others = append(g.others, p)
			spent += work.Units(200 * len(moves) * len(family))
		}
	}
	return spent
}

// findRows returns three or more rows of which the seed swaps the first two, if
// there are such, and the generators that it did not use for them.
func findRows(seed []Move, generators [][]Move, facts int) (rows [][]int32, rest [][]Move) {
	used := bitset.New(facts)
	extend := func(row []int32, moves []Move) bool {
		next := swapped(row, moves)
		if next == nil || slices.ContainsFunc(next, used.Has) || len(rows) == 1<<rowBits {
			return false
		}
		for _, f := range next {
			used.Add(f)
		}
		rows = append(rows, next)
		return true
	}
	for _, moves := range generators {
		var shared []int32
		for _, m := range seed {
			if Image(moves, m.From) != m.From {
				shared = append(shared, m.From)
			}
		}
		if other := swapped(shared, seed); other != nil && swapped(shared, moves) != nil {
			extend(shared, seed)
			extend(other, seed)
			break
		}
	}
	rest = slices.Clone(generators)
	for i := 0; i < len(rows); i++ {
		rest = slices.DeleteFunc(rest, func(moves []Move) bool { return extend(rows[i], moves) })
	}
	if len(rows) < 3 {
		return nil, generators
	}
	return rows, rest
}

// swapped returns the image of a row, if a permutation swaps it with other facts and does nothing else.
func swapped(row []int32, moves []Move) (image []int32) {
	if 2*len(row) != len(moves) {
		return nil
	}
	for _, f := range row {
		to := Image(moves, f)
		if to == f || Image(moves, to) != f || slices.Contains(row, to) {
			return nil
		}
		image = append(image, to)
	}
	return image
}

// overlapping splits permutations into families that move no fact in common.
func overlapping(permutations [][]Move, facts int) (families [][][]Move) {
	linked := newOrbits(facts)
	for _, moves := range permutations {
		for _, m := range moves {
			linked[linked.find(m.From)] = linked.find(moves[0].From)
		}
	}
	number := map[int32]int{}
	for _, moves := range permutations {
		root := linked.find(moves[0].From)
		if _, known := number[root]; !known {
			number[root] = len(families)
			families = append(families, nil)
		}
		families[number[root]] = append(families[number[root]], moves)
	}
	return families
}

// elements returns the whole group of some generators if it is small. Otherwise it returns them
// with some of their conjugates: from swaps of neighbours, those of any two objects.
func elements(generators [][]Move) [][]Move {
	if all := closure(generators, compose); len(all) < mostElements {
		return all
	}
	return closure(generators, conjugate)
}

func closure(generators [][]Move, combine func(p, q []Move) []Move) [][]Move {
	all := slices.Clone(generators)
	for i := 0; i < len(all); i++ {
		for _, q := range generators {
			if len(all) >= mostElements {
				return all
			}
			next := combine(all[i], q)
			if len(next) > 0 && !slices.ContainsFunc(all, func(p []Move) bool { return slices.Equal(p, next) }) {
				all = append(all, next)
			}
		}
	}
	return all
}

// compose returns p followed by q.
func compose(p, q []Move) (moves []Move) {
	for _, m := range slices.Concat(p, q) {
		if to := Image(q, Image(p, m.From)); to != m.From {
			moves = append(moves, Move{m.From, to})
		}
	}
	slices.SortFunc(moves, byOrigin)
	return slices.Compact(moves)
}

// conjugate returns p with its facts renamed by q.
func conjugate(p, q []Move) (moves []Move) {
	for _, m := range p {
		moves = append(moves, Move{Image(q, m.From), Image(q, m.To)})
	}
	slices.SortFunc(moves, byOrigin)
	return moves
}
