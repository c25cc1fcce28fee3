package grounding

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
)

func (t *Task) rulesByHead() csr.Lists {
	return csr.Build(len(t.Facts), func(add func(key, item int32)) {
		for i, r := range t.Rules {
			add(int32(r.Head), int32(i))
		}
	})
}

// orderRules sorts the rules so that each follows those it depends on, by
// Tarjan's algorithm for strongly connected components.
func (g *grounder) orderRules() {
	t := g.task
	if len(t.Rules) == 0 {
		return
	}
	rules := t.rulesByHead()
	visited := make([]int, len(t.Facts))   // the order of the first visit, from 1
	component := make([]int, len(t.Facts)) // from 1; 0 while on the stack
	var stack []Fact
	var visits, components int
	var visit func(f Fact) int
	visit = func(f Fact) int {
		visits++
		visited[f] = visits
		low, height := visits, len(stack)
		stack = append(stack, f)
		for _, r := range rules.Of(int32(f)) {
			for _, l := range t.Rules[r].Body {
				switch used := l.Fact(); {
				case !t.Facts[used].Derived:
				case visited[used] == 0:
					low = min(low, visit(used))
				case component[used] == 0:
					low = min(low, visited[used])
				}
			}
		}
		if low == visited[f] {
			components++
			for _, member := range stack[height:] {
				component[member] = components
			}
			stack = stack[:height]
		}
		return low
	}
	for i := range t.Rules {
		r := &t.Rules[i]
		if visited[r.Head] == 0 {
			visit(r.Head)
		}
		r.Component = component[r.Head] - 1
	}
	slices.SortStableFunc(t.Rules, func(x, y Rule) int {
		return cmp.Or(cmp.Compare(x.Component, y.Component), cmp.Compare(x.Head, y.Head))
	})
}
