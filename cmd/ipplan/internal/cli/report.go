package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// JSONVersion is the "version" of every JSON object. It rises only when a key
// goes or changes its meaning.
const JSONVersion = 1

// Report is a planner's answer as --json prints it. Embed it to add keys.
type Report struct {
	Version   int               `json:"version"`
	Status    planner.Status    `json:"status"`
	Stop      planner.Stop      `json:"stop"`
	ExitCode  Exit              `json:"exit_code"`
	Reason    string            `json:"reason,omitempty"`
	Objective planner.Objective `json:"objective,omitempty"`

	// Steps, Actions and Cost are null without a plan.
	Steps   [][]string `json:"steps"`
	Actions *int       `json:"actions"`
	Cost    *float64   `json:"cost"`

	StepsBound int      `json:"steps_bound"`
	CostBound  *float64 `json:"cost_bound"` // null if infinite

	Model        planner.ModelSize `json:"model"`
	Seconds      float64           `json:"seconds"`
	Improvements []improvement     `json:"improvements"`
	Phases       []phase           `json:"phases"`
	Horizons     []horizon         `json:"horizons"`
	Warnings     []string          `json:"warnings"`
}

type improvement struct {
	Seconds float64        `json:"seconds"`
	Source  planner.Source `json:"source"`
	Steps   int            `json:"steps"`
	Actions int            `json:"actions"`
	Cost    float64        `json:"cost"`
}

type phase struct {
	Name    string  `json:"name"`
	Seconds float64 `json:"seconds"`
}

type horizon struct {
	planner.ModelSize
	Outcome planner.Outcome `json:"outcome"`
	Seconds float64         `json:"seconds"`
}

// NewReport returns the report of a result.
func NewReport(r *planner.Result) Report {
	report := Report{
		Version: JSONVersion, Status: r.Status, Stop: r.Stop, ExitCode: ExitForResult(r),
		Reason: r.Reason, Objective: r.Objective,
		StepsBound: r.StepsBound, Model: r.Model, Seconds: Seconds(r.Elapsed),
		Improvements: each(r.Improvements, func(i planner.Improvement) improvement {
			return improvement{Seconds(i.Elapsed), i.Source, i.Steps, i.Actions, i.Cost}
		}),
		Phases: each(r.Phases, func(p planner.Phase) phase { return phase{p.Name, Seconds(p.Duration)} }),
		Horizons: each(r.Horizons, func(a planner.Attempt) horizon {
			return horizon{a.ModelSize, a.Outcome, Seconds(a.Duration)}
		}),
		Warnings: append([]string{}, r.Warnings...),
	}
	if !math.IsInf(r.CostBound, 0) && !math.IsNaN(r.CostBound) {
		report.CostBound = new(r.CostBound)
	}
	if r.Plan != nil {
		report.Steps = each(r.Plan.Steps, func(step []pddl.Call) []string { return each(step, pddl.Call.String) })
		report.Actions, report.Cost = new(r.Plan.Actions()), new(r.Cost)
	}
	return report
}

// each maps a slice to one that is never nil, so that JSON has [] and not null.
func each[A, B any](in []A, f func(A) B) []B {
	out := make([]B, len(in))
	for i, a := range in {
		out[i] = f(a)
	}
	return out
}

// Seconds returns a duration as JSON has it, to the microsecond.
func Seconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1e6 }

// WriteJSON writes a value on one line.
func WriteJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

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
	switch {
	case objective == planner.Cost:
		return "bound cost " + Number(cost)
	case plan != nil && len(plan.Steps) == steps:
		return fmt.Sprintf("bound %s, cost %s", Count(steps, "step"), Number(cost))
	}
	return "bound " + Count(steps, "step")
}
