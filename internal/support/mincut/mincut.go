// Package mincut finds minimum cuts in small networks, by shortest augmenting paths (Edmonds and Karp, JACM 1972).
package mincut

import (
	"math"

	"github.com/ipplan/ipplan/internal/support/work"
)

// The nodes that every network has.
const (
	Source int32 = iota
	Sink
	// First is the first of the other nodes.
	First
)

// Unlimited is the capacity of an arc that no minimum cut has.
const Unlimited = math.MaxFloat32

// negligible is the room at which an arc counts as full.
const negligible = 1e-6

// Network is a directed graph with capacities. It is ready after [Network.Reset].
type Network struct {
	Meter work.Meter

	first []int32 // for each node, its last arc, or -1
	arcs  []arc   // each is next to its reverse
	via   []int32 // for each node that a search has found, the arc to it; otherwise unseen
	queue []int32
	steps int // arcs looked at
}

const unseen = -1

type arc struct {
	to, next       int32
	capacity, room float64
}

// Reset leaves that many nodes beside the source and the sink, and no arcs.
func (n *Network) Reset(nodes int) {
	n.first, n.via, n.arcs, n.queue = n.first[:0], n.via[:0], n.arcs[:0], n.queue[:0]
	for range int(First) + nodes {
		n.AddNode()
	}
}

// AddNode returns a new node.
func (n *Network) AddNode() int32 {
	n.first, n.via = append(n.first, -1), append(n.via, unseen)
	return int32(len(n.first) - 1)
}

// AddArc joins two nodes.
func (n *Network) AddArc(from, to int32, capacity float64) {
	n.arcs = append(n.arcs, arc{to, n.first[from], capacity, capacity}, arc{from, n.first[to], 0, 0})
	n.first[from], n.first[to] = int32(len(n.arcs)-2), int32(len(n.arcs)-1)
}

// MaxFlow sends what it can from the source to a node, but stops once that is enough.
// If it is less, [Network.BehindCut] tells the minimum cut that is nearest to that node.
func (n *Network) MaxFlow(to int32, enough float64) (flow float64) {
	for i := range n.arcs {
		n.arcs[i].room = n.arcs[i].capacity
	}
	n.steps += len(n.arcs) / 4
	for flow < enough && n.searchBack(to) {
		amount := enough
		for at := Source; at != to; at = n.arcs[n.via[at]].to {
			amount = min(amount, n.arcs[n.via[at]].room)
		}
		for at := Source; at != to; at = n.arcs[n.via[at]].to {
			n.arcs[n.via[at]].room -= amount
			n.arcs[n.via[at]^1].room += amount
		}
		flow += amount
	}
	n.Meter.Spend(work.Units(50 + 7*n.steps))
	n.steps = 0
	return flow
}

// searchBack reports whether a path with room leads from the source to a node.
func (n *Network) searchBack(to int32) bool {
	for _, node := range n.queue {
		n.via[node] = unseen
	}
	n.queue, n.via[to] = append(n.queue[:0], to), 0
	for i := 0; i < len(n.queue); i++ {
		for a := n.first[n.queue[i]]; a >= 0; a = n.arcs[a].next {
			n.steps++
			if from := n.arcs[a].to; n.via[from] == unseen && n.arcs[a^1].room > negligible {
				n.via[from], n.queue = a^1, append(n.queue, from)
				if from == Source {
					return true
				}
			}
		}
	}
	return false
}

// BehindCut reports whether a node is on the far side of the cut that stopped the last flow.
func (n *Network) BehindCut(node int32) bool { return n.via[node] != unseen }
