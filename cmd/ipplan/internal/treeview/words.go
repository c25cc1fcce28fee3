package treeview

import (
	"cmp"
	"math"
	"strconv"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/planner"
)

// labelLength is the most characters of a name that the page draws; page.js has it too.
const labelLength = 16

// clip shortens a text to at most n characters.
func clip(text string, n int) string {
	if runes := []rune(text); len(runes) > n {
		return string(runes[:n-1]) + "…"
	}
	return text
}

var stopWords = map[planner.Stop]string{
	planner.OutOfTime:   "the time limit was reached",
	planner.Interrupted: "the run was interrupted",
	planner.OutOfMemory: "the memory limit was reached",
	planner.Exhausted:   "nothing is left to try under these options",
}

// verdict says why there is no plan, or no proof that it is optimal.
func verdict(r *planner.Result) string {
	var text string
	switch {
	case r.Status == planner.Optimal:
		return ""
	case r.Status == planner.Unsolvable:
		text = "There is no plan"
	case r.Plan == nil:
		text = "No plan was found"
	case r.Status == planner.OptimalPruned:
		text = "The plan is optimal only among the actions that pruning kept"
	default:
		text = "The plan is not proven optimal"
	}
	if why := cmp.Or(r.Reason, stopWords[r.Stop]); why != "" {
		text += ": " + why
	}
	return text + "."
}

// figure is a named value at the top of the page.
type figure struct{ Name, Value, Remark string }

func (v *View) figures() []figure {
	r := v.result
	status := figure{Name: "Status", Value: string(r.Status)}
	steps, actions, cost := figure{"Steps", "–", ""}, figure{"Actions", "–", ""}, figure{"Cost", "–", ""}
	if r.Plan != nil {
		steps.Value, actions.Value, cost.Value = strconv.Itoa(len(r.Plan.Steps)), strconv.Itoa(r.Plan.Actions()), cli.Number(r.Cost)
	}
	if r.Status != planner.Unsolvable && !math.IsInf(r.CostBound, 0) {
		steps.Remark, cost.Remark = "bound "+strconv.Itoa(r.StepsBound), "bound "+cli.Number(r.CostBound)
		if r.Objective != planner.Cost && r.Plan != nil {
			cost.Remark += " in " + cli.Count(len(r.Plan.Steps), "step")
		}
	}
	brokers := figure{Name: "Brokers", Value: strconv.Itoa(len(v.current.Brokers))}
	if len(v.goal.Brokers) != len(v.current.Brokers) {
		brokers.Value += " → " + strconv.Itoa(len(v.goal.Brokers))
	}
	return []figure{status, steps, actions, cost, brokers}
}
