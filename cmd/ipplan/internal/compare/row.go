package compare

import (
	"fmt"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
)

// Result says how one planner did on one task.
type Result string

// The results.
const (
	Solved      Result = "solved" // a plan that passed validation
	Unsolvable  Result = "unsolvable"
	Invalid     Result = "invalid" // a plan that failed validation
	NoPlan      Result = "no-plan" // it ended with neither a plan nor a proof
	OutOfTime   Result = "timeout"
	OutOfMemory Result = "memout"
	Unsupported Result = "unsupported" // it refuses a feature of the task
	Missing     Result = "missing"     // its program or plan file is not there
	Failed      Result = "error"       // it crashed, or the task cannot be read
)

// Proof is what a planner has proven. It is empty if that is nothing.
type Proof string

// The proofs.
const (
	LowestCost  Proof = "cost"  // no plan of any length is cheaper
	FewestSteps Proof = "steps" // no plan has fewer steps, and none with as many is cheaper
	NoSolution  Proof = "unsolvable"
)

// Row is one planner's outcome on one task. A nil figure is unknown or does not apply.
type Row struct {
	Task    string `json:"task"`
	Planner string `json:"planner"`
	Result  Result `json:"result"`
	Proven  Proof  `json:"proven"`
	Reason  string `json:"reason,omitempty"`

	Cost    *float64 `json:"cost"`
	Actions *int     `json:"actions"`
	Steps   *int     `json:"steps"` // after scheduling

	FirstSeconds *float64 `json:"first_seconds"` // until the first plan
	BestSeconds  *float64 `json:"best_seconds"`  // until the plan that counts
	Seconds      *float64 `json:"seconds"`
	PeakMemory   *int64   `json:"peak_memory"` // bytes
	Cores        *int     `json:"cores"`

	// ProvenSteps says that no plan has fewer steps. Unlike [FewestSteps], it says nothing of cost.
	ProvenSteps bool `json:"proven_steps"`
	// ProvenCost says that no plan of any length is cheaper.
	ProvenCost bool `json:"proven_cost"`
}

// HasProof reports whether the row is credited with any proof.
func (r Row) HasProof() bool { return r.Proven != "" || r.ProvenSteps || r.ProvenCost }

// DropProof takes the row's proofs away, and puts the cause first in its reason.
func (r *Row) DropProof(cause string) {
	r.Proven, r.ProvenSteps, r.ProvenCost = "", false, false
	reason := "its proof does not count: " + cause
	if r.Reason != "" {
		reason += "; " + r.Reason
	}
	r.Reason = reason
}

// String describes the row in a line.
func (r Row) String() string {
	text := fmt.Sprintf("%s, %s: %s", r.Task, r.Planner, r.Result)
	if r.Result == Solved {
		text += ", " + cli.DescribePlan(*r.Steps, *r.Actions, *r.Cost)
	}
	if r.Seconds != nil {
		text += fmt.Sprintf(" (%.2f s)", *r.Seconds)
	}
	if r.Reason != "" {
		text += ": " + r.Reason
	}
	return text
}
