package manager

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/ipplan/ipplan/domains/itt"
)

// worthwhile is the share of the hops that a new topology must save, so that
// the overlay is not rewired for noise.
const worthwhile = 0.1

// ByTraffic returns an evaluator that brings brokers closer the more they talk.
// It climbs by shifts to a local minimum of [Snapshot.Hops], and proposes that if
// it saves a tenth. It adds no link to a broker with maxDegree of them; 0 means
// the most that any has now, and at least 5.
func ByTraffic(maxDegree int) Evaluator {
	return func(ctx context.Context, s Snapshot) (*itt.Topology, error) {
		t, limit := newTree(s.Status.Topology, s.Flows), maxDegree
		if limit == 0 {
			limit = max(5, len(slices.MaxFunc(t.neighbours, func(x, y []int) int { return len(x) - len(y) })))
		}
		before := t.hops()
		for improved := true; improved && ctx.Err() == nil; {
			improved = t.climb(limit)
		}
		if t.hops() >= (1-worthwhile)*before {
			return nil, nil
		}
		var links [][2]string
		for a, peers := range t.neighbours {
			for _, b := range peers {
				if a < b {
					links = append(links, [2]string{t.names[a], t.names[b]})
				}
			}
		}
		return itt.NewTopology("the evaluator's topology", links)
	}
}

// tree is a topology under traffic.
type tree struct {
	names      []string
	neighbours [][]int
	flows      []flow
}

type flow struct {
	from, to int
	count    int64
}

func newTree(topology *itt.Topology, flows []Flow) *tree {
	t, ids := &tree{names: topology.Brokers, neighbours: make([][]int, len(topology.Brokers))}, map[string]int{}
	for i, name := range t.names {
		ids[name] = i
	}
	for _, l := range topology.Links {
		t.link(l[0], l[1])
	}
	for _, f := range flows {
		from, knownFrom := ids[f.From]
		if to, knownTo := ids[f.To]; knownFrom && knownTo {
			t.flows = append(t.flows, flow{from, to, f.Count})
		}
	}
	return t
}

func (t *tree) link(a, b int) {
	t.neighbours[a], t.neighbours[b] = append(t.neighbours[a], b), append(t.neighbours[b], a)
}

func (t *tree) unlink(a, b int) {
	t.neighbours[a] = slices.DeleteFunc(t.neighbours[a], func(x int) bool { return x == b })
	t.neighbours[b] = slices.DeleteFunc(t.neighbours[b], func(x int) bool { return x == a })
}

// paths yields the brokers that each flow passes, and its count.
func (t *tree) paths(yield func([]int, int64) bool) {
	parent, depth := make([]int, len(t.names)), make([]int, len(t.names))
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		for _, next := range t.neighbours[queue[0]] {
			if next != parent[queue[0]] {
				parent[next], depth[next], queue = queue[0], depth[queue[0]]+1, append(queue, next)
			}
		}
	}
	var up, down []int
	for _, f := range t.flows {
		a, b := f.from, f.to
		up, down = up[:0], down[:0]
		for a != b {
			if depth[a] >= depth[b] {
				up, a = append(up, a), parent[a]
			} else {
				down, b = append(down, b), parent[b]
			}
		}
		slices.Reverse(down)
		up = append(append(up, a), down...)
		if !yield(up, f.count) {
			return
		}
	}
}

func (t *tree) hops() float64 {
	var hops, total float64
	for path, count := range t.paths {
		hops, total = hops+float64(len(path)-1)*float64(count), total+float64(count)
	}
	return hops / max(total, 1)
}

// climb makes the best shifts that share no broker, and reports whether there was one.
//
// After shift(i,j,k), what crossed i-j and went on to k is a hop shorter, and
// the rest that crossed i-j is a hop longer. No other shift changes that.
func (t *tree) climb(maxDegree int) bool {
	crossing, turning := map[[2]int]int64{}, map[[3]int]int64{}
	for path, count := range t.paths {
		for n := 1; n < len(path); n++ {
			crossing[[2]int{path[n-1], path[n]}] += count
			crossing[[2]int{path[n], path[n-1]}] += count
			if n > 1 {
				turning[[3]int{path[n-2], path[n-1], path[n]}] += count
				turning[[3]int{path[n], path[n-1], path[n-2]}] += count
			}
		}
	}
	gain := func(s [3]int) int64 { return 2*turning[s] - crossing[[2]int(s[:2])] }
	shifts := slices.SortedFunc(maps.Keys(turning), func(x, y [3]int) int {
		return cmp.Or(cmp.Compare(gain(y), gain(x)), slices.Compare(x[:], y[:]))
	})
	touched := map[int]bool{}
	for _, s := range shifts {
		if i, j, k := s[0], s[1], s[2]; gain(s) > 0 && len(t.neighbours[k]) < maxDegree && !touched[i] && !touched[j] && !touched[k] {
			touched[i], touched[j], touched[k] = true, true, true
			t.unlink(i, j)
			t.link(i, k)
		}
	}
	return len(touched) > 0
}
