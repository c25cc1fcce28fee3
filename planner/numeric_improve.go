package planner

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/internal/task/subgoals"
	"github.com/ipplan/ipplan/planner/internal/numbers/anneal"
	"github.com/ipplan/ipplan/planner/internal/numbers/seek"
)

const (
	// A try gets firstTry at first, or less for a short plan. Each that fails makes the next longer by half, up to maxGrowth times.
	firstTry  = 30 * work.Millisecond
	maxGrowth = 100
	// After numericPatience failures in a row, a worker waits for a better plan from another.
	numericPatience = 12
	// haste is a surcharge on each action, as a part of the mean cost in the plan. It keeps free actions from piling up.
	haste = 0.03
	// The temperature at which annealing begins is drawn from between these.
	leastHeat, mostHeat = 0.04, 0.4
)

// numericImprover is what those workers have in common.
type numericImprover struct {
	*numericRun
	author   board.Author
	random   *rand.Rand
	h        *subgoals.Heuristic
	annealer *anneal.Annealer
	byCost   anneal.Weights // or by actions, where costs say nothing
}

func (r *numericRun) annealBest(ctx context.Context, w *portfolio.Worker) {
	r.keepImproving(ctx, w, 0, (*numericImprover).anneal)
}

// restart anneals a new plan each time, which may be built in another way than the best.
func (r *numericRun) restart(ctx context.Context, w *portfolio.Worker) {
	r.keepImproving(ctx, w, 1, func(m *numericImprover, ctx context.Context, _ []int, budget work.Units) bool {
		limited, cancel := work.Limit(ctx, 6*budget)
		defer cancel()
		result := seek.Greedy(limited, m.h, m.random, m.random.IntN(4) == 0, budget)
		return result.Outcome == seek.Found && m.anneal(ctx, result.Plan, budget)
	})
}

// keepImproving calls try with the best plan and the work that it may take.
func (r *numericRun) keepImproving(ctx context.Context, w *portfolio.Worker, stream uint64,
	try func(m *numericImprover, ctx context.Context, best []int, budget work.Units) (improved bool),
) {
	var m *numericImprover
	var seen *board.Plan
	failures, growth := 0, 1.0
	for scheduler.Await(ctx, func() bool { return r.board.Now().Best != seen || seen != nil && failures < numericPatience }) {
		if best := r.board.Now().Best; best != seen {
			failures, seen = 0, best
		}
		plan, _ := r.bestSequence()
		if len(plan) == 0 {
			failures = numericPatience
			continue
		}
		if m == nil {
			m = r.newImprover(ctx, w.Author, rand.New(rand.NewPCG(r.options.seed(2*w.Copy), stream)), len(plan))
		}
		if m == nil {
			return
		}
		budget := min(firstTry, 20*work.Microsecond*work.Units(len(plan)*len(plan)))
		if improved := try(m, ctx, plan, work.Units(growth*float64(budget))); !improved {
			failures, growth = failures+1, min(growth*1.5, maxGrowth)
		}
	}
}

// newImprover takes the length of the best plan. It returns nil if it is refused memory.
func (r *numericRun) newImprover(ctx context.Context, by board.Author, random *rand.Rand, length int) *numericImprover {
	m := &numericImprover{numericRun: r, author: by, random: random, byCost: anneal.Weights{Action: 1}}
	if r.task.Logic.Numbers.Rest.IsConstant() {
		mean := max(math.Abs(float64(r.costToBeat())), 1) / float64(length)
		m.byCost = anneal.Weights{Cost: 1 / mean, Action: haste}
	}
	m.h = r.newSubgoals(ctx, func(s numeric.State, action int) float64 {
		return m.byCost.Cost*max(float64(r.task.Cost(s, action)), 0) + m.byCost.Action
	})
	if m.h == nil {
		return nil
	}
	m.annealer = anneal.New(r.task, m.h, random)
	return m
}

// anneal offers what comes of a plan.
func (m *numericImprover) anneal(ctx context.Context, plan []int, budget work.Units) (improved bool) {
	weights := m.byCost
	if m.options.Objective != Cost { // steps are slow to count, and fewer actions mostly take fewer
		weights = [...]anneal.Weights{{Action: 1}, {Action: 1, Step: 4}, {Action: 0.2, Step: 4}, {Cost: weights.Cost, Action: weights.Action, Step: 50}}[m.random.IntN(4)]
	}
	plan = m.annealer.Improve(ctx, plan, weights, leastHeat*math.Pow(mostHeat/leastHeat, m.random.Float64()), budget)
	best, _ := m.bestSequence()
	return !slices.Equal(plan, best) && m.offerSequence(ctx, m.author, plan)
}
