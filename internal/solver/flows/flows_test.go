package flows

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ipplan/ipplan/internal/testing/tasktest"
)

// randomNetwork has layers for two paths that have costs, and for two more that each need arcs of those.
// Each arc has its own number for a label.
func randomNetwork(r *rand.Rand, unit int64) *Network {
	const layers = 3
	n := New()
	var holders [layers][]Arc
	for set, sources := range []int{2, 1, 1} {
		var before []Node
		for range sources {
			before = append(before, n.AddNode(1))
		}
		for layer := range layers {
			after := []Node{}
			for range map[bool]int{false: sources + 1, true: sources}[layer == layers-1] {
				after = append(after, n.AddNode(-(layer+1)/layers))
			}
			limits := map[Arc]Limit{}
			for _, from := range before {
				for _, to := range after {
					if set == 0 {
						holders[layer] = append(holders[layer], n.AddArc(from, to, [2]Limit{}, r.Int64N(5*unit), int32(len(n.arcs))))
						continue
					}
					var needs [2]Limit
					for i, k := range r.Perm(len(holders[layer]))[:r.IntN(3)] {
						if holder := holders[layer][k]; limits[holder] == NoLimit {
							limits[holder] = n.AddLimit(holder, r.IntN(4) == 0)
						}
						needs[i] = limits[holders[layer][k]]
					}
					n.AddArc(from, to, needs, 0, int32(len(n.arcs)))
				}
			}
			before = after
		}
	}
	return n
}

// eachSolution tries all paths.
func (n *Network) eachSolution(visit func(used []Arc, cost int64)) {
	var walk func(source, at Node, used []Arc, ended []Node)
	walk = func(source, at Node, used []Arc, ended []Node) {
		switch {
		case int(source) == len(n.nodes):
			n.visitIfAllowed(used, visit)
		case n.nodes[source].supply <= 0:
			walk(source+1, source+1, used, ended)
		case n.nodes[at].supply < 0 && !slices.Contains(ended, at):
			walk(source+1, source+1, used, append(ended, at))
		default:
			for a := range Arc(len(n.arcs)) {
				if n.arcs[a].from == at && !slices.Contains(used, a) {
					walk(source, n.arcs[a].to, append(used, a), ended)
				}
			}
		}
	}
	walk(0, 0, nil, nil)
}

func (n *Network) visitIfAllowed(used []Arc, visit func([]Arc, int64)) {
	room, cost := make([]int, len(n.limits)), int64(0)
	for _, a := range used {
		cost += n.facts[a].cost
		room[n.arcs[a].limits[0]]--
		room[n.arcs[a].limits[1]]--
	}
	for i := 1; i < len(n.limits); i++ {
		if slices.Contains(used, n.limits[i].holder) {
			room[i]++
		}
		if room[i] < 0 || room[i] > 0 && n.limits[i].exact() {
			return
		}
	}
	visit(used, cost)
}

func TestNarrowingKeepsEachCheapSolution(t *testing.T) {
	tight, dropped := 0, 0
	for seed := range tasktest.Seeds(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		unit := []int64{1, 1, 7, 1e15}[r.IntN(4)]
		n, least := randomNetwork(r, unit), int64(math.MaxInt64)
		n.eachSolution(func(_ []Arc, cost int64) { least = min(least, cost) })
		below := min(least, 40*unit) + r.Int64N(3*unit)
		var needed []Arc
		n.eachSolution(func(used []Arc, cost int64) {
			if cost < below {
				needed = append(needed, used...)
			}
		})
		arcs, s, proven := len(n.arcs), NewSolver(n, unit).Clone(), int64(0)
		s.Narrow(t.Context(), 0, func() int64 { return below }, func(bound int64) { proven = max(proven, bound) })
		left := s.Labels()
		if proven > min(least, below) || slices.ContainsFunc(needed, func(a Arc) bool { return !slices.Contains(left, a) }) {
			t.Fatalf("seed %d: the bound is %d, and %v are left; the optimum is %d, and below %d are %v", seed, proven, left, least, below, needed)
		}
		if proven == least {
			tight++
		}
		if len(needed) > 0 && len(left) < arcs {
			dropped++
		}
	}
	if tight < 50 || dropped < 50 {
		t.Errorf("%d bounds are tight, and %d networks lost arcs", tight, dropped)
	}
}
