package planner

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/pddl"
)

// numericRun is what the workers share where numbers are left after simplification. They have a table of their own.
type numericRun struct {
	options  *Options
	board    *board.Board
	attempts *attempts
	counts   *searchCounts
	task     *numeric.Task
	units    costUnits
	solver   func() mip.Solver // nil if HiGHS cannot be had
}

// prepareNumeric is the rest of prepare for such a task.
func (r *run) prepareNumeric(ctx context.Context, grounded *grounding.Task) []portfolio.Row {
	stop := r.board.Phase("grounding")
	task, err := numeric.Index(ctx, grounded)
	stop()
	if err != nil {
		r.board.End(err)
		return nil
	}
	n := &numericRun{
		options: &r.options, board: r.board, attempts: &r.attempts, counts: &r.counts, task: task, solver: r.solver,
		units: costUnits{scale: task.Scale, signed: task.MayFall},
	}
	r.units.Store(&n.units)
	r.attempts.grounded(len(task.Actions))
	r.board.Say(fmt.Sprintf("grounded: %d actions, %d fluents", len(task.Actions), len(task.Fluents)))
	if r.options.Start != nil {
		n.adoptStart(ctx)
	}
	if task.Unsolvable != "" {
		r.board.Unsolvable(task.Unsolvable)
		return nil
	}
	if task.MayFall {
		r.board.Warn("an action may lower the metric, so the costs of actions give no bound on that of a plan")
	}
	return n.begin(ctx, r.choice())
}

// begin looks at the initial state, and returns the workers.
func (r *numericRun) begin(ctx context.Context, choice portfolio.Choice) []portfolio.Row {
	table := r.table()
	first := slices.IndexFunc(table, choice.Chooses)
	if first < 0 {
		r.board.GiveUp("none of the chosen workers takes this numeric task; ipplan workers says which do")
		return table
	}
	by := board.Author{Name: table[first].Name, Kind: table[first].Kind}
	switch {
	case table[first].Name == textbook:
	case r.task.IsGoal(r.task.Start()):
		r.offer(ctx, by, [][]int{})
		r.board.BoundCostWithin(by, 0, r.units.onBoard(0))
	default:
		r.board.Refute(by, 0)
	}
	return table
}

func (r *numericRun) hasPlan() bool { return r.board.Now().Best != nil }

// costToBeat returns that of the best plan, rounded up, or else the greatest cost.
func (r *numericRun) costToBeat() pddl.Cost {
	if best := r.board.Now().Best; best != nil {
		return r.units.offBoard(best.Cost)
	}
	return math.MaxInt64
}

// boundCost posts that the actions of no plan cost less together. That is a bound unless the metric has more to it, or may fall.
func (r *numericRun) boundCost(by board.Author, cost pddl.Cost) {
	if !r.task.MayFall {
		r.board.BoundCost(by, min(cost, numeric.Uncountable-1))
	}
}

// boundCostWithin is boundCost for the plans of at most that many steps.
func (r *numericRun) boundCostWithin(by board.Author, horizon int, cost pddl.Cost) {
	if !r.task.MayFall {
		r.board.BoundCostWithin(by, horizon, min(cost, numeric.Uncountable-1))
	}
}
