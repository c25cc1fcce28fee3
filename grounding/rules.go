package grounding

import (
	"cmp"
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/scc"
)

func (t *Task) rulesByHead() csr.Lists {
	return csr.Build(len(t.Facts), func(add func(key, item int32)) {
		for i, r := range t.Rules {
			add(int32(r.Head), int32(i))
		}
	})
}

// orderRules numbers the strongly connected components of the derived facts, and
// sorts the rules so that each follows those it depends on.
func (g *grounder) orderRules() {
	t := g.task
	if len(t.Rules) == 0 {
		return
	}
	heads := make([]Fact, len(t.Rules))
	uses := make([][]Fact, len(t.Facts))
	for i, r := range t.Rules {
		heads[i] = r.Head
		for _, l := range r.Body {
			if t.Facts[l.Fact()].Derived {
				uses[r.Head] = append(uses[r.Head], l.Fact())
			}
		}
	}
	component := make([]int, len(t.Facts))
	for number, members := range scc.ComponentsFrom(uses, heads) {
		for _, f := range members {
			component[f] = number
		}
	}
	for i, head := range heads {
		t.Rules[i].Component = component[head]
	}
	slices.SortStableFunc(t.Rules, func(x, y Rule) int {
		return cmp.Or(cmp.Compare(x.Component, y.Component), cmp.Compare(x.Head, y.Head))
	})
}
