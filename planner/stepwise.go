package planner

import (
	"context"
	"sync/atomic"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/planner/internal/stepwise"
)

const (
	// The search over steps has its full share while it is within fullHope, and never less than leastHope of it.
	fullHope  = work.Second
	leastHope = 0.15
	// It gives up before a layer that would take more than hopeless, and hopelessGrowth times all before.
	hopeless       = 3 * work.Second
	hopelessGrowth = 5
)

// stepSearch is the worker that searches the states breadth first, a whole step at a time.
type stepSearch struct {
	*run
	// outlook is the work up to the end of the layer at hand.
	outlook atomic.Int64
}

// ready waits for a plan to prune with, if one is being looked for.
func (s *stepSearch) ready() bool { return s.hasPlan() || len(s.options.Workers) > 0 }

// boost is a factor on its share, which falls as the layers grow.
func (s *stepSearch) boost() float64 {
	return max(float64(fullHope)/float64(max(s.outlook.Load(), int64(fullHope))), leastHope)
}

func (s *stepSearch) search(ctx context.Context, w *portfolio.Worker) {
	variables := s.variables(ctx)
	if variables == nil {
		return
	}
	task := s.smallestTask()
	counting, spent := work.Count(ctx)
	result := stepwise.Search(counting, task, stepwise.Options{
		Variables: variables, Symmetries: s.symmetries(ctx), Best: s.bestMeasure,
		OnLayer: func(steps int, next work.Units) bool {
			s.board.Refute(w.Author, steps-1)
			s.outlook.Store(int64(*spent + next))
			return next < max(hopeless, *spent*hopelessGrowth)
		},
	})
	if result.Plan != nil {
		s.offer(ctx, w.Author, result.Plan)
	}
	switch {
	case result.Outcome == stepwise.TooLarge:
		s.board.RecordObstacle(errTooManyStates)
	case result.Outcome != stepwise.Proven:
	case result.Measure == stepwise.Unbeaten:
		s.reportExhaustion(ctx)
	case result.Cost < ground.Uncountable:
		s.board.Refute(w.Author, result.Steps-1)
		s.board.BoundCostWithin(w.Author, result.Steps, result.Cost)
	}
}

func (r *run) bestMeasure() stepwise.Measure {
	if best := r.board.Now().Best; best != nil {
		return stepwise.Measure{Steps: best.Steps, Cost: best.Cost}
	}
	return stepwise.Unbeaten
}
