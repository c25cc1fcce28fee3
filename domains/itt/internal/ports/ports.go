// Package ports states the plans of a horizon as paths through a network, whose linear relaxation is nearly tight.
//
// The flow model alone has a weak one: half of a link can set out early and half late, and so carry others
// anywhere in no time. So further paths follow the ports. The fixed links divide the brokers into pieces, and
// the port of one piece towards another is the link by which the tree leaves the one on the way to the other.
package ports

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/solver/flows"
	"github.com/ipplan/ipplan/internal/support/work"
)

// changeWork is about what it takes to follow a port through a change.
const changeWork = 400

// Arcs is about the most that the network of so many shifts has.
func Arcs(p *rewire.Problem, shifts int) int64 {
	return 2 * int64(shifts) * int64(slices.Max(p.Pieces())+1)
}

// New returns the network of the plans between two trees that have only some shifts, which are sorted by step.
// The label of each is its index. Limits on degrees and on brokers are left out. If ctx ends, so are some ports.
func New(ctx context.Context, p *rewire.Problem, horizon int, shifts []Timed) *flows.Network {
	b := &builder{Network: flows.New(), Problem: p, horizon: int32(horizon), piece: p.Pieces()}
	b.addLinks(shifts)
	members := make([][]int32, slices.Max(b.piece)+1)
	for broker, piece := range b.piece {
		members[piece] = append(members[piece], int32(broker))
	}
	for from := range int32(len(members)) {
		if len(members[from]) == 1 { // its ports would double the network, and add next to nothing
			continue
		}
		first, last := b.ports(p.Start, members[from][0]), b.ports(p.Goal, members[from][0])
		near := slices.DeleteFunc(slices.Clone(b.changes), func(x change) bool {
			return b.piece[x.i] != from && b.piece[x.j] != from && b.piece[x.k] != from
		})
		for to := range int32(len(members)) {
			if to != from && ctx.Err() == nil {
				b.addPort(from, to, near, first[members[to][0]], last[members[to][0]])
				work.Of(ctx).Spend(changeWork * work.Units(len(near)))
			}
		}
	}
	return b.Network
}

// ports returns, for each broker, the link by which a tree leaves the piece of another towards it.
func (b *builder) ports(tree []rewire.Link, from int32) []place {
	around, ports, seen := rewire.Neighbours(b.N, tree), make([]place, b.N), make([]bool, b.N)
	for queue := []int32{from}; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		seen[at] = true
		for _, next := range around[at] {
			if seen[next] {
				continue
			}
			ports[next], queue = ports[at], append(queue, next)
			if b.piece[at] == b.piece[from] {
				ports[next] = place{a: at, b: next}
			}
		}
	}
	return ports
}

// addPort adds the path of the port of one piece towards another. Each of its arcs needs the change that makes it.
func (b *builder) addPort(from, to int32, near []change, first, last place) {
	last.time = b.horizon
	nodes := nodes{b.Network, map[place]flows.Node{first: b.AddNode(1), last: b.AddNode(-1)}}
	// A link that stays may be the port before the step, or after it, or both. One limit covers all three.
	staying := map[flows.Arc]flows.Limit{}
	for _, x := range near {
		before, after, changesLink, possible := b.follow(x, from, to)
		if !possible {
			continue
		}
		// A link between the two pieces themselves is always the port.
		exact := b.piece[before.b] == to || b.piece[after.b] == to
		start, reached := nodes.known[before]
		if !reached && !exact {
			continue
		}
		limits := [2]flows.Limit{b.AddLimit(x.arc, exact)}
		if x.j == x.k {
			staying[x.arc] = limits[0]
		}
		if !reached {
			continue
		}
		if changesLink {
			if staying[x.over] == flows.NoLimit {
				staying[x.over] = b.AddLimit(x.over, false)
			}
			limits[1] = staying[x.over]
		}
		b.AddArc(start, nodes.at(after), limits, 0, flows.NoLabel)
	}
}

// follow returns what a change at a piece can make of its port towards another, with the piece's own end first.
// ChangesLink says that the port goes over from the moving link to the one that it slides over, or back.
func (b *builder) follow(x change, from, to int32) (before, after place, changesLink, possible bool) {
	i, j, k, now, next := x.i, x.j, x.k, x.step, x.step+1
	switch {
	case b.piece[i] == from: // the far end slides, or stays
		return place{i, j, now}, place{i, k, next}, false, true
	case b.piece[j] == from && b.piece[k] == from: // the near end does so within the piece
		return place{j, i, now}, place{k, i, next}, false, true
	case b.piece[j] == from: // it slides out, over another link of the piece
		return place{j, i, now}, place{j, k, next}, true, b.piece[k] != to
	}
	return place{k, j, now}, place{k, i, next}, true, b.piece[j] != to // a link slides in, over the port
}
