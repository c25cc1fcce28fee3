package itt

import (
	"fmt"
	"slices"
	"sync"

	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/planner"
)

// stage is what came of the general planner under one pruning.
type stage struct {
	*planner.Result
	// optimum has the measures of its best plan with the appends and detaches, if it proved that best.
	optimum *board.Plan
	// whole says that its task had every action of the real one.
	whole bool
}

// stages collects them. The general planner returns at once when the run ends, so its last result is waited for.
type stages struct {
	mu      sync.Mutex
	closed  bool
	running sync.WaitGroup
	ended   []stage
}

// run calls solve and keeps its stage, unless the run is over.
func (s *stages) run(solve func() stage) {
	s.mu.Lock()
	if s.closed {
		s.mu.Unlock()
		return
	}
	s.running.Add(1)
	s.mu.Unlock()
	defer s.running.Done()
	if last := solve(); last.Result != nil {
		s.ended = append(s.ended, last)
	}
}

func (s *stages) close() []stage {
	s.mu.Lock()
	s.closed = true
	s.mu.Unlock()
	s.running.Wait()
	return s.ended
}

// addStages gives a result what the board does not know: the models, and what holds only under a pruning.
func (r *run) addStages(result *planner.Result, stages []stage) {
	for _, s := range stages {
		result.Horizons, result.Model = append(result.Horizons, s.Horizons...), s.Model
		for _, phase := range s.Phases {
			addPhase(result, phase)
		}
		if result.Status == planner.Feasible && s.optimum != nil && isAsGood(result, s.optimum) {
			result.Status = planner.OptimalPruned
		}
	}
	switch {
	case result.Stop != planner.Exhausted:
	case result.Status == planner.OptimalPruned:
		result.Stop = planner.Finished
	case result.Plan != nil:
	case len(stages) > 0:
		explainNoPlan(result, stages[len(stages)-1])
	case r.noRoom():
		result.Reason = fmt.Sprintf("the appends and detaches leave no room within the greatest horizon, %d", r.options.Planner.MaxHorizon)
	}
}

func addPhase(result *planner.Result, phase planner.Phase) {
	if i := slices.IndexFunc(result.Phases, func(p planner.Phase) bool { return p.Name == phase.Name }); i >= 0 {
		result.Phases[i].Duration += phase.Duration
	} else {
		result.Phases = append(result.Phases, phase)
	}
}

// isAsGood reports whether a result's plan is just as good as an optimum, by the objective.
func isAsGood(result *planner.Result, optimum *board.Plan) bool {
	return rankOf(result.Cost) == optimum.Cost && (result.Objective == planner.Cost || len(result.Plan.Steps) == optimum.Steps)
}

func explainNoPlan(result *planner.Result, last stage) {
	result.Reason = last.Reason
	switch {
	case last.Status != planner.Unsolvable:
		result.Stop = last.Stop
	case last.whole:
		result.Status, result.Stop = planner.Unsolvable, planner.Finished
	default:
		result.Reason = "there is no plan with appends first, detaches last, and exchanges along the current paths: " + last.Reason
	}
}
