package planner

import (
	"context"
	"slices"
	"time"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/solver/cdcl"
	"github.com/ipplan/ipplan/internal/solver/exact"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// What one window may take at an effort of 1.
const (
	maxNonzeros        = 150_000
	learningWork       = 2_000_000
	branchingVariables = 1_500
	branchingNodes     = 20
	branchingWork      = 200 * work.Millisecond
	maxEffort          = 64

	// branchingMemory is what HiGHS may take at once for its cuts and heuristics, even on a small window.
	branchingMemory = 64 << 20

	windowPatience = 500
)

// windows plans parts of the plan anew with one solver, for fewer steps or for a lower cost:
// large neighbourhood search (Shaw, CP 1998). Their sizes grow while the solver shows
// that there is nothing to gain, and shrink while it cannot tell.
type windows struct {
	*improver
	solve          func(m *windows, ctx context.Context, model *optiplan.Model, below pddl.Cost) answer
	shorten        bool
	mutexes        bool // they help clause learning alone
	steps, objects float64
	// effort scales the work for one window. It grows while the solver cannot tell.
	effort float64
}

// answer is what a solver says of a window.
type answer struct {
	status mip.Status
	values []float64
	by     board.Author
}

func (r *run) shortenWindows(ctx context.Context, w *portfolio.Worker) {
	m := &windows{improver: r.newImprover(w), solve: (*windows).byLearning, mutexes: true, shorten: true, steps: 6, objects: 3, effort: 1}
	m.keepTrying(ctx, 2*windowPatience, m.mayShorten, m.try)
}

func (r *run) cheapenWindowsByLearning(ctx context.Context, w *portfolio.Worker) {
	m := &windows{improver: r.newImprover(w), solve: (*windows).byLearning, mutexes: true, steps: 4, objects: 1.5, effort: 1}
	m.keepTrying(ctx, windowPatience, nil, m.try)
}

func (r *run) cheapenWindowsByBranching(ctx context.Context, w *portfolio.Worker) {
	m := &windows{improver: r.newImprover(w), solve: (*windows).byBranching, steps: 4, objects: 1.5, effort: 1}
	m.keepTrying(ctx, windowPatience, nil, m.try)
}

func (m *windows) mayShorten(plan [][]int) bool {
	limit := m.options.MaxHorizon
	return len(plan) > m.board.Now().StepsBound && (m.options.Objective == Steps || limit < len(plan))
}

func (m *windows) try(ctx context.Context) bool {
	defer work.Of(ctx).Hold(0)
	w, size, most := m.window(max(int(m.steps+m.random.Float64()), 2)), &m.steps, len(m.plan)
	if m.random.IntN(2) == 0 {
		w, size, most = m.objectWindow(), &m.objects, len(m.lifted.Objects)+1
	}
	work.Of(ctx).Spend(work.Units(40 * len(m.task.Actions)))
	request, below := optiplan.Request{Horizon: w.To - w.From, Window: w, Mutexes: m.mutexes}, m.task.Cost(m.plan[w.From:w.To])
	if m.shorten {
		request.Horizon, below = request.Horizon-1, mip.NoLimit
	} else if m.options.Objective == Cost && m.options.MaxHorizon == 0 {
		request.Horizon += m.random.IntN(3)
	}
	var result answer
	began := time.Now()
	model, err := m.encodeWithin(ctx, request, min(int64(maxNonzeros*m.effort), improvingRoom(ctx)/bytesPerNonzero))
	if err == nil {
		result = m.solve(m, ctx, model, below)
	}
	if result.status == mip.Infeasible && w.Candidates == nil && w.To-w.From == len(m.plan) {
		m.conclude(result.by, model, began)
	}
	if result.values != nil {
		adopted := m.adopt(ctx, result.by, slices.Concat(m.plan[:w.From], model.Steps(result.values), m.plan[w.To:]))
		if adopted {
			return true
		}
	}
	if result.status == mip.Stopped {
		*size, m.effort = max(*size*0.85, 1), min(m.effort*1.1, maxEffort)
	} else {
		*size = min(*size*1.12, float64(most))
	}
	return false
}

// conclude posts what it proves that a window of the whole plan holds no better one.
func (m *windows) conclude(by board.Author, model *optiplan.Model, began time.Time) {
	record := func(outcome Outcome) {
		a := m.attempts.add(model.Horizon, began)
		a.sized(model.Program.NumVars(), model.Program.NumRows())
		a.finish(outcome)
	}
	cost := m.task.Cost(m.plan)
	switch {
	case m.shorten && m.board.Now().StepsBound <= model.Horizon:
		record(Refuted)
		m.board.Refute(by, model.Horizon)
	case m.shorten || m.board.CostWithin(model.Horizon) >= cost: // it is no news
	case m.worker.Chosen(horizonIP) && m.solver() == nil: // the warning that HiGHS is missing comes first, and the plan stays unproven
	default:
		record(Solved)
		m.board.BoundCostWithin(by, model.Horizon, cost)
	}
}

func (m *windows) byLearning(ctx context.Context, model *optiplan.Model, below pddl.Cost) answer {
	if learner := cdcl.NewBelow(sparse(model), int64(below)); learner != nil {
		result := learner.Solve(ctx, int64(learningWork*m.effort))
		return answer{result.Status, result.Values, m.worker.Author}
	}
	if m.worker.Chosen(windowIP) { // it is no 0-1 program
		return m.byBranching(ctx, model, below)
	}
	return answer{status: mip.Stopped}
}

func (m *windows) byBranching(ctx context.Context, model *optiplan.Model, below pddl.Cost) answer {
	if float64(model.Program.NumVars()) > branchingVariables*m.effort || work.Of(ctx).Room() < branchingMemory {
		return answer{status: mip.Stopped}
	}
	ctx, cancel := work.Limit(ctx, work.Units(float64(branchingWork)*m.effort))
	defer cancel()
	credits := creditsOf(m.worker, windowIP, windowSAT)
	options := exact.Options{Options: mip.Options{NodeLimit: branchingNodes, Tuning: mip.Quick()}, SolverOnly: credits.solverOnly}
	result := m.run.solve(ctx, model, below, options)
	if result.Values == nil {
		return answer{result.Status, nil, credits.of(result.ProvenBy)}
	}
	return answer{result.Status, result.Values, credits.of(result.FoundBy)}
}

// adopt posts a plan with a new window, and reports whether that was progress.
func (m *windows) adopt(ctx context.Context, by board.Author, steps [][]int) bool {
	if m.hasPlan() {
		return m.offerSolution(ctx, by, steps)
	}
	m.keepOverlong(steps) // still too long, perhaps, but on its way
	m.offerSolution(ctx, by, steps)
	return true
}
