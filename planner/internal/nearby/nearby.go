// Package nearby looks for short cuts through the states around a plan: plan
// neighbourhood graph search (Nakhost and Müller, ICAPS 2010).
package nearby

import (
	"context"

	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/queue"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
)

type edge struct {
	from, to states.ID
	action   int32
}

// Improve returns the cheapest plan through about size states around a valid plan.
func Improve(ctx context.Context, g *states.Generator, plan []int, size int) []int {
	tree := states.NewTree(g.Task, g.Task.Start())
	edges := explore(ctx, g, tree, plan, size)
	if ctx.Err() != nil {
		return plan
	}
	return cheapest(g.Task, tree, edges, plan)
}

// explore grows a small tree from each state of the plan, breadth first, and returns all the edges that it saw.
func explore(ctx context.Context, g *states.Generator, tree *states.Tree, plan []int, size int) (edges []edge) {
	meter, next := work.Of(ctx), g.Task.Start()
	successor := func(from states.ID, action int) states.ID {
		g.Task.Apply(tree.State(from), action, next)
		to, _ := tree.Add(next, states.Node{})
		return to
	}
	along := []states.ID{states.Root}
	for i, a := range plan {
		along = append(along, successor(along[i], a))
	}
	expanded := map[states.ID]bool{}
	var actions []int
	var open []states.ID
	for i, start := range along {
		open = append(open[:0], start)
		for head := 0; head < len(open) && (head == 0 || len(edges) < size*(i+1)/len(along)); head++ {
			if ctx.Err() != nil {
				return nil
			}
			from := open[head]
			if expanded[from] && head > 0 {
				continue
			}
			expanded[from] = true
			actions = g.Applicable(actions[:0], tree.State(from))
			meter.Spend(2 * g.Work(len(actions))) // as much again for the way through
			for _, a := range actions {
				to := successor(from, a)
				edges, open = append(edges, edge{from, to, int32(a)}), append(open, to)
			}
		}
	}
	return edges
}

// cheapest is Dijkstra's algorithm on the edges.
func cheapest(task *ground.Task, tree *states.Tree, edges []edge, plan []int) []int {
	leaving := csr.Build(len(tree.Nodes), func(add func(key, item int32)) {
		for i, e := range edges {
			add(e.from, int32(i))
		}
	})
	reached := make([]bool, len(tree.Nodes))
	reached[states.Root] = true
	var open queue.Heap[states.ID] // by cost, then by actions
	open.Push(queue.Key{}, states.Root)
	for open.Len() > 0 {
		key, id := open.Pop()
		if key.Value > int64(tree.Nodes[id].Cost) {
			continue
		}
		if tree.State(id).HoldsAll(task.Goal) {
			return tree.Path(id)
		}
		for _, i := range leaving.Of(id) {
			e := edges[i]
			if way := tree.Child(id, int(e.action)); !reached[e.to] || way.Cost < tree.Nodes[e.to].Cost {
				reached[e.to], tree.Nodes[e.to] = true, way
				open.Push(queue.Key{Value: int64(way.Cost), Tie: key.Tie + 1}, e.to)
			}
		}
	}
	return plan
}
