package planner

import (
	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
)

// seekingByProof is the share of the cost provers until there is a plan. On a hard puzzle, they may well find it.
const seekingByProof = 2

// proofsAfter adds the search for a first plan to the workers that a prover waits for,
// if only that plan is wanted. A proof is then of no use, unless the search fails.
func (r *run) proofsAfter(names ...string) []string {
	if r.options.First {
		return append(names, greedy)
	}
	return names
}

// proofFloor leaves the proof of a cost a third of the time, however well improving goes.
func (r *run) proofFloor() float64 {
	if r.options.Objective != Cost {
		return 0
	}
	return 0.5
}

// analysts each take one look at the task.
func (r *run) analysts() []portfolio.Row {
	o := &r.options
	bySteps, anytime := o.Objective != Cost, !o.IPOnly
	graphShare := float64(proving)
	if anytime && !bySteps { // no proof of the cost waits for it
		graphShare /= 10
	}
	return []portfolio.Row{{
		Name: pruning, Kind: board.Search, Summary: "Spares the searches the actions that are part of no plan, by mutexes from the start and from the goal",
		Fits: anytime, Seeking: 2 * aside, Share: proving, Floor: 3 * r.proofFloor(),
		Phase: "planning graph", Run: r.pruneByPairs,
	}, {
		Name: planningGraph, Kind: board.Search, Summary: "A bound on steps, or a proof of no plan, from the planning graph and its mutexes",
		Fits: true, Seeking: aside, Share: graphShare,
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
		Name: landmarkCuts, Kind: board.Search, Summary: "A bound on cost from LM-cut in the initial state, and its landmarks as rows for the programs",
		Fits: !bySteps || anytime && r.small(), After: r.proofsAfter(horizonSAT), Seeking: aside, Share: proving,
		Phase: "optimal search", Run: r.boundByLandmarks,
	}}
}

// horizonProvers bound the steps, and the cost of plans with so many steps.
func (r *run) horizonProvers() []portfolio.Row {
	choice, steps := r.choice(), &stepSearch{run: r}
	bySteps, anytime := r.options.Objective != Cost, !r.options.IPOnly
	// The horizons give a first plan where no search is there to.
	byHorizons := bySteps || !choice.Admits(greedy, board.Search) && !choice.Admits(astar, board.Search)
	return []portfolio.Row{{
		Name: horizonSAT, Kind: board.SAT, Summary: "Whether a horizon has any plan, one after another",
		Fits: anytime && byHorizons, After: r.proofsAfter(planningGraph, countingLP), Seeking: aside, Share: 2 * proving,
		Phase: "integer program", Run: r.decideHorizons,
	}, {
		Name: "horizon-lp", Kind: board.IP, Summary: "Refutes a horizon by its linear relaxation, where horizon-sat takes long",
		Fits: anytime && bySteps, After: r.proofsAfter(planningGraph, countingLP), Seeking: aside, Share: proving,
		Phase: "integer program", Run: r.refuteByRelaxation,
	}, {
		Name: "step-search", Kind: board.Search, Summary: "The fewest steps and the lowest cost at those, by a search over whole steps, where the states are few",
		Fits: anytime && bySteps, After: r.proofsAfter(pruning), Ready: steps.ready, Seeking: aside, Share: 2 * proving, Boost: steps.boost,
		Phase: "optimal search", Run: steps.search,
	}, {
		Name: horizonIP, Kind: board.IP, Summary: "The cheapest plan of a horizon, one after another, as in OptiPlan",
		Fits: true, After: r.proofsAfter(planningGraph, landmarkCuts, horizonSAT), Seeking: aside, Share: 2 * proving,
		Phase: "integer program", Run: r.solveHorizons,
	}, {
		Name: cheapestSAT, Kind: board.SAT, Summary: "The cheapest plan of a horizon in exact integers, where rounding leaves horizon-ip a gap",
		Fits: bySteps || choice.Admits(horizonIP, board.IP), Within: []string{horizonIP}, After: []string{horizonSAT}, Ready: r.hasPlan,
		Seeking: aside, Share: 2 * proving,
		Phase: "integer program", Run: r.minimiseByLearning,
	}, {
		Name: "cores-sat", Kind: board.SAT, Summary: "The cheapest plan of a horizon from below, by sets of actions that it cannot do without",
		Fits: anytime && bySteps, After: r.proofsAfter(horizonSAT, landmarkCuts), Ready: r.hasPlan, Seeking: aside, Share: 4 * proving,
		Phase: "integer program", Run: r.minimiseByCores,
	}}
}

// costProvers race to bound the cost of all plans. Under the objective steps, that is of use once those are proven.
func (r *run) costProvers() []portfolio.Row {
	rows := []portfolio.Row{{
		Name: abstractions, Kind: board.Search, Summary: "The cheapest plan and bounds on its cost, by A* with pattern databases under saturated cost partitioning",
		Phase: "optimal search", Run: r.searchWithAbstractions,
	}, {
		Name: astar, Kind: board.Search, Summary: "The cheapest plan and bounds on its cost, by lazy A* with LM-cut",
		Phase: "optimal search", Run: r.searchWithLMCut,
	}, {
		Name: "counting-ip", Kind: board.IP, Summary: "The cheapest plan and bounds on its cost, by branch and cut on the counts of actions",
		Phase: "integer program", Run: r.boundByActionCounting,
	}, {
		Name: symbolicBlind, Kind: board.Search, Summary: "The cheapest plan and bounds on its cost, by bidirectional search on decision diagrams",
		Phase: "optimal search", Run: r.searchSymbolically,
	}, {
		Name: symbolicPotentials, Kind: board.IP, Summary: "The same, on costs that a linear program's potentials have reduced",
		Phase: "optimal search", Run: r.searchWithPotentials,
	}, {
		Name: "potentials", Kind: board.IP, Summary: "A bound on cost from those potentials alone", Within: []string{symbolicPotentials},
		Phase: "integer program", Run: r.boundByPotentials,
	}}
	after, share := r.proofsAfter(pruning), 2.0*proving
	if r.options.Objective != Cost {
		after, share = append(after, horizonSAT), proving/2
	}
	for i := range rows {
		row := &rows[i]
		row.Fits, row.After, row.Races = !r.options.IPOnly, after, true
		row.Seeking, row.Share, row.Floor, row.Boost = seekingByProof, share, r.proofFloor(), r.trustInCostBounds
	}
	return rows
}
