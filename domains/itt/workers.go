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

	treeBounds = "itt-bound"
	descent    = "itt-descent"
	bestFirst  = "itt-bfs"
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

// table has a row for each worker.
func (r *run) table() []portfolio.Row {
	o := &r.options.Planner
	improvers := r.improvers()
	alone := !slices.ContainsFunc(improvers, choiceOf(o).Chooses)
	_, general := generalChoice(*o)
	return slices.Concat([]portfolio.Row{{
		Name: treeBounds, Kind: board.Search, Summary: "ITT: bounds from the missing links and the lengths of their paths",
		Fits: true,
	}, {
		Name: descent, Kind: board.Search, Summary: "ITT: a first plan, by greedy descent on the trees, without a ground task",
		Fits: !o.IPOnly && (r.board == nil || r.board.Now().Best == nil), Seeking: 1, Share: 1,
		Phase: "greedy descent", Run: r.descend,
	}}, improvers, []portfolio.Row{{
		Name: bestFirst, Kind: board.Search, Summary: "ITT: the paper's baseline, best-first search with restarts; it runs alone, and only if chosen by name",
	}, { // the general planner, with its own workers
		Fits: general, After: []string{descent}, Seeking: provingShare, Share: provingShare,
		Ready: func() bool { return alone || !r.mayImprove() || r.fruitless.Load() >= briefly },
		Run:   func(ctx context.Context, w *portfolio.Worker) { r.widen(ctx, w, alone) },
	}})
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
