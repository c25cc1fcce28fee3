package explain

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/planner"
)

// summary is the top of the page: the answer, and what stands behind it.
type summary struct {
	*planner.Result
	Domain, Problem string
	Files           []string
	Pruned          bool
	Headline        string
	Story           []string
}

var headlines = map[planner.Status]string{
	planner.Optimal:       "An optimal plan",
	planner.OptimalPruned: "An optimal plan among the actions that pruning kept",
	planner.Feasible:      "A plan, not proven optimal",
	planner.Unsolvable:    "This task has no plan",
	planner.Unknown:       "No plan was found",
}

var methods = map[planner.Kind]string{
	planner.KindSearch: "search",
	planner.KindIP:     "HiGHS",
	planner.KindSAT:    "clause learning, not HiGHS",
}

// author names a worker with its method. Only a plan of the user's has no kind.
func author(worker string, kind planner.Kind) string {
	if kind == "" {
		return "the plan given to improve"
	}
	return fmt.Sprintf("%s (%s)", worker, methods[kind])
}

var endings = map[planner.Stop]string{
	planner.Finished:    "The run stopped at its first plan, as asked.",
	planner.OutOfTime:   "The time ran out before a proof.",
	planner.Interrupted: "The run was interrupted before a proof.",
	planner.OutOfMemory: "The memory limit was reached before a proof.",
	planner.Exhausted:   "The run had nothing left to try with its workers, horizons and pruning.",
}

func newSummary(run Run) summary {
	r := run.Result
	s := summary{
		Result: r, Domain: clip(run.Task.Domain), Problem: clip(run.Task.Problem),
		Pruned: len(run.Options.Grounding.Prune) > 0, Headline: headlines[r.Status],
	}
	for _, file := range run.Files {
		s.Files = append(s.Files, strings.ToValidUTF8(filepath.Base(file), "?"))
	}
	if n := len(r.Improvements); n > 0 {
		s.Story = append(s.Story, "It came from "+author(r.Improvements[n-1].Worker, r.Improvements[n-1].Kind)+".")
	}
	if r.Search != nil {
		s.Story = append(s.Story, fmt.Sprintf("The search was %s: %s.", run.Options.Search, cli.DescribeSearch(r.Search)))
	}
	switch r.Status {
	case planner.Optimal, planner.OptimalPruned:
		s.Story = append(s.Story, proof(run)...)
	case planner.Feasible:
		s.Story = append(s.Story, ending(run))
		s.Story = append(s.Story, bounds(r)...)
	case planner.Unknown:
		s.Story = slices.Concat(s.Story, bounds(r), []string{"The task may still have a plan."})
	}
	return s
}

func ending(run Run) string {
	if run.Result.Search != nil && run.Result.Stop == planner.Finished {
		return "This search does not prove its plan the cheapest; A* with an admissible heuristic does."
	}
	return endings[run.Result.Stop]
}

// proof says what showed the plan to be optimal.
func proof(run Run) []string {
	r := run.Result
	switch {
	case len(r.Plan.Steps) == 0:
		return []string{"The goal holds at the start, so there is nothing to do."}
	case r.Objective == planner.Cost:
		return []string{whyCheapest(run, "of any length")}
	}
	return []string{whyShortest(r), whyCheapest(run, "of this length")}
}

func whyShortest(r *planner.Result) string {
	steps := len(r.Plan.Steps)
	if steps == 1 {
		return "The goal is false at the start, so no plan is shorter."
	}
	return "No plan is shorter" + provenBy(r, func(b planner.Bound) bool { return b.StepsBound >= steps })
}

func whyCheapest(run Run, length string) string {
	r := run.Result
	if r.Cost == 0 && run.Task.Numeric != nil { // whose costs may be negative
		return "No plan " + length + " costs less than nothing."
	}
	if r.Cost == 0 {
		return "It costs nothing, so no plan is cheaper."
	}
	return "No plan " + length + " is cheaper" + provenBy(r, func(b planner.Bound) bool { return b.CostBound >= r.Cost })
}

// provenBy ends a sentence with the first worker whose bound was enough. Under pruning no bound is recorded.
func provenBy(r *planner.Result, enough func(planner.Bound) bool) string {
	if i := slices.IndexFunc(r.Bounds, enough); i >= 0 {
		return ", as proven by " + author(r.Bounds[i].Worker, r.Bounds[i].Kind) + "."
	}
	return ", among the actions that were kept."
}

// bounds says what a run without a proof did prove.
func bounds(r *planner.Result) []string {
	var story []string
	if r.StepsBound > 0 {
		story = append(story, "Every plan has at least "+count(r.StepsBound, "step")+".")
	}
	if math.IsInf(r.CostBound, -1) {
		return append(story, "No lower bound on the cost is known.")
	}
	if r.CostBound != 0 {
		plans := "Every plan"
		if r.Objective == planner.Steps && r.Plan != nil {
			plans = "Every plan of this length"
		}
		story = append(story, plans+" costs at least "+cli.Number(r.CostBound)+".")
	}
	return story
}
