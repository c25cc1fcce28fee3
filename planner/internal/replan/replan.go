// Package replan makes a plan cheaper by planning windows of it anew, each as a small task for
// beam search: large neighbourhood search on a deordered plan (Siddiqui and Haslum, JAIR 2015).
package replan

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

const (
	// indexWork is about what it takes to make the space and the heuristic of a part, for each action.
	indexWork = 1500
	// The searches of a window get at least firstEffort, and that grows by a part of all the work that has gained nothing.
	firstEffort  = 2 * work.Millisecond
	effortGrowth = 200
	maxEffort    = 200 * work.Millisecond
	// halfLife is how much work halves the credit for a gain.
	halfLife = 200 * work.Millisecond

	firstSize, leastSize = 12, 4
	firstWidth, maxWidth = 4, 1 << 16
)

// kind is one way to choose windows, with what has been learnt of it.
type kind struct {
	gathered  bool
	strangers int

	// size is in actions. It grows while searches match the windows, and shrinks while they fall short.
	size float64
	// spent is the work that it has had, which counts less after recent gains.
	spent, gains float64
}

// Improver tries one window after another.
type Improver struct {
	random *rand.Rand
	kinds  []*kind
	effort work.Units
}

// New returns an improver that has learnt nothing.
func New(random *rand.Rand) *Improver {
	m := &Improver{random: random, effort: firstEffort}
	for _, strangers := range []int{0, 1, 2, math.MaxInt} {
		m.kinds = append(m.kinds, &kind{strangers: strangers, size: firstSize}, &kind{gathered: true, strangers: strangers, size: firstSize})
	}
	return m
}

// Try returns a valid plan that is no dearer than a given one, which must have an
// action. It is often another of the same cost, which has other windows.
func (m *Improver) Try(ctx context.Context, t *ground.Task, plan []int) []int {
	k := slices.MinFunc(m.kinds, func(a, b *kind) int { return cmp.Compare(a.spent, b.spent) })
	w := m.choose(t, k, plan)
	ctx, spent := work.Count(ctx)
	replacement := m.solve(ctx, t, w, spent)
	k.gains *= math.Exp2(-float64(*spent) / float64(halfLife))
	m.effort = min(m.effort+*spent/effortGrowth, maxEffort)
	switch {
	case replacement == nil:
		k.size, replacement = max(k.size*0.9, leastSize), w.actions()
	case t.Cost([][]int{replacement}) < t.Cost([][]int{w.actions()}):
		k.gains++
		m.effort -= m.effort / 20
	default:
		k.size = min(k.size*1.1, float64(len(plan)))
	}
	k.spent += float64(*spent) / min(1+2*k.gains, 9)
	return slices.Concat(w.plan[:w.from], replacement, w.plan[w.to:])
}

func (m *Improver) choose(t *ground.Task, k *kind, plan []int) *window {
	size := min(len(plan), max(2, int(k.size*(0.5+m.random.Float64()))))
	w := &window{plan: deorder(t, plan).shuffled(m.random), strangers: k.strangers}
	if k.gathered {
		w.plan, w.from, w.to = deorder(t, w.plan).gather(m.random, size)
	} else { // the ends are drawn more often, as fewer windows cover them
		w.from = min(max(m.random.IntN(len(plan)+size/2)-size*3/4, 0), len(plan)-size)
		w.to = w.from + size
	}
	for range m.random.IntN(3) {
		if args := t.Actions[plan[m.random.IntN(len(plan))]].Args; len(args) > 0 {
			w.free = append(w.free, args[m.random.IntN(len(args))])
		}
	}
	return w
}

// solve returns the cheapest replacement for a window that beams of growing width find, or nil if all are dearer than it.
func (m *Improver) solve(ctx context.Context, t *ground.Task, w *window, spent *work.Units) (best []int) {
	part, origin := w.cut(t, work.Of(ctx))
	work.Of(ctx).Spend(work.Units(indexWork * (len(origin) + len(w.plan))))
	space, below := search.NewSpace(part), t.Cost([][]int{w.actions()})+1
	enough := *spent + max(*spent, m.effort) // at least as much as it took to get here
	for width := firstWidth; ctx.Err() == nil && *spent < enough && width < maxWidth; width *= 3 {
		options := SomeBeam(m.random, t, w.actions(), width)
		options.Below = func() pddl.Cost { return below }
		result := search.Beam(ctx, space, options)
		if result.Outcome == search.Found {
			best, below = result.Plan, result.Cost
		} else if result.Outcome != search.GaveUp {
			break
		}
	}
	for i, a := range best {
		best[i] = origin[a]
	}
	return best
}

// SomeBeam returns options for a search that is to beat some actions. No weight and no haste suits every task, so it draws them.
func SomeBeam(random *rand.Rand, t *ground.Task, actions []int, width int) search.BeamOptions {
	weights, hastes := []float64{1, 1.2, 1.5, 2, 3}, []float64{0.06, 0.25, 1, 3}
	options := search.BeamOptions{
		Width: width, Depth: 2*len(actions) + 4,
		Typical: float64(t.Cost([][]int{actions})) / float64(len(actions)), Haste: hastes[random.IntN(len(hastes))],
	}
	options.Weight, options.Seed = weights[random.IntN(len(weights))], random.Uint64()
	return options
}
