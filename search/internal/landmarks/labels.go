package landmarks

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/search/internal/relaxed"
)

// labels has, for each node of a circuit, the sorted propositions that every relaxed plan for
// it achieves (Zhu and Givan, ICAPS 2003 Doctoral Consortium). It is nil for a node out of reach.
type labels [][]int32

// maxLabel keeps the labels of a long chain from taking quadratic room. Any part of a label is true too.
const maxLabel = 200

// label finds the greatest fixed point: a node has what all its gates have, and a gate what any node of its body has.
func label(c *relaxed.Circuit, holding []int32) labels {
	users := csr.Build(c.Nodes, func(add func(key, item int32)) {
		for i, g := range c.Gates {
			for _, p := range c.Bodies.Of(g.Body) {
				add(p, int32(i))
			}
		}
	})
	l, queued, changed := make(labels, c.Nodes), make([]bool, c.Nodes), slices.Clone(holding)
	for _, p := range holding {
		l[p] = []int32{}
	}
	for next := 0; next < len(changed); next++ {
		queued[changed[next]] = false
		for _, i := range users.Of(changed[next]) {
			head, body := c.Gates[i].Head, c.Bodies.Of(c.Gates[i].Body)
			if !l.reached(body) {
				continue
			}
			before := l[head]
			if before == nil {
				l[head] = l.union(body, head, int(head) < len(c.Literals))
			} else {
				l[head] = slices.DeleteFunc(before, func(p int32) bool { return p != head && !l.any(body, p) })
			}
			if (before == nil || len(l[head]) < len(before)) && !queued[head] {
				queued[head], changed = true, append(changed, head)
			}
		}
	}
	return l
}

func (l labels) reached(nodes []int32) bool {
	return !slices.ContainsFunc(nodes, func(n int32) bool { return l[n] == nil })
}

// any reports whether one of some nodes needs a proposition.
func (l labels) any(nodes []int32, p int32) bool {
	for _, n := range nodes {
		if _, found := slices.BinarySearch(l[n], p); found {
			return true
		}
	}
	return false
}

func (l labels) union(nodes []int32, head int32, withHead bool) []int32 {
	all := []int32{}
	for _, n := range nodes {
		all = append(all, l[n]...)
	}
	slices.Sort(all)
	all = slices.Compact(all)
	all = all[:min(len(all), maxLabel)]
	if at, has := slices.BinarySearch(all, head); withHead && !has {
		all = slices.Insert(all, at, head)
	}
	return slices.Clone(all)
}
