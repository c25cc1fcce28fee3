package graph

import (
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// findConserved tries each predicate, and all facts together, as a set of
// which no action adds more than it consumes.
func (g *Graph) findConserved() {
	t := g.Task
	all := max(len(t.Lifted.Predicates), 1)
	net, grows := make([]int, all+1), make([]bool, all+1)
	for i := range t.Actions {
		a := &t.Actions[i]
		ground.EachEffect(a, func(l literal) {
			change := 0
			if l.Positive() {
				change = 1
			} else if ground.Has(a.Pre, l.Not()) && ground.Has(a.Effects, l) {
				change = -1
			}
			net[setOf(t.Facts[l.Fact()])] += change
			net[all] += change
		})
		ground.EachEffect(a, func(l literal) {
			for _, set := range [2]int{setOf(t.Facts[l.Fact()]), all} {
				grows[set], net[set] = grows[set] || net[set] > 0, 0
			}
		})
	}
	sets := make([][]grounding.Fact, all+1)
	for f, atom := range t.Facts {
		for _, set := range [2]int{setOf(atom), all} {
			if !atom.Derived && !grows[set] {
				sets[set] = append(sets[set], grounding.Fact(f))
			}
		}
	}
	for _, set := range sets {
		if len(set) > 1 {
			g.conserved = append(g.conserved, set)
		}
	}
}

// setOf sorts the facts by their predicates. Any partition would do, so those without one join the first.
func setOf(atom grounding.Atom) int { return max(atom.Predicate, 0) }

// ruleOutSurplus finds the conserved sets in which the goal asks for as many
// facts as hold at the start. All their other facts must be false at the end.
func (g *Graph) ruleOutSurplus(q Query, end []bool) {
	wanted := make([]bool, len(end))
	for _, l := range q.Goal {
		wanted[l] = true
	}
	for _, set := range g.conserved {
		spare := 0
		for _, f := range set {
			if q.Start.Holds(f.True()) {
				spare++
			}
			if wanted[f.True()] {
				spare--
			}
		}
		for _, f := range set {
			if spare < 0 || spare == 0 && !wanted[f.True()] {
				end[f.True()] = false
			}
		}
	}
}
