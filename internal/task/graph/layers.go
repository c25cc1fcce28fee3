package graph

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
)

// Layer is one level of the classic planning graph, grown forward from the initial state.
type Layer struct {
	Time int
	// Actions may run in the step that ends here.
	Actions []int32
	// Can tells for each literal whether it may hold.
	Can []bool

	nodes *nodes
	pairs matrix
}

// Mutex reports whether two literals that can each hold are known not to hold together.
func (l *Layer) Mutex(p, q literal) bool {
	if l.nodes == nil {
		return false
	}
	i, j := l.nodes.index[p], l.nodes.index[q]
	return i >= 0 && j >= 0 && !l.pairs.row(i).Has(j)
}

// Grow builds layers until the goal appears without mutexes, and returns the
// time of the last: no plan has fewer steps. The bound holds even if ctx ends
// first. It reports false if the graph levels off without the goal.
// A layer is valid only during its visit; visit may be nil.
func (g *Graph) Grow(ctx context.Context, visit func(*Layer)) (bound int, possible bool) {
	start := g.Task.Start()
	layer := &Layer{Can: make([]bool, len(g.tracked)), nodes: g.nodes}
	for l := range layer.Can {
		layer.Can[l] = start.Holds(literal(l))
	}
	var s *stepper
	if g.nodes != nil {
		layer.pairs, s = g.nodes.pairsOf(start), newStepper(ctx, g.Task, g.nodes)
	}
	for budget := horizonWork; ; layer.Time++ {
		if visit != nil {
			visit(layer)
		}
		if layer.reaches(g.Task.Goal) || ctx.Err() != nil {
			return layer.Time, true
		}
		work.Of(ctx).Spend(sweepWork(g.Task, len(g.Possible)))
		layer.Actions = layer.Actions[:0]
		for _, a := range g.Possible {
			if allCan(layer.Can, g.Task.Actions[a].Pre) {
				layer.Actions = append(layer.Actions, a)
			}
		}
		grew := false
		if s != nil {
			next := g.static.clone()
			s.work = budget / 8
			layer.Actions = s.step(layer.pairs, next, layer.Actions, false)
			budget -= budget/8 - max(s.work, 0)
			next.bits.Or(layer.pairs.bits)
			grew, layer.pairs = !slices.Equal(next.bits, layer.pairs.bits), next
		}
		can := slices.Clone(layer.Can)
		for _, a := range layer.Actions {
			mayAchieve(&g.Task.Actions[a], layer.Can, func(l literal) { can[l] = true })
		}
		DeriveBounds(g.Task, can)
		if !grew && slices.Equal(can, layer.Can) {
			return layer.Time, false
		}
		layer.Can = can
	}
}

func (l *Layer) reaches(goal []literal) bool {
	if possible := allCan(l.Can, goal); !possible || l.nodes == nil {
		return possible
	}
	var wanted []int32
	for _, g := range goal {
		if p := l.nodes.index[g]; p >= 0 {
			wanted = append(wanted, p)
		}
	}
	return l.pairs.meet(bitset.New(l.pairs.n), l.pairs.diagonal(), wanted)
}
