package flows

import (
	"math"
	"slices"
)

const (
	// parts is how many a unit of cost is counted in.
	parts = 1 << 16
	// highest is the greatest price or cost, in units. It keeps all sums within an integer.
	highest    = 1 << 12
	impossible = math.MaxInt64 / 4
)

// certificate is what some prices prove, in parts of a unit.
type certificate struct {
	// bound is no more than any solution costs.
	bound int64
	// excess is, for each arc, how much more a solution costs that uses it.
	excess []int64
}

// whole rounds a price. Any value would be sound.
func whole(x float32) int64 {
	if math.IsNaN(float64(x)) {
		return 0
	}
	return int64(min(max(x, -highest), highest) * parts)
}

// certify is Lagrangian relaxation. An arc pays the price of each limit that it counts towards, and gets those of
// the limits that it holds. No solution costs more that way, and without the limits each source can take its shortest path.
// Each sink charges its potential, and that is taken off again, since each ends one path.
func (s *Solver) certify() certificate {
	weights, prices := make([]int64, len(s.arcs)), make([]int64, len(s.limits))
	for i := 1; i < len(s.limits); i++ {
		l := &s.limits[i]
		prices[i] = whole(max(l.price.now, l.floor))
		weights[l.holder] -= prices[i]
	}
	for i := range s.arcs {
		a := &s.arcs[i]
		weights[i] += min(s.inParts(s.facts[i].cost), highest*parts) + prices[a.limits[0]] + prices[a.limits[1]]
	}
	var bound int64
	toGo := slices.Repeat([]int64{impossible}, len(s.nodes))
	for v := range s.nodes {
		if s.nodes[v].supply < 0 {
			toGo[v] = whole(s.nodes[v].potential.now)
			bound -= toGo[v]
		}
	}
	for i := len(s.arcs) - 1; i >= 0; i-- {
		if a := &s.arcs[i]; toGo[a.to] < impossible {
			toGo[a.from] = min(toGo[a.from], weights[i]+toGo[a.to])
		}
	}
	soFar := slices.Repeat([]int64{impossible}, len(s.nodes)) // beyond the shortest path of the source
	for v := range s.nodes {
		switch {
		case s.nodes[v].supply <= 0:
		case toGo[v] == impossible:
			return certificate{bound: impossible}
		default:
			bound, soFar[v] = bound+toGo[v], -toGo[v]
		}
	}
	detours := slices.Repeat([]int64{impossible}, len(s.arcs))
	for i := range s.arcs {
		if a := &s.arcs[i]; soFar[a.from] < impossible && toGo[a.to] < impossible {
			soFar[a.to] = min(soFar[a.to], soFar[a.from]+weights[i])
			detours[i] = soFar[a.from] + weights[i] + toGo[a.to]
		}
	}
	return certificate{bound, s.withLimits(detours, prices)}
}

// withLimits adds to the detour through each arc what its use costs the other paths. For each limit
// that it holds, either one of them makes the detour to count towards it, or the price is not earned back.
func (n *Network) withLimits(detours, prices []int64) []int64 {
	least := slices.Clone(prices)
	for i := range n.limits {
		if n.limits[i].exact() {
			least[i] = impossible
		}
	}
	for i := range n.arcs {
		for _, l := range n.arcs[i].limits {
			least[l] = min(least[l], detours[i])
		}
	}
	for i := 1; i < len(n.limits); i++ {
		holder := n.limits[i].holder
		detours[holder] = min(detours[holder]+least[i], impossible)
	}
	return detours
}
