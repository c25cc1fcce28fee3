package itt

import (
	"context"
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/domains/itt/internal/bestfirst"
	"github.com/ipplan/ipplan/domains/itt/internal/replay"
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// BestFirst is the paper's baseline: a best-first search with restarts, on one
// core, that takes one shift a step. It returns the plan with the fewest shifts,
// or under [planner.Cost] the cheapest, that it has found when time is up.
// Without a time limit or First, it may run until ctx ends.
//
// It obeys the degree limit, and takes MaxHorizon for its depth limit. It refuses
// other operations, a domain, brokers that join or leave, and the options that
// only an integer program has.
func BestFirst(ctx context.Context, current, goal *Topology, options Options) (*planner.Result, error) {
	current, goal, _ = respelt(current, goal, nil)
	task, err := newReplayTask(current, goal, options.Rules)
	if err != nil {
		return nil, err
	}
	if err := checkBestFirst(task, options); err != nil {
		return nil, err
	}
	costs, err := options.Costs.table(task.Names)
	if err != nil {
		return nil, err
	}
	o := options.Planner
	s := &baseline{current: current, goal: goal, options: options, names: task.Names}
	s.problem = bestfirst.Problem{
		N: len(task.Names), Start: task.Current, Goal: task.Goal, MaxDegree: options.MaxDegree, MaxDepth: o.MaxHorizon,
		Cost: func(bestfirst.Shift) int64 { return 1 }, LeastCost: 1,
	}
	if o.Objective == planner.Cost && options.Costs != nil {
		s.problem.LeastCost = costs.unit
		s.problem.Cost = func(a bestfirst.Shift) int64 {
			return costs.of(&replay.Change{Brokers: a[:], Removed: []replay.Link{{a[0], a[1]}}, Added: []replay.Link{{a[0], a[2]}}})
		}
	}
	table := []portfolio.Row{{Name: bestFirst, Kind: board.Search, Fits: true, Seeking: 1, Share: 1, Phase: "search", Run: s.search}}
	return planner.SolveWith(ctx, portfolio.Problem{
		CostValue: costOfRank, Begin: s.begin, Prepare: func(context.Context, *board.Board) []portfolio.Row { return table },
	}, o)
}

// baseline is one call of BestFirst.
type baseline struct {
	current, goal *Topology
	options       Options
	names         []string
	problem       bestfirst.Problem

	board   *board.Board
	missing int // links of the goal, each of which takes a shift
}

func (s *baseline) begin(b *board.Board) {
	s.board = b
	tree := replay.NewTree(s.problem.N, s.problem.Start, 0)
	for _, l := range s.problem.Goal {
		if !tree.Linked(l[0], l[1]) {
			s.missing++
		}
	}
	by := board.Author{Name: bestFirst, Kind: board.Search}
	b.Refute(by, min(s.missing, 1)-1)
	b.BoundCost(by, rankOf(float64(s.missing)))
	if s.missing == 0 {
		s.offer(by, nil)
	}
}

func (s *baseline) search(ctx context.Context, w *portfolio.Worker) {
	if o := s.options.Planner; o.MaxHorizon == 0 || o.MaxHorizon >= s.missing {
		bestfirst.Search(ctx, &s.problem, uint64(o.Seed), func(shifts []bestfirst.Shift) (more bool) {
			s.offer(w.Author, shifts)
			return ctx.Err() == nil
		})
	}
	if ctx.Err() == nil {
		s.board.GiveUp("no sequence of shifts fits the degree limit and the greatest horizon")
	}
}

// offer posts a plan, and ends the run if no sequence can be better.
func (s *baseline) offer(by board.Author, shifts []bestfirst.Shift) {
	plan := shiftPlan(s.names, shifts)
	cost, err := Validate(s.current, s.goal, plan, s.options.Rules)
	if err != nil {
		s.board.End(replayError(err))
		return
	}
	s.board.Offer(by, &board.Plan{Steps: len(shifts), Actions: len(shifts), Cost: rankOf(cost), Text: plan})
	if s.options.Planner.Objective != planner.Cost && len(shifts) == s.missing {
		s.board.End(board.ErrAnswered)
	}
}

// checkBestFirst refuses what the search cannot obey.
func checkBestFirst(task *replay.Task, options Options) error {
	o := options.Planner
	if err := checkPlanner(o); err != nil {
		return err
	}
	switch {
	case len(o.Without) > 0 || slices.ContainsFunc(o.Workers, func(name string) bool { return name != bestFirst }):
		return fmt.Errorf("%w: best-first search runs alone, with no choice of other workers", planner.ErrOptions)
	case o.IPOnly || o.MinHorizon > 0 || o.Start != nil || options.Prune != "" && options.Prune != Auto && options.Prune != None:
		return fmt.Errorf("%w: best-first search has no integer program, least horizon, pruning or starting plan", planner.ErrOptions)
	case options.Domain != nil || slices.ContainsFunc(options.Operations, func(op Operation) bool { return op != Shift }):
		return fmt.Errorf("%w: best-first search knows no operation but shift", planner.ErrOptions)
	case task.Present < len(task.Names):
		return inputErrorf("best-first search needs the same brokers in both topologies, and %q joins", task.Names[task.Present])
	case slices.Contains(task.Stays, false):
		return inputErrorf("best-first search needs the same brokers in both topologies, and %q leaves", task.Names[slices.Index(task.Stays, false)])
	}
	return nil
}

// shiftPlan gives each shift a step of its own.
func shiftPlan(names []string, shifts []bestfirst.Shift) *pddl.Plan {
	plan := &pddl.Plan{Steps: make([][]pddl.Call, len(shifts))}
	for i, a := range shifts {
		plan.Steps[i] = []pddl.Call{{Name: string(Shift), Args: []string{names[a[0]], names[a[1]], names[a[2]]}}}
	}
	return plan
}
