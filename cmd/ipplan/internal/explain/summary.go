package explain

import (
	"fmt"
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

var finders = map[planner.Source]string{
	planner.FromSearch: "search",
	planner.FromIP:     "an integer program",
	planner.FromStart:  "the plan given to improve",
}

var endings = map[planner.Stop]string{
	planner.Finished:    "The run stopped at its first plan, as asked.",
	planner.OutOfTime:   "The time ran out before a proof.",
	planner.Interrupted: "The run was interrupted before a proof.",
	planner.OutOfMemory: "The memory limit was reached before a proof.",
	planner.Exhausted:   "The run had nothing left to try within its horizons and pruning.",
}

// newSummary takes the planning graph, or nil.
func newSummary(run Run, g *planningGraph) summary {
	r := run.Result
	s := summary{
		Result: r, Domain: clip(run.Task.Domain), Problem: clip(run.Task.Problem),
		Pruned: len(run.Options.Grounding.Prune) > 0, Headline: headlines[r.Status],
	}
	for _, file := range run.Files {
		s.Files = append(s.Files, strings.ToValidUTF8(filepath.Base(file), "?"))
	}
	if n := len(r.Improvements); n > 0 {
		s.Story = append(s.Story, "It came from "+finders[r.Improvements[n-1].Source]+".")
	}
	switch r.Status {
	case planner.Optimal, planner.OptimalPruned:
		s.Story = append(s.Story, proof(r, g)...)
	case planner.Feasible:
		s.Story = append(s.Story, endings[r.Stop])
		s.Story = append(s.Story, bounds(r)...)
	case planner.Unknown:
		s.Story = append(bounds(r), "The task may still have a plan.")
	}
	return s
}

// proof says what showed the plan to be optimal.
func proof(r *planner.Result, g *planningGraph) []string {
	switch {
	case len(r.Plan.Steps) == 0:
		return []string{"The goal holds at the start, so there is nothing to do."}
	case r.Objective == planner.Cost:
		return []string{whyCheapest(r)}
	}
	return []string{whyShortest(r, g), whyCheapest(r)}
}

func whyShortest(r *planner.Result, g *planningGraph) string {
	switch steps := len(r.Plan.Steps); {
	case steps == 1:
		return "The goal is false at the start, so no plan is shorter."
	case ended(r, steps-1, planner.Refuted):
		return fmt.Sprintf("The integer program of horizon %d has no solution, so no plan is shorter.", steps-1)
	case !triedImproving(r) || g != nil && g.Last >= steps:
		return "The planning graph shows that no plan is shorter."
	case g != nil:
		return "An integer program that tried to save a step has no solution, so no plan is shorter."
	}
	return "The run proved that no plan is shorter."
}

// whyCheapest names the sources that a bound may have, where the result does not record which it had.
func whyCheapest(r *planner.Result) string {
	const landmarks = "landmarks (sets of actions of which every plan needs one)"
	switch steps := len(r.Plan.Steps); {
	case r.Cost == 0:
		return "It costs nothing, so no plan is cheaper."
	case r.Objective == planner.Cost:
		return "No plan of any length is cheaper, by the best of the lower bounds from search, integer programs and " + landmarks + "."
	case ended(r, steps, planner.Solved):
		return fmt.Sprintf("The integer program of horizon %d shows that no plan of this length is cheaper.", steps)
	case triedImproving(r):
		return "No plan of this length is cheaper, by the better of the lower bounds from integer programs and " + landmarks + "."
	}
	return "No plan is cheaper, by a lower bound from " + landmarks + "."
}

func ended(r *planner.Result, horizon int, outcome planner.Outcome) bool {
	return slices.ContainsFunc(r.Horizons, func(a planner.Attempt) bool { return a.Horizon == horizon && a.Outcome == outcome })
}

// triedImproving reports whether the run solved integer programs that are not among its horizons.
func triedImproving(r *planner.Result) bool {
	return slices.ContainsFunc(r.Phases, func(p planner.Phase) bool { return p.Name == "neighbourhoods" })
}

// bounds says what a run without a proof did prove.
func bounds(r *planner.Result) []string {
	var story []string
	if r.StepsBound > 0 {
		story = append(story, "Every plan has at least "+count(r.StepsBound, "step")+".")
	}
	if r.CostBound > 0 {
		plans := "Every plan"
		if r.Objective == planner.Steps && r.Plan != nil {
			plans = "Every plan of this length"
		}
		story = append(story, plans+" costs at least "+cli.Number(r.CostBound)+".")
	}
	return story
}
