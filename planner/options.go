package planner

import (
	"time"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
)

// Objective is what a plan should be best at.
type Objective string

// The objectives.
const (
	Steps Objective = "steps" // fewest parallel steps, then the lowest cost
	Cost  Objective = "cost"  // lowest cost at any length
)

// Options steer [Solve]. The zero value asks for the fewest steps, without limits.
type Options struct {
	Objective Objective
	Encoding  optiplan.Encoding

	// TimeLimit is wall-clock time, grounding included; 0 is no limit.
	// A deadline or cancellation of the context has the same effect.
	TimeLimit time.Duration
	// MemoryLimit is in bytes; 0 is no limit.
	MemoryLimit int64
	// Threads is the number of cores to use; 0 is all of them.
	Threads int
	Seed    int64

	// First stops at the first plan.
	First bool
	// IPOnly takes plans from the integer program alone, one horizon after another.
	IPOnly bool
	// ProofOnly spends no time on improving a plan, other than in proving bounds.
	ProofOnly bool
	// MinHorizon skips shorter horizons, which then are not refuted.
	MinHorizon int
	// MaxHorizon is the most steps that a plan may have; 0 is no limit.
	MaxHorizon int

	// Grounding holds the domain's hooks: pruning, costs and side constraints.
	Grounding grounding.Options
	// Start is a valid plan to improve or to prove optimal.
	Start *pddl.Plan

	// OnProgress is told of each change, one call at a time, and never after Solve has returned.
	OnProgress func(Progress)
}
