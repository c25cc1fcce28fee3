package cli

import (
	"cmp"
	"fmt"
	"math"

	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// stopWords says why a run ended short of a proof.
var stopWords = map[planner.Stop]string{
	planner.OutOfTime:   "the time limit was reached",
	planner.Interrupted: "interrupted",
	planner.OutOfMemory: "the memory limit was reached",
	planner.Exhausted:   "nothing is left to try under these options",
}

// summary says in a line what is known of the task.
func summary(r *planner.Result) string {
	if r.Plan == nil {
		verdict := "no plan found"
		if r.Status == planner.Unsolvable {
			verdict = "unsolvable"
		}
		if reason := cmp.Or(r.Reason, stopWords[r.Stop]); reason != "" {
			return verdict + ": " + reason
		}
		return verdict
	}
	line := fmt.Sprintf("%s: %s", r.Status, DescribePlan(len(r.Plan.Steps), r.Plan.Actions(), r.Cost))
	if r.Status != planner.Optimal {
		line += "; " + describeBound(r.Objective, r.Plan, r.StepsBound, r.CostBound)
	}
	if why := cmp.Or(r.Reason, stopWords[r.Stop]); why != "" {
		line += "; " + why
	}
	return fmt.Sprintf("%s (%.2f s)", line, r.Elapsed.Seconds())
}

// describeBound gives the bound that stands between the plan and a proof.
func describeBound(objective planner.Objective, plan *pddl.Plan, steps int, cost float64) string {
	shortest := plan != nil && len(plan.Steps) == steps
	switch unbounded := math.IsInf(cost, -1); {
	case objective == planner.Cost && unbounded:
		return "no bound on cost"
	case shortest && unbounded:
		return "bound " + Count(steps, "step") + ", none on cost"
	case objective == planner.Cost:
		return "bound cost " + Number(cost)
	case shortest:
		return fmt.Sprintf("bound %s, cost %s", Count(steps, "step"), Number(cost))
	}
	return "bound " + Count(steps, "step")
}

// DescribeSearch gives the counts of a textbook search in words.
func DescribeSearch(s *planner.SearchCounts) string {
	h := Number(s.InitialH)
	switch {
	case math.IsInf(s.InitialH, 1):
		h = "infinite"
	case math.IsNaN(s.InitialH):
		h = "unknown"
	}
	return fmt.Sprintf("initial h %s, %d expanded, %d evaluated, %d generated", h, s.Expanded, s.Evaluated, s.Generated)
}
