package planner

import (
	"slices"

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
func Workers() []Worker { return describe(allRows()) }

func describe(rows []portfolio.Row) (workers []Worker) {
	for _, row := range rows {
		workers = append(workers, Worker{row.Name, Kind(row.Kind), row.Summary})
	}
	return workers
}

// allRows lists the workers for classical tasks, and then those that only numeric tasks have.
func allRows() []portfolio.Row {
	rows := new(run).table()
	for _, row := range numericRows() {
		if !slices.ContainsFunc(rows, func(known portfolio.Row) bool { return known.Name == row.Name }) {
			rows = append(rows, row)
		}
	}
	return rows
}

// The names by which workers refer to each other.
const (
	greedy             = "greedy"
	pruning            = "pruning"
	planningGraph      = "planning-graph"
	stateCensus        = "census"
	countingLP         = "counting-lp"
	landmarkCuts       = "landmarks"
	astar              = "astar"
	abstractions       = "abstractions"
	symbolicBlind      = "symbolic"
	symbolicPotentials = "symbolic-potentials"
	horizonSAT         = "horizon-sat"
	horizonIP          = "horizon-ip"
	cheapestSAT        = "cheapest-sat"
	windowSAT          = "window-sat"
	windowIP           = "window-ip"
	textbook           = "textbook"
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
	alone := portfolio.Row{
		Name: textbook, Kind: board.Search, Summary: "The one algorithm that --search names, alone; otherwise gbfs, and only if chosen by name",
		Seeking: 1, Share: 1,
		Phase: "search", Run: r.searchByTheBook,
	}
	return slices.Concat(r.seekers(), r.analysts(), r.horizonProvers(), r.costProvers(), r.improvers(), []portfolio.Row{alone})
}

// seekers look for a first plan.
func (r *run) seekers() []portfolio.Row {
	anytime := !r.options.IPOnly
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
	}}
}

// improvers look for a better plan than the best.
func (r *run) improvers() []portfolio.Row {
	o := &r.options
	bySteps, improving := o.Objective != Cost, !o.IPOnly && !o.ProofOnly
	return []portfolio.Row{{
		Name: "restarts", Kind: board.Search, Summary: "Better plans, by greedy and weighted searches from the start",
		Fits: improving, Ready: r.mayImprove, Seeking: 1, Share: 1.25, Boost: r.hope, Copies: true,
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
	}}
}

func (r *run) choice() portfolio.Choice {
	if r.options.Search != "" {
		return portfolio.Choice{Only: []string{textbook}}
	}
	return portfolio.Choice{Only: r.options.Workers, Without: r.options.Without}
}
