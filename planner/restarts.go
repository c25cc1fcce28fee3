package planner

import (
	"context"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/search"
)

const (
	// restartWork is what one search for a better plan gets at first.
	restartWork     = 200 * work.Millisecond
	restartPatience = 200
)

// restartWeights are those of the searches for a cheaper plan, in turn. 0 is greedy.
var restartWeights = []float64{0, 5, 3, 2, 1.5, 1.2, 1}

type restarts struct {
	*improver
	tries  int
	weight int        // of the next search, as an index
	work   work.Units // for the next search
}

// restart is restarting weighted A* (Richter, Thayer and Ruml, ICAPS 2010).
func (r *run) restart(ctx context.Context, w *portfolio.Worker) {
	m := &restarts{improver: r.newImprover(w), work: restartWork}
	m.keepTrying(ctx, restartPatience, nil, m.try)
}

// try looks for a cheaper sequence of actions, or just for another, which may schedule better.
func (m *restarts) try(ctx context.Context) bool {
	if m.tries++; m.tries&(m.tries-1) == 0 { // ever more seldom, as it does not aim at a low cost
		return m.tryWidth(ctx)
	}
	var options search.GreedyOptions
	options.Weight, options.Seed = restartWeights[m.weight], m.random.Uint64()
	below, byCost := m.task.Cost(m.plan), true
	if m.options.Objective == Cost {
		options.Below = func() pddl.Cost { return below }
	} else if m.lifted.HasMetric || m.options.Grounding.Cost != nil {
		byCost, options.Weight = m.random.IntN(2) == 0, 0
	}
	space := m.smallestSpace()
	options.Explore = options.Weight == 0
	options.Heuristic, options.MaxBytes = m.ff(space, byCost), improvingRoom(ctx)/2
	limited, cancel := work.Limit(ctx, m.work)
	defer cancel()
	result := search.LazyGreedy(limited, space, options)
	switch {
	case result.Outcome == search.Found:
		m.weight = (m.weight + 1) % len(restartWeights)
		return m.offerSequence(ctx, m.worker.Author, result.Plan)
	case result.Outcome == search.Exhausted && options.Below != nil:
		m.board.BoundCost(m.worker.Author, below)
	case result.Outcome == search.TooLarge:
		m.board.RecordObstacle(errTooManyStates)
	}
	m.weight, m.work = m.random.IntN(len(restartWeights)), min(m.work*3/2, 50*restartWork)
	return false
}

// tryWidth looks for a plan as the worker width does. Goal by goal and breadth first, its plans are often short.
func (m *restarts) tryWidth(ctx context.Context) bool {
	limited, cancel := work.Limit(ctx, m.work)
	defer cancel()
	options := search.WidthOptions{Options: search.Options{MaxBytes: improvingRoom(ctx) / 2}, Seed: m.random.Uint64()}
	result := search.BestFirstWidth(limited, m.smallestSpace(), options)
	return result.Outcome == search.Found && m.offerSequence(ctx, m.worker.Author, result.Plan)
}
