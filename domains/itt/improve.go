package itt

import (
	"context"
	"sync"

	"github.com/ipplan/ipplan/domains/itt/internal/anneal"
	"github.com/ipplan/ipplan/domains/itt/internal/rewire"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/planner"
)

// How many rounds in a row may bring no better plan before the general planner starts,
// before it gets most of the time, and before improving ends.
const (
	briefly       = 4
	untilStale    = 200
	untilHopeless = 20_000
)

// roundBytes is about what a round takes for each action of the plan, with the replay of its result.
const roundBytes = 400

// The names of the workers that improve a plan.
const (
	annealing = "itt-anneal"
	chains    = "itt-chains"
	climb     = "itt-climb"
	partsSAT  = "itt-parts-sat"
	partsIP   = "itt-parts-ip"
)

// improvers has their rows.
func (r *run) improvers() []portfolio.Row {
	o := &r.options.Planner
	improving := !o.IPOnly && r.rules.Domain == nil
	annealable, choice := improving && anneal.Handles(&r.core), choiceOf(o)
	// Planning parts anew adds nothing to annealing, so it only stands in for that.
	byParts := improving && !(annealable && choice.Admits(annealing, board.Search) && choice.Admits(chains, board.Search))
	improver := func(name, kind, summary string, within ...string) portfolio.Row {
		return portfolio.Row{
			Name: name, Kind: kind, Summary: summary, Fits: byParts, Within: within,
			After: []string{descent}, Ready: r.mayImprove, Seeking: 1, Share: 1, Boost: r.improvingBoost,
			Phase: "improvement", Run: r.improve,
		}
	}
	annealerRow := func(name, summary string, fits bool, method func(*annealer, context.Context)) portfolio.Row {
		row := improver(name, board.Search, summary)
		row.Fits, row.Copies, row.Run = annealable && fits, true, r.annealing(method)
		return row
	}
	stepsCount := o.Objective != planner.Cost || o.MaxHorizon > 0
	return []portfolio.Row{
		annealerRow(annealing, "ITT: cheaper plans, by simulated annealing on the best", true, (*annealer).cheapen),
		annealerRow(chains, "ITT: plans with fewer steps, by rewriting the critical chains of actions", stepsCount, (*annealer).shorten),
		improver(climb, board.Search, "ITT: better plans, by many descents on independent parts of the best"),
		improver(partsSAT, board.SAT, "ITT: better plans, by clause learning on the programs of small parts", climb),
		improver(partsIP, board.IP, "ITT: better plans, by branch and bound on the parts that clause learning leaves open", climb, partsSAT),
	}
}

// methodWorkers names the worker of each way to plan a part anew.
var methodWorkers = map[rewire.Method]string{rewire.Climbing: climb, rewire.Learning: partsSAT, rewire.Branching: partsIP}

// planToImprove returns the best plan, or else the descent's, which may yet be made to fit the greatest horizon.
func (r *run) planToImprove() rewire.Plan {
	if best := r.board.Now().Best; best != nil {
		return dataOf(best).core
	}
	if first := r.first.Load(); first != nil {
		return *first
	}
	return nil
}

func (r *run) mayImprove() bool { return len(r.planToImprove()) > 0 }

// mostSteps returns those that the greatest horizon leaves to a core plan, or 0 if there is none.
func (r *run) mostSteps() int {
	if r.options.Planner.MaxHorizon == 0 {
		return 0
	}
	overhead, _ := r.overhead()
	return max(r.options.Planner.MaxHorizon-overhead, 1)
}

func (r *run) improvingBoost() float64 {
	if r.fruitless.Load() < untilStale {
		return 4 * provingShare
	}
	return 1
}

// improve works on the best plan from above, in rounds that use every idle core. The three
// methods take their turns in this one loop, as they share a plan that on its way to fewer steps may cost more than the best.
func (r *run) improve(ctx context.Context, w *portfolio.Worker) {
	rounds := r.newImprover(ctx, w)
	seen, plan := r.board.Now().Best, r.planToImprove()
	for ctx.Err() == nil && len(plan) > 0 && r.fruitless.Load() < untilHopeless {
		if held := work.Of(ctx).Hold(roundBytes * int64(plan.Actions())); !held {
			r.board.RecordObstacle(memory.ErrLimit)
			return
		}
		var tally work.Tally
		next, changed, method := rounds.Round(work.With(ctx, &tally), plan, scheduler.Cores(ctx))
		plan = next
		r.fruitless.Add(1)
		if changed {
			by, _ := w.As(methodWorkers[method])
			r.offer(by, plan)
		}
		work.Of(ctx).Spend(tally.Total())
		if best := r.board.Now().Best; best != seen {
			seen, plan = best, dataOf(best).core
			r.fruitless.Store(0)
		}
	}
}

func (r *run) newImprover(ctx context.Context, w *portfolio.Worker) *rewire.Improver {
	o := r.options.Planner
	rounds := rewire.NewImprover(&r.core, uint64(o.Seed))
	rounds.Cheapest, rounds.ExactOnly = o.Objective == planner.Cost, !w.Chosen(climb)
	rounds.MaxSteps = r.mostSteps()
	if !w.Chosen(partsSAT) && !w.Chosen(partsIP) {
		return rounds
	}
	solvers := partSolvers{learning: w.Chosen(partsSAT), branching: func() *highs.Library { return nil }}
	if w.Chosen(partsIP) {
		solvers.branching = sync.OnceValue(func() *highs.Library { return r.openSolver(ctx) })
	}
	if o.Threads > 1 {
		solvers.limit = partTime
	}
	rounds.Exact = func(ctx context.Context, p *rewire.Part, horizon int) rewire.Answer {
		answer, err := r.planPart(ctx, solvers, p, horizon)
		if err != nil && ctx.Err() == nil {
			r.board.Warn("a part of the plan could not be planned anew: " + err.Error())
		}
		return answer
	}
	return rounds
}

func (r *run) openSolver(ctx context.Context) *highs.Library {
	library, err := highs.Open(ctx, r.board.Say)
	if err != nil && ctx.Err() == nil {
		r.board.WarnWithoutSolver(err)
	}
	return library
}
