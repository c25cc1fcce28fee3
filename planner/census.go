package planner

import (
	"context"
	"fmt"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/planner/internal/census"
)

const (
	// roundsBeforeCensus is how many horizons fail before the planner asks whether all will.
	roundsBeforeCensus = 3
	// censusWork bounds a count of all states.
	censusWork = 100 * work.Millisecond
)

// horizonsStall reports whether it is time to look for a proof that no horizon has a plan.
func (r *run) horizonsStall(w *portfolio.Worker) bool {
	return r.rounds.Load() >= roundsBeforeCensus || !w.Chosen(horizonIP)
}

// refuteByCensus proves that there is no plan by walking all states, if they are few. It takes no plan from them.
func (r *run) refuteByCensus(ctx context.Context, w *portfolio.Worker) {
	ctx, cancel := r.board.While(ctx, withoutPlan)
	defer cancel()
	scheduler.Await(ctx, func() bool { return r.horizonsStall(w) })
	if c := r.takeCensus(ctx); c.Complete && !c.Solvable {
		r.board.Unsolvable(fmt.Sprintf("the goal holds in none of the %d reachable states", c.States))
	}
}

func (r *run) takeCensus(ctx context.Context) census.Census {
	ctx, cancel := work.Limit(ctx, censusWork)
	defer cancel()
	return census.Take(ctx, r.generator())
}
