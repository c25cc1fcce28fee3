package planner

import (
	"context"
	"fmt"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/support/memory"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/potentials"
	"github.com/ipplan/ipplan/planner/internal/symbolic"
)

var errLargeDiagrams = fmt.Errorf("%w: the decision diagrams of the symbolic search would not fit", memory.ErrLimit)

// searchSymbolically runs blind bidirectional search on decision diagrams (Torralba et al., AIJ 2017).
func (r *run) searchSymbolically(ctx context.Context, w *portfolio.Worker) {
	r.searchSets(ctx, w, nil, r.perimeters.blind.Store)
}

// searchSets runs a symbolic search until its bound meets the best plan, whoever has found that.
func (r *run) searchSets(ctx context.Context, w *portfolio.Worker, heuristic *potentials.Function, publish func(*symbolic.Perimeter)) {
	task := r.variables(ctx)
	if task == nil || !symbolic.Fits(task) {
		return
	}
	outcome := symbolic.Search(ctx, task, symbolic.Options{
		Potentials: heuristic, Seed: r.seed(0), OnPerimeter: publish,
		Below:   func() pddl.Cost { return min(r.costToBeat(), ground.Uncountable) },
		OnPlan:  func(actions []int) { r.offerSequence(ctx, w.Author, actions) },
		OnBound: func(cost pddl.Cost) { r.board.BoundCost(w.Author, cost) },
	})
	switch outcome {
	case symbolic.Unsolvable:
		r.reportExhaustion(ctx)
	case symbolic.TooLarge:
		r.board.RecordObstacle(errLargeDiagrams)
	}
}
