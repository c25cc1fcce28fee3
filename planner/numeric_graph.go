package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/layers"
)

// graphWork ends a planning graph whose intervals grow slowly.
const graphWork = 200 * work.Millisecond

// boundByLayers posts what the relaxed planning graph proves.
func (r *numericRun) boundByLayers(ctx context.Context, w *portfolio.Worker) {
	ctx, cancel := work.Limit(ctx, graphWork)
	defer cancel()
	if bound, possible := layers.Grow(ctx, r.task); possible {
		r.board.Refute(w.Author, bound-1)
	} else {
		r.board.Unsolvable("the planning graph stops growing before the goal appears")
	}
}
