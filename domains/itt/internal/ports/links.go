package ports

import (
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/solver/flows"
)

// Timed is a shift in a step.
type Timed struct {
	rewire.Action
	Step int32
}

// change is what the link i-j does in a step: it becomes i-k, or with k equal to j, it stays.
type change struct {
	i, j, k, step int32
	// arc is its own, and over is the staying of the link j-k, if that is movable.
	arc, over flows.Arc
}

type builder struct {
	*flows.Network
	*rewire.Problem
	horizon int32
	piece   []int32  // of each broker
	changes []change // by step, with those that stay first
}

func (b *builder) movable(l rewire.Link) bool { return b.piece[l.A] != b.piece[l.B] }

// place is a link at a time.
type place struct{ a, b, time int32 }

func placeOf(l rewire.Link, time int32) place { return place{l.A, l.B, time} }

// nodes has those of one set of paths.
type nodes struct {
	network *flows.Network
	known   map[place]flows.Node
}

func (n nodes) at(p place) flows.Node {
	node, known := n.known[p]
	if !known {
		node = n.network.AddNode(0)
		n.known[p] = node
	}
	return node
}

// addLinks adds the flow model: each movable link of the start has a path, through all that it becomes, to one of the goal.
func (b *builder) addLinks(shifts []Timed) {
	nodes, last := nodes{b.Network, map[place]flows.Node{}}, map[rewire.Link]int32{}
	for _, s := range shifts {
		last[s.Removes()] = s.Step
	}
	var present []rewire.Link
	for _, l := range b.Start {
		if b.movable(l) {
			nodes.known[placeOf(l, 0)], present = b.AddNode(1), append(present, l)
		}
	}
	for _, l := range b.Goal {
		if b.movable(l) {
			nodes.known[placeOf(l, b.horizon)], last[l] = b.AddNode(-1), b.horizon
		}
	}
	next := 0
	for t := range b.horizon {
		present = slices.DeleteFunc(present, func(l rewire.Link) bool { return last[l] <= t })
		s := step{builder: b, nodes: nodes, stays: map[rewire.Link]flows.Arc{}, riders: map[[2]int32]flows.Limit{}}
		for _, l := range present {
			s.stays[l] = b.AddArc(nodes.at(placeOf(l, t)), nodes.at(placeOf(l, t+1)), [2]flows.Limit{}, 0, flows.NoLabel)
			b.changes = append(b.changes, change{i: l.A, j: l.B, k: l.B, step: t, arc: s.stays[l]})
		}
		listed := rewire.SetOf(present)
		for ; next < len(shifts) && shifts[next].Step == t; next++ {
			s.addShift(shifts[next], int32(next))
			if l := shifts[next].Creates(); !listed[l] {
				listed[l], present = true, append(present, l)
			}
		}
	}
}

// step is one of the flow model, in the making.
type step struct {
	*builder
	nodes nodes
	stays map[rewire.Link]flows.Arc
	// riders has a limit for each link that stays and each piece: two links from there would close a cycle with it.
	riders map[[2]int32]flows.Limit
}

func (s step) addShift(shift Timed, label int32) {
	x, limits := change{i: shift.I, j: shift.J, k: shift.K, step: shift.Step}, [2]flows.Limit{}
	if over := rewire.Between(x.j, x.k); s.movable(over) {
		stay, possible := s.stays[over]
		if !possible {
			return
		}
		key := [2]int32{stay, s.piece[x.i]}
		if s.riders[key] == flows.NoLimit {
			s.riders[key] = s.AddLimit(stay, false)
		}
		x.over, limits[0] = stay, s.riders[key]
	}
	from, to := s.nodes.at(placeOf(shift.Removes(), x.step)), s.nodes.at(placeOf(shift.Creates(), x.step+1))
	x.arc = s.AddArc(from, to, limits, s.ActionCost(shift.Action), label)
	s.changes = append(s.changes, x)
}
