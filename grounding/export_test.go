package grounding

import (
	"context"

	"github.com/ipplan/ipplan/pddl"
)

// GroundOnDemand treats every schema as a large one, and narrows wherever the work allows.
func GroundOnDemand(ctx context.Context, lifted *pddl.Task, options Options, work int) (*Task, error) {
	return groundWithin(ctx, lifted, options, demandLimits{work: work, coverage: defaultDemand.coverage})
}
