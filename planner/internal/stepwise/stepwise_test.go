package stepwise_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/graph"
	"github.com/ipplan/ipplan/internal/task/symmetry"
	"github.com/ipplan/ipplan/internal/testing/steptest"
	"github.com/ipplan/ipplan/internal/testing/tasktest"
	"github.com/ipplan/ipplan/planner/internal/stepwise"
)

// check runs a search that knows of a plan with some measure.
func check(ctx context.Context, s *steptest.Sample, options stepwise.Options, known, want stepwise.Measure) (err error) {
	options.Best = func() stepwise.Measure { return known }
	options.OnLayer = func(steps int, _ work.Units) bool {
		if steps > want.Steps {
			err = fmt.Errorf("the bound %d passes %d steps", steps, want.Steps)
		}
		return true
	}
	result := stepwise.Search(ctx, s.Task, options)
	if known != want {
		err = errors.Join(err, s.Task.Check(result.Plan),
			tasktest.Differ("the plan's measure", stepwise.Measure{Steps: len(result.Plan), Cost: s.Task.Cost(result.Plan)}, want))
	}
	return errors.Join(err, tasktest.Differ("the outcome", result.Outcome, stepwise.Proven), tasktest.Differ("the measure", result.Measure, want))
}

func TestSearchAgreesWithBruteForce(t *testing.T) {
	ctx := t.Context()
	steptest.Each(t, func(s *steptest.Sample) (err error) {
		reachable := graph.New(ctx, s.Task)
		variables, symmetries := finite.New(ctx, reachable, reachable.Narrow(ctx)), symmetry.Find(ctx, s.Task)
		if variables.Unsolvable {
			variables = nil
		}
		want, rivals := stepwise.Unbeaten, []stepwise.Measure{stepwise.Unbeaten}
		if s.Steps >= 0 {
			want = stepwise.Measure{Steps: s.Steps, Cost: s.Cost}
			rivals = append(rivals, want, stepwise.Measure{Steps: s.Steps, Cost: s.Cost + 1}, stepwise.Measure{Steps: s.Steps + 1})
		}
		for _, options := range []stepwise.Options{
			{},
			{Variables: variables, Symmetries: symmetries, TablesFirst: 100 * work.Microsecond},
			{Variables: variables, Symmetries: symmetries, TablesFirst: 3 * work.Millisecond},
		} {
			for _, known := range rivals {
				err = errors.Join(err, check(ctx, s, options, known, want))
			}
		}
		return err
	})
}

type noMemory struct{ work.Meter }

func (noMemory) Hold(int64) bool { return false }

func TestSearchGivesUpWithoutMemory(t *testing.T) {
	ctx := work.With(t.Context(), noMemory{work.Of(t.Context())})
	steptest.Each(t, func(s *steptest.Sample) error {
		if s.Steps == 0 {
			return nil
		}
		result := stepwise.Search(ctx, s.Task, stepwise.Options{Best: func() stepwise.Measure { return stepwise.Unbeaten }})
		return tasktest.Differ("the outcome", result.Outcome, stepwise.TooLarge)
	})
}
