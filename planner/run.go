package planner

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/portfolio/scheduler"
	"github.com/ipplan/ipplan/internal/solver/mip"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/states"
	"github.com/ipplan/ipplan/internal/task/symmetry"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/potentials"
	"github.com/ipplan/ipplan/search"
)

// indexingWork is about what it takes to index one ground action.
const indexingWork = work.Microsecond

// run is one call of Solve: the task, the board, and what workers share beside it.
type run struct {
	options   Options
	lifted    *pddl.Task
	attempts  attempts
	counts    searchCounts
	improving effort
	units     atomic.Pointer[costUnits]

	// These are set before any worker starts.
	board    *board.Board
	original *grounding.Task
	task     *ground.Task // with agreeing facts merged; actions have the same indexes

	// early is the work of the lifted search, which may begin before the task is grounded.
	early liftedSearch

	// Each of these is made by the first worker that asks for it.
	space      func() *search.Space
	generator  func() *states.Generator
	graph      func(context.Context) analysis
	pairs      func(context.Context) pairs
	variables  func(context.Context) *finite.Task         // nil if the context ends first, or there is no plan
	symmetries func(context.Context) *symmetry.Group      // nil if there are none
	potentials func(context.Context) *potentials.Function // nil if there are none
	solver     func() mip.Solver                          // nil if HiGHS cannot be had

	// narrowed is set by the worker pruning, if it finds enough.
	narrowed atomic.Pointer[narrowed]
	// perimeters are set by the symbolic searches, for A*.
	perimeters perimeters
	// landmarks is set by the worker of that name, for those that come after it.
	landmarks atomic.Pointer[[][]int]
	// overlong is a plan with more steps than the greatest horizon, which improving may yet shorten.
	overlong atomic.Pointer[[][]int]
	// cheapestRejected is about the least cost of a plan that was turned down.
	cheapestRejected atomic.Pointer[pddl.Cost]
	// hardHorizon is the last that clause learning did not decide at a first look.
	hardHorizon atomic.Int64
	// rounds counts the horizons that horizon-ip is through with.
	rounds atomic.Int64
	// widthFailures counts the width searches that have given up.
	widthFailures atomic.Int64
}

// prepare grounds the task, and returns the workers for it.
func (r *run) prepare(ctx context.Context, b *board.Board) []portfolio.Row {
	r.board = b
	r.attempts.begin(b)
	if r.options.Start != nil {
		if err := r.checkStart(ctx); err != nil {
			b.End(err)
			return nil
		}
	}
	task, err := r.ground(ctx)
	if err != nil {
		b.End(err)
		return nil
	}
	for _, warning := range task.Warnings {
		b.Warn(warning)
	}
	if task.Unsolvable != "" {
		b.Unsolvable(task.Unsolvable)
		return nil
	}
	r.solver = sync.OnceValue(func() mip.Solver { return r.openSolver(ctx) })
	if task.Numbers != nil {
		return r.prepareNumeric(ctx, task)
	}
	if r.lifted.Numeric != nil {
		r.adoptScale(ctx, task.Lifted)
	}
	work.Of(ctx).Spend(indexingWork * work.Units(len(task.Actions)))
	r.original, r.task = task, ground.Index(ground.Merge(task))
	r.attempts.grounded(len(task.Actions))
	b.Say(fmt.Sprintf("grounded: %d actions", len(task.Actions)))

	r.space = sync.OnceValue(func() *search.Space { return search.NewSpace(r.task.Task) })
	r.generator = sync.OnceValue(func() *states.Generator { return states.NewGenerator(r.task) })
	r.graph = scheduler.Once(r.analyse)
	r.pairs, r.variables = scheduler.Once(r.findPairs), scheduler.Once(r.findVariables)
	r.symmetries = scheduler.Once(func(ctx context.Context) *symmetry.Group { return symmetry.Find(ctx, r.task) })
	r.potentials = scheduler.Once(r.findPotentials)
	table := r.table()
	if first := slices.IndexFunc(table, r.choice().Chooses); first >= 0 && table[first].Name != textbook {
		r.testGoal(ctx, board.Author{Name: table[first].Name, Kind: table[first].Kind})
	}
	if r.options.Start != nil && ctx.Err() == nil {
		r.adoptStart(ctx)
	}
	if r.early.plan != nil && ctx.Err() == nil {
		r.adoptEarly(ctx)
	}
	return table
}

// adoptScale goes on with a numeric task that has turned out classical, in the scale that grounding has found for its costs.
func (r *run) adoptScale(ctx context.Context, scaled *pddl.Task) {
	r.lifted = scaled
	r.units.Store(&costUnits{scale: scaled.CostScale})
	if r.options.Start != nil {
		if err := r.postStart(ctx); err != nil {
			r.board.End(err)
		}
	}
}

// testGoal looks at the initial state. Every method begins with that, so it is done once, for the first.
func (r *run) testGoal(ctx context.Context, by board.Author) {
	if r.task.Start().HoldsAll(r.task.Goal) {
		r.offer(ctx, by, [][]int{})
	} else {
		r.board.Refute(by, 0)
	}
}

func (r *run) hasPlan() bool { return r.board.Now().Best != nil }

// costToBeat returns that of the best plan, or else the greatest cost.
func (r *run) costToBeat() pddl.Cost {
	if best := r.board.Now().Best; best != nil {
		return best.Cost
	}
	return math.MaxInt64
}

func withoutPlan(k board.Known) bool { return k.Best == nil }

func (r *run) seed(use int) uint64 { return r.options.seed(use) }
