// Package graph is the planning graph: which literals, pairs of literals and
// actions can occur at each time.
//
// [Graph] holds what is true of every reachable state. [Graph.Prune] works on
// one horizon, where the goal is known to hold at the end, so it can reason
// backward as well as forward. Reasoning about pairs has a budget of work;
// where that runs out, fewer pairs are known to be mutex, which is always safe.
package graph

import (
	"context"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/task/ground"
)

type literal = grounding.Literal

// Bounds on reasoning about pairs. Work is counted in words and lookups.
const (
	maxNodes     = 12_000
	maxPairBytes = 256 << 20
	staticWork   = 400_000_000
	horizonWork  = 300_000_000
)

// Graph holds the mutexes of a task. It is safe for concurrent use.
type Graph struct {
	Task *ground.Task
	// Possible lists the actions whose preconditions are not mutex.
	Possible []int32

	groups  csr.Lists // for each fact
	tracked []bool    // the literals that reasoning about pairs follows
	nodes   *nodes    // nil if the task is too large for pairs
	static  matrix
	// conserved are sets of facts whose number of true members no action raises.
	conserved [][]grounding.Fact
}

// New finds the pairs of literals that hold together in no reachable state.
// If ctx ends first, it knows only those that the mutex groups give.
func New(ctx context.Context, t *ground.Task) *Graph {
	g := &Graph{Task: t, tracked: make([]bool, 2*len(t.Facts))}
	g.groups = csr.Build(len(t.Facts), func(add func(key, item int32)) {
		for i, group := range t.Groups {
			for _, f := range group {
				add(int32(f), int32(i))
			}
		}
	})
	for f := range t.Facts {
		g.tracked[grounding.Fact(f).True()] = true
	}
	for _, l := range t.Goal {
		g.tracked[l.Fact().False()] = true
	}
	for i := range t.Actions {
		for _, l := range t.Actions[i].Pre {
			g.tracked[l] = true
		}
	}
	g.findStaticMutexes(ctx)
	g.findConserved()
	for i := range t.Actions {
		if _, _, clash := g.clash(t.Actions[i].Pre); !clash {
			g.Possible = append(g.Possible, int32(i))
		}
	}
	return g
}

// Groups returns the mutex groups that hold a fact.
func (g *Graph) Groups(f grounding.Fact) []int32 { return g.groups.Of(int32(f)) }

// Mutex reports whether two literals, which may be the same, are known never to hold together.
func (g *Graph) Mutex(p, q literal) bool {
	if g.nodes != nil {
		if i, j := g.nodes.index[p], g.nodes.index[q]; i >= 0 && j >= 0 {
			return !g.static.row(i).Has(j)
		}
	}
	return p == q.Not() || p != q && p.Positive() && q.Positive() && Intersect(g.Groups(p.Fact()), g.Groups(q.Fact()))
}

// Intersect reports whether two short lists share an item.
func Intersect(x, y []int32) bool {
	for _, item := range x {
		if slices.Contains(y, item) {
			return true
		}
	}
	return false
}

func (g *Graph) clash(literals []literal) (p, q literal, found bool) {
	for _, p := range literals {
		if g.Mutex(p, p) {
			return p, p, true
		}
	}
	for i, p := range literals {
		rest := literals[i+1:]
		if len(literals) > maxNodes {
			rest = rest[:min(len(rest), 1)]
		}
		for _, q := range rest {
			if g.Mutex(p, q) {
				return p, q, true
			}
		}
	}
	return 0, 0, false
}

// Unsolvable says why the mutexes rule the goal out, or returns "".
func (g *Graph) Unsolvable() string {
	p, q, found := g.clash(g.Task.Goal)
	switch {
	case !found:
		return ""
	case p != q:
		return fmt.Sprintf("the goals %s and %s exclude each other: no reachable state has both", g.Task.LiteralName(p), g.Task.LiteralName(q))
	}
	text := fmt.Sprintf("the goal %s cannot be reached", g.Task.LiteralName(p))
	for seen := []literal{p}; ; seen = append(seen, p) {
		a := slices.IndexFunc(g.Task.Actions, func(a grounding.Action) bool { return ground.Has(a.Effects, p) })
		if a < 0 {
			return text
		}
		text += fmt.Sprintf("\n  %s would achieve %s, but ", g.Task.ActionName(a), g.Task.LiteralName(p))
		p, q, _ = g.clash(g.Task.Actions[a].Pre)
		if p != q {
			return text + fmt.Sprintf("needs %s and %s, which exclude each other", g.Task.LiteralName(p), g.Task.LiteralName(q))
		}
		text += "needs " + g.Task.LiteralName(p)
		if slices.Contains(seen, p) || len(seen) == 4 {
			return text
		}
	}
}

// findStaticMutexes computes the fixed point of reachability for pairs (h²).
func (g *Graph) findStaticMutexes(ctx context.Context) {
	t := g.Task
	nodes := g.newNodes(func(literal) bool { return true })
	n := len(nodes.literals)
	sweep := 8*len(t.Actions)*bitset.Words(n) + n*n/8
	if n > maxNodes || 12*sweep > staticWork {
		return
	}
	reached, all := nodes.pairsOf(t.Start()), make([]int32, len(t.Actions))
	for a := range all {
		all[a] = int32(a)
	}
	if _, done := (closure{moves: nodes.moves(t), reached: reached}).run(ctx, all); !done {
		return
	}
	nodes.separateGroups(t, reached)
	g.nodes, g.static = nodes, reached
}
