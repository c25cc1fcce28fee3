package itt_test

import (
	"maps"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"github.com/ipplan/ipplan/domains/itt"
)

// linkSet is a graph on at most 8 brokers, with a bit for each link.
type linkSet uint64

func bit(a, b int) linkSet { return 1 << (8*min(a, b) + max(a, b)) }

// setOf takes brokers' names for their numbers.
func setOf(t *itt.Topology) (set linkSet) {
	for _, l := range t.Links {
		a, _ := strconv.Atoi(t.Brokers[l[0]])
		b, _ := strconv.Atoi(t.Brokers[l[1]])
		set |= bit(a, b)
	}
	return set
}

func (s linkSet) neighbours(a int) (list []int) {
	for b := range 8 {
		if s&bit(a, b) != 0 {
			list = append(list, b)
		}
	}
	return list
}

// path returns the links from a to b that do not lead back to from, or none.
func (s linkSet) path(from, a, b int) linkSet {
	for _, next := range s.neighbours(a) {
		if next == b {
			return bit(a, b)
		} else if next != from {
			if rest := s.path(a, next, b); rest != 0 {
				return rest | bit(a, next)
			}
		}
	}
	return 0
}

// swap is an action of the oracle: i-j becomes k-l.
type swap struct {
	needs, removes, adds linkSet
	names, owns          uint8 // it owns a broker that it appends or detaches
	gains                []int
	cost                 float64 // in whole millionths
}

// oracle finds optima by trying every step in every state. Brokers join and leave at any time, and at least two stay.
type oracle struct {
	goal  linkSet
	rules itt.Rules
}

func (o oracle) swaps(s linkSet) (swaps []swap) {
	offer := func(op itt.Operation, i, j, k, l int, needs linkSet) {
		if slices.Contains(o.rules.Operations, op) || op == itt.Shift && len(o.rules.Operations) == 0 {
			gains := slices.DeleteFunc([]int{k, l}, func(b int) bool { return b == i || b == j })
			swaps = append(swaps, o.priced(swap{needs: needs | bit(i, j), removes: bit(i, j), adds: bit(k, l), names: 1<<i | 1<<j | 1<<k | 1<<l, gains: gains}))
		}
	}
	for i := range 8 {
		now, stays := s.neighbours(i), len(o.goal.neighbours(i)) > 0
		for j := range 8 {
			w := swap{names: 1<<i | 1<<j, owns: 1 << i}
			switch {
			case stays && len(now) == 0 && len(s.neighbours(j)) > 0:
				w.adds, w.gains = bit(i, j), []int{i, j}
			case !stays && slices.Equal(now, []int{j}):
				w.needs, w.removes = bit(i, j), bit(i, j)
			default:
				continue
			}
			swaps = append(swaps, o.priced(w))
		}
		for _, j := range (s &^ o.goal).neighbours(i) {
			for _, k := range (s &^ bit(i, j)).neighbours(j) {
				offer(itt.Shift, i, j, k, i, bit(j, k))
				for _, l := range (s &^ bit(i, j)).neighbours(i) {
					if i < j {
						offer(itt.Move, i, j, k, l, bit(j, k)|bit(i, l))
					}
				}
			}
			for rest := o.goal &^ s; rest != 0 && i < j; rest &= rest - 1 {
				n := bits.TrailingZeros64(uint64(rest))
				if path := s.path(-1, n/8, n%8); path&bit(i, j) != 0 {
					offer(itt.Exchange, i, j, n/8, n%8, path)
				}
			}
		}
	}
	return swaps
}

func (o oracle) priced(w swap) swap {
	w.cost = 1e6
	if c := o.rules.Costs; c != nil {
		for name, cost := range c.Brokers {
			if b, _ := strconv.Atoi(name); w.names&(1<<b) != 0 {
				w.cost += math.Round(cost * 1e6)
			}
		}
		for link, cost := range c.Links {
			if setOf(&itt.Topology{Brokers: link[:], Links: [][2]int{{0, 1}}})&(w.removes|w.adds) != 0 {
				w.cost += math.Round(cost * 1e6)
			}
		}
	}
	return w
}

// steps visits the outcome of each set of at most size swaps that may share a step.
func (o oracle) steps(s linkSet, size int, visit func(linkSet, float64)) {
	var extend func(rest []swap, sum swap, size int)
	extend = func(rest []swap, sum swap, size int) {
		for i, w := range rest {
			gains := slices.Concat(sum.gains, w.gains)
			overloaded := func(b int) bool {
				others := slices.DeleteFunc(slices.Clone(gains), func(c int) bool { return c == b })
				return len(s.neighbours(b))+len(gains)-len(others) > o.rules.MaxDegree
			}
			if w.needs&sum.removes != 0 || w.removes&sum.needs != 0 || w.owns&sum.names != 0 || w.names&sum.owns != 0 ||
				o.rules.ExclusiveBrokers && w.names&sum.names != 0 ||
				o.rules.MaxDegree > 0 && slices.ContainsFunc(w.gains, overloaded) {
				continue
			}
			next := swap{sum.needs | w.needs, sum.removes | w.removes, sum.adds | w.adds, sum.names | w.names, sum.owns | w.owns, gains, sum.cost + w.cost}
			if visit(s&^next.removes|next.adds, next.cost); size > 1 {
				extend(rest[i+1:], next, size-1)
			}
		}
	}
	extend(o.swaps(s), swap{}, size)
}

// optimum returns the fewest steps and their lowest cost or, with byCost, the lowest cost at any length.
func (o oracle) optimum(start linkSet, byCost bool) (steps int, cost float64, solvable bool) {
	size := 8
	if byCost {
		size = 1
	}
	cheapest := map[linkSet]float64{start: 0}
	for layer := maps.Clone(cheapest); len(layer) > 0; steps++ {
		if cost, ok := cheapest[o.goal]; ok && !byCost {
			return steps, cost, true
		}
		next := map[linkSet]float64{}
		for s, before := range layer {
			o.steps(s, size, func(after linkSet, cost float64) {
				if old, seen := cheapest[after]; !seen || before+cost < old {
					cheapest[after], next[after] = before+cost, before+cost
				}
			})
		}
		layer = next
	}
	cost, solvable = cheapest[o.goal]
	return 0, cost, solvable
}
