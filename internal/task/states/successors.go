// Package states has what every walk over the states of a ground task needs:
// the actions that apply in a state, and a record of the states met.
package states

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// Generator finds the actions that apply in a state. It is safe for concurrent use.
//
// Each action is filed under one fact that it needs. The rest of the preconditions under a
// fact form a trie, so a literal is tested once for all the actions that need it.
type Generator struct {
	Task *ground.Task
	// tests has the tries in preorder: that of fact f from first[f+1], after one for actions without such a fact.
	tests []test
	first []int32
	work  work.Units // to find those of the initial state
}

// test is a node of a trie.
type test struct {
	literal grounding.Literal // or the complement of an action, all of whose tests have passed
	orElse  int32             // where to go on if it does not hold
}

// pending is an action with the literals that are left to test, as ranks.
type pending struct {
	action int32
	ranks  []int32
}

// NewGenerator indexes a task's actions.
func NewGenerator(t *ground.Task) *Generator {
	g := &Generator{Task: t, first: []int32{0}}
	literals, rank := byRarity(t)
	filed := csr.Build(len(t.Facts)+1, func(add func(key, item int32)) {
		for i := range t.Actions {
			guard := grounding.Fact(-1)
			for _, l := range t.Actions[i].Pre {
				if l.Positive() && (guard < 0 || rank[l] < rank[guard.True()]) {
					guard = l.Fact()
				}
			}
			add(int32(guard+1), int32(i))
		}
	})
	var actions []pending
	var ranks []int32
	for key := range int32(len(t.Facts) + 1) {
		actions, ranks = actions[:0], ranks[:0]
		for _, a := range filed.Of(key) {
			start := len(ranks)
			for _, l := range t.Actions[a].Pre {
				if l != grounding.Fact(key-1).True() {
					ranks = append(ranks, rank[l])
				}
			}
			slices.Sort(ranks[start:])
			actions = append(actions, pending{a, ranks[start:]})
		}
		slices.SortFunc(actions, func(x, y pending) int {
			return cmp.Or(slices.Compare(x.ranks, y.ranks), cmp.Compare(x.action, y.action))
		})
		g.addTrie(actions, 0, literals)
		g.first = append(g.first, int32(len(g.tests)))
	}
	_, g.work = g.Find(nil, t.Start())
	return g
}

// byRarity orders the literals, with those first that seldom hold, and returns the place of each too.
func byRarity(t *ground.Task) (literals []grounding.Literal, rank []int32) {
	rarity := make([]int, 2*len(t.Facts))
	for f, value := range t.Init {
		rarity[grounding.Fact(f).Is(!value)]++
		rarity[grounding.Fact(f).True()]++
	}
	for _, group := range t.Groups {
		for _, f := range group {
			rarity[f.True()] = max(rarity[f.True()], len(group))
		}
	}
	for l := range grounding.Literal(len(rarity)) {
		literals = append(literals, l)
	}
	slices.SortStableFunc(literals, func(x, y grounding.Literal) int { return cmp.Compare(rarity[y], rarity[x]) })
	rank = make([]int32, len(literals))
	for i, l := range literals {
		rank[l] = int32(i)
	}
	return literals, rank
}

// addTrie appends the tests for some sorted actions, which agree up to a depth.
func (g *Generator) addTrie(actions []pending, depth int, literals []grounding.Literal) {
	for len(actions) > 0 {
		if len(actions[0].ranks) == depth {
			g.tests, actions = append(g.tests, test{literal: ^grounding.Literal(actions[0].action)}), actions[1:]
			continue
		}
		rank, count, at := actions[0].ranks[depth], 1, len(g.tests)
		for count < len(actions) && actions[count].ranks[depth] == rank {
			count++
		}
		g.tests = append(g.tests, test{literal: literals[rank]})
		g.addTrie(actions[:count], depth+1, literals)
		g.tests[at].orElse, actions = int32(len(g.tests)), actions[count:]
	}
}

// Applicable appends the actions that can run in a state.
func (g *Generator) Applicable(into []int, state ground.State) []int {
	into, _ = g.Find(into, state)
	return into
}

// Find is [Generator.Applicable], and also returns about what that took.
func (g *Generator) Find(into []int, state ground.State) ([]int, work.Units) {
	limited, visited := len(g.Task.Limits) > 0, 0
	walk := func(at, end int32) {
		for ; at < end; visited++ {
			switch test := g.tests[at]; {
			case test.literal < 0:
				if a := int(^test.literal); !limited || g.Task.Fits(state, a) {
					into = append(into, a)
				}
				at++
			case state.Holds(test.literal):
				at++
			default:
				at = test.orElse
			}
		}
	}
	walk(0, g.first[1])
	for f := range bitset.Set(state).All() {
		walk(g.first[f+1], g.first[f+2])
		visited++
	}
	return into, work.Units(100 + 2*len(state) + 4*visited)
}

// Work is about what it takes to find the applicable actions of a state, and to make and look up that many successors.
func (g *Generator) Work(successors int) work.Units {
	return g.work + work.Units(successors)*g.SuccessorWork()
}

// SuccessorWork is about what it takes to make and look up one successor.
func (g *Generator) SuccessorWork() work.Units {
	return work.Units(150 + len(g.Task.Facts)/8 + 8*len(g.Task.Rules))
}
