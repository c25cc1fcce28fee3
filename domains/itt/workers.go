package itt

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/internal/portfolio"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/planner"
)

// The names of the workers, which all begin alike.
const (
	namePrefix = "itt-"

	treeBounds  = "itt-bound"
	descent     = "itt-descent"
	horizonSAT  = "itt-horizon-sat"
	flowsWorker = "itt-flows"
	coresSAT    = "itt-cores-sat"
	bestFirst   = "itt-bfs"
)

// Workers lists those that [Solve] has beside [planner.Workers], which it runs on the whole task.
// The planner's options Workers and Without may name both.
func Workers() []planner.Worker {
	var workers []planner.Worker
	for _, row := range (&run{instance: &instance{}}).table() {
		if row.Name != "" {
			workers = append(workers, planner.Worker{Name: row.Name, Kind: planner.Kind(row.Kind), Summary: row.Summary})
		}
	}
	return workers
}

// provingShare is the general planner's claim on time, where improving has 1.
const provingShare = 5

// A prover has that share too, and at least as much time as the improvers together.
const proverShare, proverFloor = provingShare, 1

// table has a row for each worker.
func (r *run) table() []portfolio.Row {
	o := &r.options.Planner
	improvers := r.improvers()
	alone := !slices.ContainsFunc(improvers, choiceOf(o).Chooses)
	_, general := generalChoice(*o)
	// With a plan to start from, the provers do all that the general planner could.
	covered := r.proversFit() && choiceOf(o).Admits(horizonSAT, board.SAT) && choiceOf(o).Admits(coresSAT, board.SAT)
	return slices.Concat([]portfolio.Row{{
		Name: treeBounds, Kind: board.Search, Summary: "ITT: bounds on steps and on cost from the two trees alone",
		Fits: true,
	}, {
		Name: descent, Kind: board.Search, Summary: "ITT: a first plan, by greedy descent on the trees, without a ground task",
		Fits: !o.IPOnly && (r.board == nil || r.board.Now().Best == nil), Seeking: 1, Share: 1,
		Phase: "greedy descent", Run: r.descend,
	}}, improvers, r.provers(), []portfolio.Row{{
		Name: bestFirst, Kind: board.Search, Summary: "ITT: the paper's baseline, best-first search with restarts; it runs alone, and only if chosen by name",
	}, { // the general planner, with its own workers
		Fits: general, After: []string{descent}, Seeking: provingShare, Share: provingShare,
		Ready: func() bool { return alone || !r.mayImprove() || r.fruitless.Load() >= briefly },
		Run: func(ctx context.Context, w *portfolio.Worker) {
			if !covered || r.planToImprove() == nil {
				r.widen(ctx, w, alone)
			}
		},
	}})
}

func (r *run) proversFit() bool {
	o := &r.options.Planner
	return r.mayProve() && !o.IPOnly && o.Objective != planner.Cost && o.MinHorizon == 0
}

// provers has the rows of the workers that prove a plan best on the shifts that fit a horizon.
func (r *run) provers() []portfolio.Row {
	prover := func(name, kind, summary string, ready func() bool, run func(context.Context, *portfolio.Worker)) portfolio.Row {
		return portfolio.Row{
			Name: name, Kind: kind, Summary: summary, Fits: r.proversFit(), After: []string{descent},
			Ready: ready, Seeking: 1, Share: proverShare, Floor: proverFloor, Phase: "proof", Run: run,
		}
	}
	cores := prover(coresSAT, board.SAT, "ITT: the lowest cost at the fewest steps, by cores among the shifts that prices leave", r.hasFewestSteps, r.proveCost)
	cores.Within = []string{flowsWorker}
	return []portfolio.Row{
		prover(horizonSAT, board.SAT, "ITT: the fewest steps, by clause learning on each independent part of a horizon", nil, r.decideHorizons),
		prover(flowsWorker, board.Search, "ITT: a bound on the cost at the fewest steps, by prices on a network of paths", r.hasFewestSteps, r.proveCost),
		cores,
	}
}

func choiceOf(o *planner.Options) portfolio.Choice {
	return portfolio.Choice{Only: o.Workers, Without: o.Without}
}

// generalChoice takes this package's workers out of the options, and reports whether any of the general planner's is left.
func generalChoice(o planner.Options) (_ planner.Options, left bool) {
	choice := choiceOf(&o)
	left = slices.ContainsFunc(planner.Workers(), func(w planner.Worker) bool { return choice.Admits(w.Name, string(w.Kind)) })
	isOwn := func(name string) bool { return strings.HasPrefix(name, namePrefix) }
	o.Workers, o.Without = slices.DeleteFunc(slices.Clone(o.Workers), isOwn), slices.DeleteFunc(slices.Clone(o.Without), isOwn)
	return o, left
}

// checkPlanner is [planner.Options.Check] for the workers of both tables.
func checkPlanner(o planner.Options) error {
	if o.Search != "" {
		return fmt.Errorf("%w: a textbook search runs on a PDDL task, which PDDL writes for two topologies", planner.ErrOptions)
	}
	var known []portfolio.Row
	for _, w := range slices.Concat(planner.Workers(), Workers()) {
		known = append(known, portfolio.Row{Name: w.Name, Kind: string(w.Kind)})
	}
	if err := choiceOf(&o).Check(known); err != nil {
		return fmt.Errorf("%w: %w", planner.ErrOptions, err)
	}
	o.Without = nil
	if len(o.Workers) > 0 {
		o.Workers = []string{board.Search} // the names are good, but there may be none beside other options
	}
	return o.Check()
}
