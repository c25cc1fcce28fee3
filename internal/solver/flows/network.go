// Package flows bounds the cost of paths through an acyclic network, where the use of some arcs needs that of others.
//
// The linear relaxation of such a program is too large and too degenerate for the simplex method. Here a first-order
// method finds prices for the limits, in a few passes over the arcs an iteration. It is not trusted: the
// prices are rounded, and the bound that they prove is worked out in integers, by shortest paths.
package flows

import "math"

// Network asks for a path from each source to a sink of its own. No two paths share an arc.
type Network struct {
	arcs   []arc
	facts  []fact // for each arc
	nodes  []node
	limits []limit
}

type (
	// Node is the number of one.
	Node = int32
	// Arc is the number of one.
	Arc = int32
	// Limit is the number of one.
	Limit = int32
)

// NoLimit stands for none. It is a limit that never has a price.
const NoLimit Limit = 0

// NoLabel is that of an arc which the caller need not know again.
const NoLabel = -1

// arc has what each iteration reads, and fact the rest.
type arc struct {
	from, to Node
	limits   [2]Limit
	flow     iterate
	// cost is in the solver's unit, and net is that less the prices of the limits that the arc holds.
	cost, net float32
	// ahead is the flow, taken one step further.
	ahead float32
}

type fact struct {
	cost  int64
	label int32
	holds bool // some limit
}

type node struct {
	potential iterate
	// outflow is what leaves it less what arrives.
	supply, outflow float32
}

type limit struct {
	holder Arc
	price  iterate
	// floor is the least price, and load the flow that counts towards the limit.
	floor, load float32
}

func (l *limit) exact() bool { return l.floor < 0 }

// New returns an empty network.
func New() *Network { return &Network{limits: make([]limit, 1)} }

// AddNode adds a node. Its supply is 1 for a source, which no arc enters, -1 for a sink, which none leaves, and otherwise 0.
func (n *Network) AddNode(supply int) Node {
	n.nodes = append(n.nodes, node{supply: float32(supply)})
	return Node(len(n.nodes) - 1)
}

// AddArc adds an arc that counts towards two limits. It must come after all the arcs into its first node.
func (n *Network) AddArc(from, to Node, limits [2]Limit, cost int64, label int32) Arc {
	n.arcs, n.facts = append(n.arcs, arc{from: from, to: to, limits: limits}), append(n.facts, fact{cost: cost, label: label})
	return Arc(len(n.arcs) - 1)
}

// AddLimit says that at most one of the arcs that count towards it is used, and that only if its holder is. If it is exact,
// one is used whenever the holder is. No path may count towards two limits of one holder, or towards one and use the holder.
func (n *Network) AddLimit(holder Arc, exact bool) Limit {
	l := limit{holder: holder}
	if exact {
		l.floor = -math.MaxFloat32
	}
	n.limits, n.facts[holder].holds = append(n.limits, l), true
	return Limit(len(n.limits) - 1)
}

// Labels returns those of the arcs that are left, in order.
func (n *Network) Labels() (labels []int32) {
	for _, f := range n.facts {
		if f.label != NoLabel {
			labels = append(labels, f.label)
		}
	}
	return labels
}

// drop removes some arcs, those that need them, and the nodes and limits that are then of no use. The rest close ranks.
func (n *Network) drop(gone []bool) {
	isGone := func(l Limit) bool { return l != NoLimit && gone[n.limits[l].holder] }
	for i := range n.arcs {
		gone[i] = gone[i] || isGone(n.arcs[i].limits[0]) || isGone(n.arcs[i].limits[1])
	}
	counted, visited := make([]bool, len(n.limits)), make([]bool, len(n.nodes))
	for i := range n.arcs {
		if a := &n.arcs[i]; !gone[i] {
			counted[a.limits[0]], counted[a.limits[1]], visited[a.from], visited[a.to] = true, true, true, true
		}
	}
	arcs := renumber(len(n.arcs), func(a Arc) bool { return !gone[a] })
	nodes := renumber(len(n.nodes), func(v Node) bool { return visited[v] || n.nodes[v].supply != 0 })
	limits := renumber(len(n.limits), func(l Limit) bool { return l == NoLimit || !isGone(l) && (counted[l] || n.limits[l].exact()) })
	n.arcs, n.facts, n.nodes, n.limits = keep(n.arcs, arcs), keep(n.facts, arcs), keep(n.nodes, nodes), keep(n.limits, limits)
	for i := range n.arcs {
		a := &n.arcs[i]
		a.from, a.to, a.limits = nodes[a.from], nodes[a.to], [2]Limit{max(limits[a.limits[0]], NoLimit), max(limits[a.limits[1]], NoLimit)}
	}
	for i := 1; i < len(n.limits); i++ {
		n.limits[i].holder = arcs[n.limits[i].holder]
	}
}

// renumber gives the items that stay new numbers, and the others -1.
func renumber(n int, stays func(int32) bool) []int32 {
	numbers, next := make([]int32, n), int32(0)
	for i := range int32(n) {
		numbers[i] = -1
		if stays(i) {
			numbers[i], next = next, next+1
		}
	}
	return numbers
}

func keep[T any](items []T, numbers []int32) []T {
	kept := items[:0]
	for i, item := range items {
		if numbers[i] >= 0 {
			kept = append(kept, item)
		}
	}
	return kept
}
