package cli

import (
	"encoding/json"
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
	CostBound  *float64 `json:"cost_bound"` // null if +Inf

	Model        planner.ModelSize `json:"model"`
	Seconds      float64           `json:"seconds"`
	Improvements []improvement     `json:"improvements"`
	Bounds       []bound           `json:"bounds"`
	Search       *searchCounts     `json:"search,omitempty"`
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
	Worker  string         `json:"worker"`
	Kind    planner.Kind   `json:"kind,omitempty"`
}

type bound struct {
	Seconds    float64      `json:"seconds"`
	Worker     string       `json:"worker"`
	Kind       planner.Kind `json:"kind"`
	StepsBound int          `json:"steps_bound"`
	CostBound  float64      `json:"cost_bound"`
}

type searchCounts struct {
	InitialH  *float64 `json:"initial_h"` // null for a dead end, or if the run ended first
	Expanded  int64    `json:"expanded"`
	Evaluated int64    `json:"evaluated"`
	Generated int64    `json:"generated"`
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
		StepsBound: r.StepsBound, CostBound: finite(orLeast(r.CostBound)), Model: r.Model, Seconds: Seconds(r.Elapsed),
		Improvements: each(r.Improvements, func(i planner.Improvement) improvement {
			return improvement{Seconds(i.Elapsed), i.Source, i.Steps, i.Actions, i.Cost, i.Worker, i.Kind}
		}),
		Bounds: each(r.Bounds, func(b planner.Bound) bound {
			return bound{Seconds(b.Elapsed), b.Worker, b.Kind, b.StepsBound, orLeast(b.CostBound)}
		}),
		Phases: each(r.Phases, func(p planner.Phase) phase { return phase{p.Name, Seconds(p.Duration)} }),
		Horizons: each(r.Horizons, func(a planner.Attempt) horizon {
			return horizon{a.ModelSize, a.Outcome, Seconds(a.Duration)}
		}),
		Warnings: append([]string{}, r.Warnings...),
	}
	if s := r.Search; s != nil {
		report.Search = &searchCounts{finite(s.InitialH), s.Expanded, s.Evaluated, s.Generated}
	}
	if r.Plan != nil {
		report.Steps = each(r.Plan.Steps, func(step []pddl.Call) []string { return each(step, pddl.Call.String) })
		report.Actions, report.Cost = new(r.Plan.Actions()), new(r.Cost)
	}
	return report
}

// orLeast returns the least number that JSON can hold in place of -Inf, which stands for no bound.
func orLeast(bound float64) float64 { return max(bound, -math.MaxFloat64) }

// finite returns nil for a number that JSON cannot hold.
func finite(x float64) *float64 {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return nil
	}
	return &x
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
