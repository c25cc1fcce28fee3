package explain

import (
	"context"
	"errors"
	"time"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/highs"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/planner"
)

const (
	maxReplayed         = 12
	maxReplayedNonzeros = 100_000
	replayTime          = 3 * time.Second
)

// horizon is one round of the textbook loop.
type horizon struct {
	Steps, Variables, Rows int
	Outcome                planner.Outcome
	Why                    string
}

// replayHorizons solves the horizons up to the given one, as the paper's
// Algorithm 1 would. The planner skips most of them, since the planning graph
// and search answer sooner. It stops at the first that is too hard.
func replayHorizons(ctx context.Context, task *ground.Task, encoding optiplan.Encoding, steps int) ([]horizon, error) {
	budget := replayTime
	if deadline, limited := ctx.Deadline(); limited {
		budget = min(budget, time.Until(deadline)/2)
	}
	ctx, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	encoder, err := optiplan.NewEncoder(ctx, task.Task, encoding)
	if err != nil {
		return nil, err
	}
	var horizons []horizon
	for t := max(min(steps, 1), steps-maxReplayed+1); t <= steps; t++ {
		h, err := cli.Within(ctx, &cli.Limits{}, "solving", func(ctx context.Context) (horizon, error) {
			return solveHorizon(ctx, task, encoder, t)
		})
		switch {
		case errors.Is(err, optiplan.ErrTooLarge):
			h = horizon{Steps: t, Outcome: planner.Skipped, Why: "too large to solve for this page"}
		case err != nil && ctx.Err() != nil:
			h = horizon{Steps: t, Outcome: planner.Open, Why: "not settled in the time for this page"}
		case err != nil:
			return nil, err
		}
		horizons = append(horizons, h)
		if h.Outcome == planner.Open || h.Outcome == planner.Skipped {
			break
		}
	}
	return horizons, nil
}

func solveHorizon(ctx context.Context, task *ground.Task, encoder *optiplan.Encoder, steps int) (horizon, error) {
	model, err := encoder.Encode(ctx, optiplan.Request{Horizon: steps, MaxNonzeros: maxReplayedNonzeros})
	if err != nil {
		return horizon{}, err
	}
	if model.Refuted {
		return horizon{Steps: steps, Outcome: planner.Refuted, Why: "ruled out while the program was built, with no solver"}, nil
	}
	h := horizon{Steps: steps, Variables: model.Program.NumVars(), Rows: model.Program.NumRows(), Outcome: planner.Open}
	solver, err := highs.Open(ctx, nil)
	if err != nil {
		h.Why = "HiGHS is not available; see ipplan setup"
		return h, ctx.Err()
	}
	result, err := exact.Minimize(ctx, solver, (*mip.Model)(model.Program), mip.NoLimit, exact.Options{})
	switch {
	case err != nil:
		h.Why = "HiGHS failed: " + err.Error()
	case result.Status == mip.Infeasible:
		h.Outcome, h.Why = planner.Refuted, "HiGHS proves that it has no solution"
	case result.Status == mip.Optimal:
		h.Outcome, h.Why = planner.Solved, "the cheapest plan within it costs "+cli.Number(task.Lifted.CostValue(task.Cost(model.Steps(result.Values))))
	default:
		h.Why = "not settled in the time for this page"
	}
	return h, nil
}
