package rewire

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
)

// redescentWork is about what Redescend takes beside the descent, for each broker and action.
const redescentWork work.Units = 250

// Redescend replaces the beginning of a plan, its end or all of it by a descent of random
// taste, which runs forwards or backwards. It returns nil if that fails. It is not for exchanges.
func (p *Problem) Redescend(ctx context.Context, plan Plan, random *rand.Rand) Plan {
	work.Of(ctx).Spend(redescentWork * work.Units(p.N+plan.Actions()))
	from, to := 0, len(plan)
	switch cut := random.IntN(len(plan)); random.IntN(3) {
	case 0:
		from = cut
	case 1:
		to = cut + 1
	}
	goal, window := treeOf(p.N, p.Goal), *p
	window.Start, window.Goal = p.after(plan[:from]), p.after(plan[:to])
	backwards := random.IntN(2) == 0
	if backwards {
		window.Start, window.Goal = window.Goal, window.Start
	}
	last := treeOf(p.N, window.Goal)
	// A link of the goal that came and went within the window would be removed.
	window.Allowed = func(brokers []int32) bool {
		created := Between(brokers[0], brokers[2])
		if len(brokers) > 3 {
			created = Between(brokers[2], brokers[3])
		}
		return (!goal.has(created) || last.has(created)) && (p.Allowed == nil || p.Allowed(brokers))
	}
	d, taste := NewDescender(&window), randomTaste(random)
	d.room = 0
	for _, step := range plan {
		d.room += 2 * bytesOf(step)
	}
	for range d.missing {
		taste.Weights = append(taste.Weights, math.Exp(0.3*random.NormFloat64()))
	}
	steps, ok := d.Descend(ctx, taste, 2*(to-from)+4)
	if !ok {
		return nil
	}
	if backwards {
		steps.reverse()
	}
	return p.Compact(slices.Concat(plan[:from], steps, plan[to:]))
}

// after returns the links that some steps leave.
func (p *Problem) after(plan Plan) []Link {
	links, place := slices.Clone(p.Start), make(map[Link]int, p.N)
	for i, l := range links {
		place[l] = i
	}
	for _, step := range plan {
		for _, a := range step {
			i := place[a.Removes()]
			delete(place, a.Removes())
			links[i], place[a.Creates()] = a.Creates(), i
		}
	}
	return links
}

// reverse makes a plan of shifts and moves lead from its goal to its start.
func (p Plan) reverse() {
	slices.Reverse(p)
	for _, step := range p {
		for i, a := range step {
			step[i].J, step[i].K = a.K, a.J
			if a.Op == Move {
				step[i].I, step[i].L = a.L, a.I
			}
		}
	}
}
