package leaps

import (
	"context"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/ground"
)

// Bounds on what goes into mutexes beyond those of the groups.
const (
	mutexWork     = 200 * work.Millisecond
	maxMutexFacts = 3000
	maxMutexes    = 300_000
)

func findMutexes(ctx context.Context, t *ground.Task) *graph.Graph {
	ctx, cancel := work.Limit(ctx, mutexWork)
	defer cancel()
	return graph.New(ctx, t)
}

// separate adds the mutexes. They follow from the rest of the formula, but the solver would have to learn them anew for each time.
func (e *encoding) separate(ctx context.Context, g *graph.Graph) {
	for _, group := range e.task.Groups {
		members := make([]lit, len(group))
		for i, f := range group {
			members[i] = lit(f.True())
		}
		e.pattern.AtMostOne(members)
	}
	if len(e.task.Facts) > maxMutexFacts {
		return
	}
	grouped := func(p, q grounding.Literal) bool {
		return p.Positive() && q.Positive() && graph.Intersect(g.Groups(p.Fact()), g.Groups(q.Fact()))
	}
	var earlier []grounding.Literal
	for p, count := grounding.Literal(0), 0; lit(p) < e.facts && count < maxMutexes; p++ {
		if g.Mutex(p, p) {
			e.pattern.Clause(lit(p.Not()))
			continue
		}
		work.Of(ctx).Spend(work.Units(8 * len(earlier)))
		for _, q := range earlier {
			if q != p.Not() && g.Mutex(p, q) && !grouped(p, q) {
				e.pattern.Clause(lit(p.Not()), lit(q.Not()))
				count++
			}
		}
		earlier = append(earlier, p)
	}
}
