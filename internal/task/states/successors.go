// Package states has what every walk over the states of a ground task needs:
// the actions that apply in a state, and a record of the states met.
package states

import (
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// Generator finds the actions that apply in a state. It is safe for concurrent use.
type Generator struct {
	Task *ground.Task
	// Each action is listed under one fact that it needs, or else among the unguarded.
	guarded   csr.Lists
	unguarded []int32
}

// NewGenerator indexes a task's actions.
func NewGenerator(t *ground.Task) *Generator {
	g := &Generator{Task: t}
	// The best guard is seldom true, and guards few other actions.
	rarity := slices.Repeat([]float64{1}, len(t.Facts))
	for _, group := range t.Groups {
		for _, f := range group {
			rarity[f] = max(rarity[f], float64(len(group)))
		}
	}
	for f, value := range t.Init {
		if value {
			rarity[f] /= 2
		}
	}
	guards := make([]grounding.Fact, len(t.Actions))
	for i := range t.Actions {
		guards[i] = -1
		for _, l := range t.Actions[i].Pre {
			if l.Positive() && (guards[i] < 0 || rarity[l.Fact()] > rarity[guards[i]]) {
				guards[i] = l.Fact()
			}
		}
		if guards[i] < 0 {
			g.unguarded = append(g.unguarded, int32(i))
		}
	}
	g.guarded = csr.Build(len(t.Facts), func(add func(key, item int32)) {
		for i, f := range guards {
			if f >= 0 {
				add(int32(f), int32(i))
			}
		}
	})
	return g
}

// Applicable appends the actions that can run in a state.
func (g *Generator) Applicable(into []int, state ground.State) []int {
	try := func(actions []int32) {
		for _, a := range actions {
			if state.HoldsAll(g.Task.Actions[a].Pre) && g.Task.Fits(state, int(a)) {
				into = append(into, int(a))
			}
		}
	}
	try(g.unguarded)
	for f := range bitset.Set(state).All() {
		try(g.guarded.Of(f))
	}
	return into
}

// Work is about what it takes to find the applicable actions of a state, and to make and look up that many successors.
func (g *Generator) Work(successors int) work.Units {
	t := g.Task
	return work.Units(300 + len(t.Facts) + len(t.Actions)/4 + successors*(150+len(t.Facts)/8+8*len(t.Rules)))
}
