package symmetry

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// buildWork is about what it takes to make an edge.
const buildWork = 25

// graph describes a task so that its automorphisms are the task's symmetries. The vertices are the
// facts, then the actions, then the side constraints, conditional effects and rules.
type graph struct {
	facts   int
	colours []colour
	first   []int32 // for each vertex, where its edges start; and then their number
	edges   []edge  // each stands at both of its ends
}

type colour struct {
	kind  int
	value int64
}

// Kinds of vertices.
const (
	factVertex = iota
	actionVertex
	impossibleVertex
	limitVertex
	effectVertex
	ruleVertex
)

// What the colour of a fact says.
const (
	wantedTrue = 1 << iota
	wantedFalse
	derived
	holding
)

// edge has a vertex in its high half and a label in its low half.
type edge uint64

func newEdge(to, label int32) edge { return edge(to)<<32 | edge(label) }
func (e edge) to() int32           { return int32(e >> 32) }
func (e edge) label() int32        { return int32(e) }

// Labels of edges. That of a negative literal is one more, and each weight in a side constraint has its own.
const (
	reads       = 0
	writes      = 2
	owns        = 4
	firstWeight = 5
)

func (g *graph) edgesOf(v int32) []edge { return g.edges[g.first[v]:g.first[v+1]] }

func describe(task *ground.Task, state ground.State, goal []grounding.Literal) *graph {
	g := &graph{facts: len(task.Facts), colours: make([]colour, len(task.Facts), len(task.Facts)+len(task.Actions))}
	for f, atom := range task.Facts {
		if atom.Derived {
			g.colours[f].value |= derived
		}
		if state != nil && state.Holds(grounding.Fact(f).True()) {
			g.colours[f].value |= holding
		}
	}
	for _, l := range goal {
		g.colours[l.Fact()].value |= wantedTrue << (l & 1)
	}
	for i := range task.Actions {
		if a := &task.Actions[i]; contradictory(a.Pre) {
			g.colours = append(g.colours, colour{impossibleVertex, 0})
		} else {
			g.colours = append(g.colours, colour{actionVertex, int64(a.Cost)})
		}
	}

	links := g.link(task)
	g.first = make([]int32, len(g.colours)+1)
	for _, l := range links {
		g.first[l.a+1]++
		g.first[l.b+1]++
	}
	for v := range g.colours {
		g.first[v+1] += g.first[v]
	}
	g.edges = make([]edge, 2*len(links))
	next := slices.Clone(g.first)
	for _, l := range links {
		g.edges[next[l.a]], g.edges[next[l.b]] = newEdge(l.b, l.label), newEdge(l.a, l.label)
		next[l.a]++
		next[l.b]++
	}
	for v := range g.colours {
		slices.Sort(g.edgesOf(int32(v)))
	}
	return g
}

type link struct{ a, b, label int32 }

// link lists the edges, and adds the vertices that are neither facts nor actions.
func (g *graph) link(task *ground.Task) []link {
	links := make([]link, 0, 6*len(task.Actions))
	vertex := func(kind, value int) int32 {
		g.colours = append(g.colours, colour{kind, int64(value)})
		return int32(len(g.colours) - 1)
	}
	literals := func(v, label int32, list ...grounding.Literal) {
		for _, l := range list {
			links = append(links, link{v, int32(l.Fact()), label + int32(l&1)})
		}
	}
	labels := map[int]int32{}
	weigh := func(v int32, index, amount int) {
		if labels[amount] == 0 {
			labels[amount] = firstWeight + int32(len(labels))
		}
		links = append(links, link{v, int32(index), labels[amount]})
	}

	for _, limit := range task.Limits {
		v := vertex(limitVertex, limit.Max)
		for _, w := range limit.Facts {
			weigh(v, w.Index, w.Amount)
		}
		for _, w := range limit.Actions {
			weigh(v, g.facts+w.Index, w.Amount)
		}
	}
	for i := range task.Actions {
		a, v := &task.Actions[i], int32(g.facts+i)
		if g.colours[v].kind == impossibleVertex {
			continue
		}
		literals(v, reads, a.Pre...)
		literals(v, writes, a.Effects...)
		for _, e := range a.Conditional {
			effect := vertex(effectVertex, 0)
			links = append(links, link{v, effect, owns})
			literals(effect, reads, e.When...)
			literals(effect, writes, e.Then)
		}
	}
	for _, r := range task.Rules {
		v := vertex(ruleVertex, 0)
		literals(v, reads, r.Body...)
		literals(v, writes, r.Head.True())
	}
	return links
}

func contradictory(sorted []grounding.Literal) bool {
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1].Not() {
			return true
		}
	}
	return false
}
