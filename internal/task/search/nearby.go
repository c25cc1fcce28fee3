package search

import (
	"context"

	"github.com/ipplan/ipplan/internal/support/csr"
)

// Nearby returns the cheapest plan through the states around a valid plan,
// after Nakhost and Müller: from each of the plan's states it grows a small
// tree, of about size states in all, and then takes the cheapest way through them.
func (s *Space) Nearby(ctx context.Context, plan []int, size int) []int {
	type edge struct{ from, to, action int32 }
	var edges []edge
	t, next := newTree(s.task), s.task.Start()
	t.add(next, root)
	along := []int32{0}
	for i, a := range plan {
		s.task.Apply(t.state(along[i]), a, next)
		id, _ := t.add(next, root)
		along = append(along, id)
	}
	expanded := map[int32]bool{}
	var actions, queue []int32
	for i, start := range along {
		queue = append(queue[:0], start)
		for head := 0; head < len(queue) && (head == 0 || len(edges) < size*(i+1)/len(along)); head++ {
			if ctx.Err() != nil {
				return plan
			}
			from := queue[head]
			if expanded[from] && head > 0 {
				continue
			}
			expanded[from] = true
			actions = s.applicable(actions[:0], t.state(from))
			for _, a := range actions {
				s.task.Apply(t.state(from), int(a), next)
				to, _ := t.add(next, root)
				edges, queue = append(edges, edge{from, to, a}), append(queue, to)
			}
		}
	}

	leaving := csr.Build(len(t.nodes), func(add func(key, item int32)) {
		for i, e := range edges {
			add(e.from, int32(i))
		}
	})
	reached := make([]bool, len(t.nodes))
	reached[0] = true
	var open heap[int32] // by cost, then by actions
	for open.push(0, 0, 0); open.len() > 0; {
		at := open.pop()
		if at.key > int64(t.nodes[at.item].cost) {
			continue
		}
		if t.state(at.item).HoldsAll(s.task.Goal) {
			return t.path(at.item)
		}
		for _, i := range leaving.Of(at.item) {
			e := edges[i]
			if cost := t.nodes[e.from].cost + s.task.Actions[e.action].Cost; !reached[e.to] || cost < t.nodes[e.to].cost {
				reached[e.to], t.nodes[e.to] = true, node{e.from, e.action, cost}
				open.push(int64(cost), at.tie+1, e.to)
			}
		}
	}
	return plan
}
