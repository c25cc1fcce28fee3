package planner

import (
	"context"
	"errors"
	"slices"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/lifted"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner/internal/width"
)

const liftedWidth = "lifted"

// manyActions is the size from which a heuristic on the ground task is so dear that a search without one often wins.
const manyActions = 100_000

func liftedAuthor() board.Author { return board.Author{Name: liftedWidth, Kind: board.Search} }

// liftedSearch is best-first width search on the lifted task (Corrêa and Seipp, ICAPS 2022).
// One search runs first beside grounding, and then alone or among the other workers. It proves nothing.
type liftedSearch struct {
	search *width.Search // nil before it begins, and once it is through
	over   bool
	plan   *pddl.Plan // what it has found before the task was grounded, in steps
}

// advance runs the search until ctx ends or memory is refused, and returns its plan if it finds one.
func (l *liftedSearch) advance(ctx context.Context, task *pddl.Task) (_ []lifted.Action, found bool) {
	if l.over || ctx.Err() != nil {
		return nil, false
	}
	if l.search == nil {
		l.search = width.New(task)
	}
	actions, outcome := l.search.Run(ctx)
	if outcome == width.Found || outcome == width.Exhausted {
		l.end()
	}
	return actions, outcome == width.Found
}

func (l *liftedSearch) end() { l.search, l.over = nil, true }

// beyondLifted reports whether the task has hooks or numbers, which the lifted search does not know.
func (r *run) beyondLifted() bool {
	hooks := &r.options.Grounding
	return len(hooks.Prune) > 0 || hooks.Cost != nil || len(hooks.Side.Limits) > 0 || r.lifted.Numeric != nil
}

func (r *run) maySearchEarly() bool {
	return r.choice().Admits(liftedWidth, board.Search) && !r.options.IPOnly && !r.beyondLifted() && r.options.Start == nil
}

// liftedFits reports whether the lifted search runs beside the workers on the ground task.
func (r *run) liftedFits() bool {
	return r.early.search != nil || r.task != nil && len(r.task.Actions) >= manyActions && r.maySearchEarly()
}

// searchLifted begins or goes on once the task is grounded.
func (r *run) searchLifted(outer context.Context, w *portfolio.Worker) {
	defer r.early.end()
	if r.beyondLifted() || r.overlong.Load() != nil {
		return
	}
	ctx, cancel := r.board.While(outer, withoutPlan)
	defer cancel()
	if actions, found := r.early.advance(ctx, r.lifted); found {
		r.offerSequence(outer, w.Author, slices.Concat(r.task.Steps(lifted.Plan(r.lifted, actions))...))
	}
}

// searchEarly searches while the context searching lasts, and posts its plan without the ground task.
func (r *run) searchEarly(ctx, searching context.Context) {
	actions, found := r.early.advance(searching, r.lifted)
	if !found {
		return
	}
	r.early.plan = r.tidyEarly(ctx, actions)
	r.offerEarly(ctx, r.options.First)
}

// tidyEarly drops a plan's needless actions and schedules the rest, on a ground task of its actions alone.
func (r *run) tidyEarly(ctx context.Context, actions []lifted.Action) *pddl.Plan {
	ctx, cancel := timeToTidy(ctx)
	defer cancel()
	plan := lifted.Plan(r.lifted, actions)
	part, err := lifted.GroundPart(ctx, r.lifted, actions)
	if err != nil || part.Unsolvable != "" {
		return plan
	}
	t := ground.Index(part)
	return t.Plan(t.Schedule(t.Shorten(ctx, slices.Concat(t.Steps(plan)...))))
}

// offerEarly replays and posts the early plan, if there is one. Unless the run ends
// with it, it may have no step that the whole ground task forbids, or a bound could contradict it.
func (r *run) offerEarly(ctx context.Context, last bool) {
	plan := r.early.plan
	if plan == nil {
		return
	}
	calls := slices.Concat(plan.Steps...)
	if !last && !lifted.PartsKeepSteps(r.lifted) {
		plan = &pddl.Plan{Steps: oneByOne(calls)}
	}
	cost, err := r.lifted.Validate(context.WithoutCancel(ctx), plan)
	switch {
	case errors.As(err, new(*pddl.PlanError)):
		r.board.End(errors.New("internal error: a plan from " + liftedWidth + " fails its replay: " + err.Error()))
	case err != nil || cost >= ground.Uncountable:
		r.board.RecordObstacle(errUncountable)
	default:
		r.board.Offer(liftedAuthor(), &board.Plan{Steps: len(plan.Steps), Actions: len(calls), Cost: cost, Text: plan, Data: &groundPlan{}})
	}
}
