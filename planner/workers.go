package planner

import (
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/work"
)

// Kind says what a worker rests on.
type Kind string

// The kinds of workers.
const (
	KindIP     Kind = board.IP     // HiGHS computes its plans, its bounds or its heuristic
	KindSearch Kind = board.Search // states, or a relaxation of them
	KindSAT    Kind = board.SAT    // clause learning, without HiGHS
)

// Worker describes a method that finds plans, proves bounds, or both.
type Worker struct {
	Name    string `json:"name"`
	Kind    Kind   `json:"kind"`
	Summary string `json:"summary"`
}

// Workers lists those that [Solve] has.
func Workers() []Worker {
	var workers []Worker
	for _, row := range new(run).table() {
		workers = append(workers, Worker{row.Name, Kind(row.Kind), row.Summary})
	}
	return workers
}

// The names by which workers refer to each other.
const (
	greedy        = "greedy"
	pruning       = "pruning"
	planningGraph = "planning-graph"
	stateCensus   = "census"
	countingLP    = "counting-lp"
	landmarkCuts  = "landmarks"
	astar         = "astar"
	abstractions  = "abstractions"
	horizonSAT    = "horizon-sat"
	horizonIP     = "horizon-ip"
	cheapestSAT   = "cheapest-sat"
	windowSAT     = "window-sat"
	windowIP      = "window-ip"
	textbook      = "textbook"
)

// Shares of the time. Until there is a plan, the searches for one have about 3.5 together.
const (
	// aside keeps a worker going without holding up the first plan.
	aside = 0.15
	// proving outweighs all who improve the plan, so that of two cores a proof has one.
	proving = 20
)

// table has a row for each worker.
func (r *run) table() []portfolio.Row {
	o, choice := &r.options, r.choice()
	bySteps, anytime := o.Objective != Cost, !o.IPOnly
	improving := anytime && !o.ProofOnly
	// The horizons give a first plan where no search is there to.
	byHorizons := bySteps || !choice.Admits(greedy, board.Search) && !choice.Admits(astar, board.Search)
	// Proofs are of no use for a first plan, unless the searches fail.
	proofsAfter := func(names ...string) []string {
		if o.First {
			return append(names, greedy)
		}
		return names
	}
	// racing completes the row of a worker that bounds the cost of all plans. Under the objective steps, that is of use once those are proven.
	racing := func(row portfolio.Row) portfolio.Row {
		row.Fits, row.After, row.Races = anytime, proofsAfter(pruning), true
		if bySteps {
			row.After = append(row.After, horizonSAT)
		}
		row.Seeking, row.Share, row.Boost = 2*aside, 2*proving, r.trustInCostBounds
		return row
	}
	steps := &stepSearch{run: r}
	return []portfolio.Row{{
		Name: greedy, Kind: board.Search, Summary: "A first plan, by lazy greedy search with hFF, landmarks, novelty and lookahead",
		Fits: anytime, Seeking: 1, Share: 1, HeadStart: 20 * work.Millisecond, Copies: true,
		Phase: "search", Run: r.findFirst,
	}, {
		Name: "width", Kind: board.Search, Summary: "A first plan, by best-first width search",
		Fits: anytime, Seeking: 1, Share: 1, Boost: r.trustInWidth,
		Phase: "search", Run: r.findFirstByWidth,
	}, {
		Name: "greedy-plain", Kind: board.Search, Summary: "A first plan, by lazy greedy search with hFF alone",
		Fits: anytime, Seeking: 0.8, Share: 1,
		Phase: "search", Run: r.findFirstPlainly,
	}, {
		Name: "beam", Kind: board.Search, Summary: "A first plan, by ever wider beam searches",
		Fits: anytime, Seeking: 0.3, Share: 1,
		Phase: "search", Run: r.findFirstByBeams,
	}, {
		Name: "leaps-sat", Kind: board.SAT, Summary: "A first plan, by clause learning that works back from the goals, on several horizons at once",
		Fits: anytime, Seeking: 0.3, Share: 1,
		Phase: "search", Run: r.findFirstByLeaps,
	}, {
		Name: liftedWidth, Kind: board.Search, Summary: "A first plan, by width search on the task as written, where it is large",
		Fits: r.liftedFits(), Seeking: 0.25, Share: 1,
		Phase: "search", Run: r.searchLifted,
	}, {
		Name: pruning, Kind: board.Search, Summary: "Spares the searches the actions that are part of no plan, by mutexes from the start and from the goal",
		Fits: anytime, Seeking: 2 * aside, Share: proving,
		Phase: "planning graph", Run: r.pruneByPairs,
	}, {
		Name: planningGraph, Kind: board.Search, Summary: "A bound on steps, or a proof of no plan, from the planning graph and its mutexes",
		Fits: true, Seeking: aside, Share: proving,
		Phase: "planning graph", Run: r.boundByGraph,
	}, {
		Name: stateCensus, Kind: board.Search, Summary: "A proof of no plan, by walking all states where they are few",
		Fits: o.IPOnly, After: []string{planningGraph}, Seeking: aside, Share: 1,
		Phase: "solvability", Run: r.refuteByCensus,
	}, {
		Name: countingLP, Kind: board.IP, Summary: "A proof of no plan, from the linear relaxation of the action-counting program",
		// A plan ends it, and its share then lets those go on that wait for it.
		Fits: true, After: []string{planningGraph}, Seeking: aside, Share: 2 * proving,
		Phase: "integer program", Run: r.refuteByActionCounting,
	}, {
		Name: horizonSAT, Kind: board.SAT, Summary: "Whether a horizon has any plan, one after another",
		Fits: anytime && byHorizons, After: proofsAfter(planningGraph, countingLP), Seeking: aside, Share: 2 * proving,
		Phase: "integer program", Run: r.decideHorizons,
	}, {
		Name: "horizon-lp", Kind: board.IP, Summary: "Refutes a horizon by its linear relaxation, where horizon-sat takes long",
		Fits: anytime && bySteps, After: proofsAfter(planningGraph, countingLP), Seeking: aside, Share: proving,
		Phase: "integer program", Run: r.refuteByRelaxation,
	}, {
		Name: landmarkCuts, Kind: board.Search, Summary: "A bound on cost from LM-cut in the initial state, and its landmarks as rows for the programs",
		Fits: !bySteps || anytime && r.small(), After: proofsAfter(horizonSAT), Seeking: aside, Share: proving,
		Phase: "optimal search", Run: r.boundByLandmarks,
	}, {
		Name: "step-search", Kind: board.Search, Summary: "The fewest steps and the lowest cost at those, by a search over whole steps, where the states are few",
		Fits: anytime && bySteps, After: proofsAfter(pruning), Ready: steps.ready, Seeking: aside, Share: 2 * proving, Boost: steps.boost,
		Phase: "optimal search", Run: steps.search,
	}, racing(portfolio.Row{
		Name: abstractions, Kind: board.Search, Summary: "The cheapest plan and bounds on its cost, by A* with pattern databases under saturated cost partitioning",
		Phase: "optimal search", Run: r.searchWithAbstractions,
	}), racing(portfolio.Row{
		Name: astar, Kind: board.Search, Summary: "The same, by lazy A* with LM-cut",
		Phase: "optimal search", Run: r.searchWithLMCut,
	}), racing(portfolio.Row{
		Name: "counting-ip", Kind: board.IP, Summary: "The same, by branch and cut on the action-counting program, which learns from counts that cannot be ordered",
		Phase: "integer program", Run: r.boundByActionCounting,
	}), {
		Name: horizonIP, Kind: board.IP, Summary: "The cheapest plan of a horizon, one after another, as in OptiPlan",
		Fits: true, After: proofsAfter(planningGraph, landmarkCuts, horizonSAT), Seeking: aside, Share: 2 * proving,
		Phase: "integer program", Run: r.solveHorizons,
	}, {
		Name: cheapestSAT, Kind: board.SAT, Summary: "The cheapest plan of a horizon in exact integers, where rounding leaves horizon-ip a gap",
		Fits: bySteps || choice.Admits(horizonIP, board.IP), Within: []string{horizonIP}, After: []string{horizonSAT}, Ready: r.hasPlan,
		Seeking: aside, Share: 2 * proving,
		Phase: "integer program", Run: r.minimiseByLearning,
	}, {
		Name: "cores-sat", Kind: board.SAT, Summary: "The cheapest plan of a horizon from below, by sets of actions that it cannot do without",
		Fits: anytime && bySteps, After: proofsAfter(horizonSAT, landmarkCuts), Ready: r.hasPlan, Seeking: aside, Share: 4 * proving,
		Phase: "integer program", Run: r.minimiseByCores,
	}, {
		Name: "restarts", Kind: board.Search, Summary: "Better plans, by greedy and weighted searches from the start",
		Fits: improving, Ready: r.mayImprove, Seeking: 1, Share: 2, Boost: r.hope, Copies: true,
		Phase: "search", Run: r.restart,
	}, {
		Name: "beam-cost", Kind: board.Search, Summary: "A lower cost, by ever wider beam searches from the start",
		Fits: improving && !bySteps, Ready: r.mayImprove, Seeking: 1, Share: 2, Boost: r.hope, Copies: true,
		Phase: "search", Run: r.searchByBeams,
	}, {
		Name: "window-beam", Kind: board.Search, Summary: "A lower cost, by beam search on a window of the deordered best plan",
		Fits: improving, Ready: r.mayImprove, Seeking: 1, Share: 3, Boost: r.hope, Copies: true,
		Phase: "neighbourhoods", Run: r.cheapenWindowsBySearch,
	}, {
		Name: "nearby", Kind: board.Search, Summary: "Better plans, by short cuts through the states around the best",
		Fits: improving, Ready: r.mayImprove, Seeking: 1, Share: 1, Boost: r.hope, Copies: true,
		Phase: "search", Run: r.searchNearby,
	}, {
		Name: "shorten-sat", Kind: board.SAT, Summary: "Fewer steps, by planning a window of the best plan in one step less",
		Fits: improving && (bySteps || o.MaxHorizon > 0), Ready: r.mayImprove, Seeking: 10, Share: 15, Copies: true,
		Phase: "neighbourhoods", Run: r.shortenWindows,
	}, {
		Name: windowSAT, Kind: board.SAT, Summary: "A lower cost, by planning a window of the best plan anew",
		Fits: improving, Ready: r.mayImprove, Seeking: 1, Share: 1.25, Copies: true,
		Phase: "neighbourhoods", Run: r.cheapenWindowsByLearning,
	}, {
		Name: windowIP, Kind: board.IP, Summary: "A lower cost, by branch and bound on a window of the best plan",
		Fits: improving, Ready: r.mayImprove, Seeking: 1, Share: 1.25, Copies: true,
		Phase: "neighbourhoods", Run: r.cheapenWindowsByBranching,
	}, {
		Name: textbook, Kind: board.Search, Summary: "The one algorithm that --search names, alone; otherwise gbfs, and only if chosen by name",
		Seeking: 1, Share: 1,
		Phase: "search", Run: r.searchByTheBook,
	}}
}

func (r *run) choice() portfolio.Choice {
	if r.options.Search != "" {
		return portfolio.Choice{Only: []string{textbook}}
	}
	return portfolio.Choice{Only: r.options.Workers, Without: r.options.Without}
}
