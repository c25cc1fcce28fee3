package bestfirst

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/replay"
)

// state is a node of the search.
type state struct {
	*Problem
	wanted     map[replay.Link]bool
	tree       *replay.Tree
	neighbours [][]int
	removable  []replay.Link
	missing    []replay.Link
	hash       uint64 // of the links that differ from the start
}

func newState(p *Problem, wanted map[replay.Link]bool) *state {
	s := &state{Problem: p, wanted: wanted, tree: replay.NewTree(p.N, p.Start, 0), neighbours: make([][]int, p.N)}
	for _, l := range p.Start {
		s.connect(l[0], l[1])
	}
	for _, l := range p.Goal {
		if !s.tree.Linked(l[0], l[1]) {
			s.missing = append(s.missing, replay.NewLink(l[0], l[1]))
		}
	}
	return s
}

func (s *state) connect(a, b int) {
	s.neighbours[a], s.neighbours[b] = append(s.neighbours[a], b), append(s.neighbours[b], a)
	if link := replay.NewLink(a, b); s.wanted[link] {
		s.missing = remove(s.missing, link)
	} else {
		s.removable = append(s.removable, link)
	}
}

func (s *state) apply(a Shift) {
	i, j, k := a[0], a[1], a[2]
	s.hash = s.hashAfter(a)
	s.tree.Replace(replay.NewLink(i, j), replay.NewLink(i, k))
	s.neighbours[i], s.neighbours[j] = remove(s.neighbours[i], j), remove(s.neighbours[j], i)
	s.removable = remove(s.removable, replay.NewLink(i, j))
	s.connect(i, k)
}

func remove[T comparable](list []T, x T) []T {
	return slices.DeleteFunc(list, func(y T) bool { return x == y })
}

// hashAfter is Zobrist's hash, with the finaliser of SplitMix64 for a table.
func (s *state) hashAfter(a Shift) uint64 {
	hash := s.hash
	for _, b := range a[1:] {
		l := replay.NewLink(a[0], b)
		h := uint64(l[0]*s.N+l[1]) * 0x9e3779b97f4a7c15
		h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
		h = (h ^ h>>27) * 0x94d049bb133111eb
		hash ^= h ^ h>>31
	}
	return hash
}

// option is a shift, and how much it lowers the heuristic.
type option struct {
	Shift
	gain float64
}

// options returns the legal shifts, best first and with ties in random order, and
// the number of shifts that the missing links would take if each were alone.
//
// shift(i,j,k) shortens the paths through i-j-k by one, and lengthens the other
// paths through i-j by one. A path's length counts with the given exponent.
func (s *state) options(r *rand.Rand, exponent float64) (options []option, work int) {
	loss, win := map[replay.Link]float64{}, map[Shift]float64{}
	for _, m := range s.missing {
		path := s.tree.Path(m[0], m[1])
		left := float64(len(path) - 2)
		work += len(path) - 2
		longer := math.Pow(left+1, exponent) - math.Pow(left, exponent)
		shorter := math.Pow(left, exponent) - math.Pow(left-1, exponent)
		for x := range path[1:] {
			loss[replay.NewLink(path[x], path[x+1])] += longer
			if x+2 < len(path) {
				win[Shift{path[x], path[x+1], path[x+2]}] += shorter + longer
				win[Shift{path[x+2], path[x+1], path[x]}] += shorter + longer
			}
		}
	}
	for _, l := range s.removable {
		for end, j := range l {
			for _, k := range s.neighbours[j] {
				if a := (Shift{l[1-end], j, k}); k != a[0] && (s.MaxDegree == 0 || len(s.neighbours[k]) < s.MaxDegree) {
					options = append(options, option{a, math.Round(1e6*(win[a]-loss[l])) / 1e6})
				}
			}
		}
	}
	r.Shuffle(len(options), func(i, j int) { options[i], options[j] = options[j], options[i] })
	slices.SortFunc(options, func(a, b option) int { return cmp.Compare(b.gain, a.gain) })
	return options, work
}
