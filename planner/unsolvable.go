package planner

import (
	"context"
	"fmt"

	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/task/search"
	"github.com/ipplan/ipplan/optiplan"
)

const (
	// refutationsBeforeDoubt is how many horizons fail before the planner asks whether all will.
	refutationsBeforeDoubt = 3
	// censusWork bounds the successors that a count of all states may generate.
	censusWork = 300_000

	countingReason = "the actions cannot produce enough of what they and the goal use up: the action-counting program is infeasible"
)

// doubt tries to prove that no horizon has a plan: by walking all states if
// they are few, and by counting actions otherwise. It takes no plan from either.
func (r *run) doubt(ctx context.Context) search.Census {
	defer r.board.phase("solvability")()
	census := r.space().Count(ctx, censusWork)
	switch {
	case census.Solvable:
	case census.Complete:
		r.board.unsolvable(fmt.Sprintf("the goal holds in none of the %d reachable states", census.States))
	default:
		r.countOut(ctx)
	}
	return census
}

// countOut solves the linear relaxation of the action-counting program, to see whether it is infeasible.
func (r *run) countOut(ctx context.Context) {
	ctx, cancel := r.board.while(ctx, func(k knowledge) bool { return k.best == nil })
	defer cancel()
	if r.encoder() == nil || ctx.Err() != nil {
		return
	}
	model, _ := r.encode(ctx, optiplan.Request{Suffix: true})
	if model == nil {
		return
	}
	clear(model.Program.Cost) // only feasibility matters
	if r.solve(ctx, model, mip.NoLimit, relaxation(model)).Status == mip.Infeasible {
		r.board.unsolvable(countingReason)
	}
}
