package itt

import (
	"context"
	"math/rand/v2"

	"github.com/ipplan/ipplan/domains/itt/internal/anneal"
	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/planner"
)

// Coolings begin with the fewest sweeps, and double them up to the most, again and again.
const fewestSweeps, mostSweeps = 16, 4096

// annealer is what the two workers that anneal have in common.
type annealer struct {
	*run
	worker *portfolio.Worker
	random *rand.Rand
	// misses counts its rounds since the last that brought a better plan.
	misses int
}

// annealing returns a worker's Run.
func (r *run) annealing(method func(*annealer, context.Context)) func(context.Context, *portfolio.Worker) {
	return func(ctx context.Context, w *portfolio.Worker) {
		if anneal.Handles(&r.core) {
			method(&annealer{run: r, worker: w, random: rand.New(rand.NewPCG(uint64(r.options.Planner.Seed), uint64(w.Copy)))}, ctx)
		}
		r.fruitless.Add(briefly) // nobody is to wait for this worker
	}
}

// mayGoOn reports whether there is time, hope and memory for another round on a plan.
func (a *annealer) mayGoOn(ctx context.Context, plan rewire.Plan) bool {
	const mostMisses = 3000
	if ctx.Err() != nil || len(plan) == 0 || a.misses >= mostMisses {
		return false
	}
	held := work.Of(ctx).Hold(anneal.Bytes(&a.core, plan))
	if !held {
		a.board.RecordObstacle(memory.ErrLimit)
	}
	return held
}

// post offers what a round has found, which may be nil.
func (a *annealer) post(plan rewire.Plan) {
	a.misses++
	a.fruitless.Add(1)
	if plan == nil {
		return
	}
	if accepted := a.offer(a.worker.Author, plan); accepted {
		a.misses = 0
		a.fruitless.Store(0)
	}
}

// cheapen lowers the cost of the best plan, within its steps unless only the cost counts.
func (a *annealer) cheapen(ctx context.Context) {
	sweeps, steps, byCost := fewestSweeps, a.mostSteps(), a.options.Planner.Objective == planner.Cost
	for plan := a.planToImprove(); a.mayGoOn(ctx, plan); plan = a.planToImprove() {
		if !byCost && len(plan) != steps {
			steps, sweeps = len(plan), fewestSweeps
		}
		round, cancel := a.board.While(ctx, func(k board.Known) bool {
			return byCost || k.Best == nil || len(dataOf(k.Best).core) >= len(plan)
		})
		a.post(anneal.Cheapen(round, &a.core, plan, steps, sweeps, a.random.Uint64()))
		cancel()
		if sweeps *= 2; sweeps > mostSweeps {
			sweeps = mostSweeps / 16
		}
	}
}

// shorten works on the critical chains of a plan of its own, which may cost more than the best.
// It ends when fewer steps are impossible, or of no use.
func (a *annealer) shorten(ctx context.Context) {
	ctx, cancel := a.board.While(ctx, func(k board.Known) bool {
		return k.Best == nil || a.options.Planner.Objective != planner.Cost && k.Best.Steps > k.StepsBound
	})
	defer cancel()
	presser := anneal.Presser{Problem: &a.core, Random: a.random}
	for plan := a.planToImprove(); len(plan) > 1 && a.mayGoOn(ctx, plan); plan = a.planToImprove() {
		a.post(presser.Round(ctx, plan))
	}
}
