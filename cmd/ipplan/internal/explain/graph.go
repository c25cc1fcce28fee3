package explain

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
)

const (
	maxLayers = 30
	// Pairs are counted among this many literals and actions of a layer.
	maxPairedLiterals = 1000
	maxPairedActions  = 300
)

// planningGraph is the graph as it grows from the initial state.
type planningGraph struct {
	Layers sample[layer]
	// Last is the time of the last layer, and Reached says that the goal is possible there.
	Last    int
	Reached bool

	graph *graph.Graph
}

// layer lists only what is new, since a layer has all that the one before has.
type layer struct {
	Time                 int
	Actions, Facts       int
	NewActions, NewFacts names
	// Mutexes has the pairs that a later layer allows first. Conflicts are pairs of actions.
	Mutexes, Conflicts sample[pair]
	// FewerMutexes and FewerConflicts say that only some pairs were looked at.
	FewerMutexes, FewerConflicts bool
	Goals, GoalsPresent          int
	GoalsClash                   bool
}

type pair struct {
	A, B string
	// Passing marks a mutex that is not known to hold in every state.
	Passing bool
}

func growGraph(ctx context.Context, t *ground.Task) (*planningGraph, error) {
	p := &planningGraph{graph: graph.New(ctx, t)}
	shown := shownLiterals(t)
	oldFacts, oldActions := make([]bool, 2*len(t.Facts)), make([]bool, len(t.Actions))
	p.Last, p.Reached = p.graph.Grow(ctx, func(l *graph.Layer) {
		p.Layers.add(maxLayers, func() layer {
			mutex := func(a, b grounding.Literal) bool { return l.Mutex(a, b) || p.graph.Mutex(a, b) }
			absent := func(a grounding.Literal) bool { return !l.Can[a] || l.Mutex(a, a) }
			literals := slices.DeleteFunc(slices.Clone(shown), absent)
			goals := slices.DeleteFunc(slices.Clone(t.Goal), absent)
			v := layer{Time: l.Time, Actions: len(l.Actions), Facts: len(literals), Goals: len(t.Goal), GoalsPresent: len(goals)}
			for _, a := range l.Actions {
				if !oldActions[a] {
					oldActions[a] = true
					addName(&v.NewActions, func() string { return t.ActionName(int(a)) })
				}
			}
			for _, f := range literals {
				if !oldFacts[f] {
					oldFacts[f] = true
					addName(&v.NewFacts, func() string { return t.LiteralName(f) })
				}
			}
			eachPair(goals, maxPairedLiterals, func(a, b grounding.Literal) { v.GoalsClash = v.GoalsClash || mutex(a, b) })
			v.listMutexes(p.graph, literals, mutex)
			v.listConflicts(t, l.Actions)
			return v
		})
	})
	p.Reached = p.Reached && p.graph.Unsolvable() == ""
	return p, ctx.Err()
}

// shownLiterals returns every fact, and the negations that a precondition or the goal asks for.
func shownLiterals(t *ground.Task) (shown []grounding.Literal) {
	wanted := make([]bool, 2*len(t.Facts))
	for _, l := range t.Goal {
		wanted[l] = true
	}
	for i := range t.Actions {
		for _, l := range t.Actions[i].Pre {
			wanted[l] = true
		}
	}
	for l := range grounding.Literal(len(wanted)) {
		if wanted[l] || l.Positive() {
			shown = append(shown, l)
		}
	}
	return shown
}

func (v *layer) listMutexes(g *graph.Graph, literals []grounding.Literal, mutex func(a, b grounding.Literal) bool) {
	for _, passing := range []bool{true, false} {
		v.FewerMutexes = eachPair(literals, maxPairedLiterals, func(a, b grounding.Literal) {
			if a != b.Not() && mutex(a, b) && g.Mutex(a, b) != passing {
				v.Mutexes.add(maxListed, func() pair { return pair{clip(g.Task.LiteralName(a)), clip(g.Task.LiteralName(b)), passing} })
			}
		})
	}
}

// listConflicts applies Graphplan's rule: one action undoes what the other needs or achieves.
func (v *layer) listConflicts(t *ground.Task, actions []int32) {
	undoes := func(a, b *grounding.Action) bool {
		return slices.ContainsFunc(a.Effects, func(l grounding.Literal) bool { return ground.Has(b.Pre, l.Not()) || ground.Has(b.Effects, l.Not()) })
	}
	v.FewerConflicts = eachPair(actions, maxPairedActions, func(a, b int32) {
		if x, y := &t.Actions[a], &t.Actions[b]; undoes(x, y) || undoes(y, x) {
			v.Conflicts.add(maxListed/2, func() pair { return pair{A: clip(t.ActionName(int(a))), B: clip(t.ActionName(int(b)))} })
		}
	})
}

// eachPair visits the pairs among the first items, and reports whether there are more items.
func eachPair[T any](items []T, most int, visit func(a, b T)) (more bool) {
	first := items[:min(len(items), most)]
	for i, a := range first {
		for _, b := range first[i+1:] {
			visit(a, b)
		}
	}
	return len(items) > most
}
