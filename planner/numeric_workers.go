package planner

import (
	"context"
	"math"
	"slices"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/search"
)

// NumericWorkers lists those of [Workers] that take a task with numbers left after simplification.
func NumericWorkers() []Worker { return describe(numericRows()) }

func numericRows() []portfolio.Row {
	return (&numericRun{options: &Options{}, task: &numeric.Task{}}).table()
}

// table has a row for each worker. Where the classical table has a like method, the name is the same.
func (r *numericRun) table() []portfolio.Row {
	alone := portfolio.Row{
		Name: textbook, Kind: board.Search, Summary: "The one algorithm that --search names, alone",
		Seeking: 1, Share: 1,
		Phase: "search", Run: r.searchByTheBook,
	}
	return slices.Concat(r.seekers(), r.costProvers(), r.stepProvers(), r.improvers(), []portfolio.Row{alone})
}

// seekers look for a first plan.
func (r *numericRun) seekers() []portfolio.Row {
	anytime := !r.options.IPOnly
	return []portfolio.Row{{
		Name: greedy, Kind: board.Search, Summary: "A first plan, by lazy greedy search with relaxed plans that count repeats, novelty and lookahead",
		Fits: anytime, Seeking: 3, Share: 1, HeadStart: 10 * work.Millisecond, Copies: true,
		Phase: "search", Run: r.findFirst,
	}, {
		Name: "width", Kind: board.Search, Summary: "A first plan, by best-first width search on the distance to the goal",
		Fits: anytime, Seeking: 1, Share: 1,
		Phase: "search", Run: r.findFirstByWidth,
	}, {
		Name: "records", Kind: board.Search, Summary: "A short plan for a numeric goal, by breadth-first search over the states that come nearest to it",
		Fits: anytime && r.hasNumericGoal(), Seeking: 1, Share: 0.5,
		Phase: "search", Run: r.searchByRecords,
	}, {
		Name: "cycles", Kind: board.Search, Summary: "A first plan, by repeating cycles that build up a stock",
		Fits: anytime, Seeking: 1.5, Share: 1,
		Phase: "search", Run: r.findFirstByCycles,
	}, {
		Name: "cells", Kind: board.Search, Summary: "Cheap plans where fluents have no unit, by a search that keeps one state of each cell of a grid",
		Fits: anytime && r.hasFractions(), Seeking: 4, Share: 2,
		Phase: "search", Run: r.searchByCells,
	}, {
		Name: "repeats-ip", Kind: board.IP, Summary: "Plans, from layers in which the actions have a fixed order and each may repeat",
		Fits: r.task.Linear, Seeking: 0.7, Share: 0.2,
		Phase: "integer program", Run: r.solvePatterns,
	}}
}

// costProvers bound the cost of all plans. Under the objective steps, that is of use once those are proven.
func (r *numericRun) costProvers() []portfolio.Row {
	anytime, t := !r.options.IPOnly, r.task
	byAStar := func(heuristic func(*search.Space) search.Heuristic) func(context.Context, *portfolio.Worker) {
		return func(ctx context.Context, w *portfolio.Worker) { r.searchCheapest(ctx, w, heuristic) }
	}
	rows := []portfolio.Row{{
		Name: "counting-ip", Kind: board.IP, Summary: "The cheapest plan and bounds on its cost, by branch and cut on the counts of actions",
		Fits: true, Seeking: 3, Share: 3,
		Phase: "integer program", Run: r.countActions,
	}, {
		Name: astar, Kind: board.Search, Summary: "The cheapest plan and bounds on its cost, by lazy A* with LM-cut that counts repeats",
		Fits: anytime && !t.MayFall, Seeking: 1, Share: 1,
		Phase: "optimal search", Run: byAStar(search.LMCut),
	}, {
		Name: abstractions, Kind: board.Search, Summary: "The same, with pattern databases of the task without its numbers",
		Fits: anytime && !t.MayFall, Seeking: 0.5, Share: 0.7,
		Phase: "optimal search", Run: byAStar(search.Abstractions),
	}, {
		Name: stateCensus, Kind: board.Search, Summary: "The cheapest plan where costs can be negative or have no unit, by walking all states where they are few",
		Fits: anytime && (t.MayFall || !t.ExactCosts), Seeking: 0.5, Share: 2,
		Phase: "optimal search", Run: r.walkAllStates,
	}}
	for i := range rows {
		rows[i].Boost = r.promise
	}
	return rows
}

// stepProvers bound the steps, and the cost of plans with so many steps.
func (r *numericRun) stepProvers() []portfolio.Row {
	o := r.options
	byHorizons := o.Objective != Cost || o.MaxHorizon > 0 || o.IPOnly
	return []portfolio.Row{{
		Name: planningGraph, Kind: board.Search, Summary: "A bound on steps, or a proof of no plan, from layers of facts and intervals",
		Fits: byHorizons, Seeking: 3, Share: 20,
		Phase: "planning graph", Run: r.boundByLayers,
	}, {
		Name: horizonIP, Kind: board.IP, Summary: "The cheapest plan of a horizon, one after another, as in OptiPlan",
		Fits: byHorizons, After: []string{planningGraph}, Seeking: 1, Share: 4,
		Phase: "integer program", Run: r.solveHorizons,
	}, {
		Name: "step-search", Kind: board.Search, Summary: "The fewest steps and the lowest cost at those, by a search over whole steps",
		Fits: !o.IPOnly && o.Objective != Cost, Seeking: 0.5, Share: 3,
		Phase: "optimal search", Run: r.searchBySteps,
	}}
}

// improvers look for a better plan than the best.
func (r *numericRun) improvers() []portfolio.Row {
	searching := !r.options.IPOnly && !r.options.ProofOnly
	return []portfolio.Row{{
		Name: "anneal", Kind: board.Search, Summary: "Better plans, by simulated annealing on the actions that the best is built around",
		Fits: searching, Ready: r.hasPlan, Seeking: 1, Share: 2, Copies: true,
		Phase: "neighbourhoods", Run: r.annealBest,
	}, {
		Name: "restarts", Kind: board.Search, Summary: "Better plans, by greedy searches from the start whose plans are annealed",
		Fits: searching, Ready: r.hasPlan, Seeking: 1, Share: 0.8, Copies: true,
		Phase: "search", Run: r.restart,
	}, {
		Name: windowIP, Kind: board.IP, Summary: "A lower cost, by choosing anew how often the best plan's actions and others beside them run",
		Fits: r.task.Linear && !r.options.ProofOnly, Ready: r.hasPlan, Seeking: 1, Share: 1, Copies: true,
		Phase: "neighbourhoods", Run: r.improveByPatterns,
	}}
}

// promise is a factor on the shares of the cost provers. It is high where the bound is near the best plan's cost, and
// low where it is far below, where a proof of the steps must come first, or where only a first plan is wanted.
func (r *numericRun) promise() float64 {
	const least, most = 0.3, 3
	switch k := r.board.Now(); {
	case r.options.First && !r.options.IPOnly:
		return least
	case k.Best == nil || r.task.MayFall:
		return 1
	case r.options.Objective != Cost && k.StepsBound < k.Best.Steps:
		return least
	default:
		return least + most*math.Pow(float64(k.CostBound+1)/float64(k.Best.Cost+1), 4)
	}
}
