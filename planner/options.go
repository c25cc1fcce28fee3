package planner

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/portfolio"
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

	// Workers, unless it is empty, runs only those, and Without leaves some out. Each entry is
	// the name of a [Worker] or a [Kind]. One that is named in Workers runs under either objective.
	Workers, Without []string

	// Search names one of search.Algorithms, to run alone on the task as grounded.
	// The objective is then [Cost], and the plan is as the algorithm finds it, with one action a step.
	Search string
	// Heuristic names one of search.Heuristics for it; "" is the algorithm's usual one.
	Heuristic string
	// Weight is that of the heuristic in "wastar"; 0 is search.DefaultWeight.
	Weight float64
}

// ErrOptions reports options that make no sense.
var ErrOptions = errors.New("invalid planner options")

// Check returns an error that wraps [ErrOptions] if the options make no sense.
func (o *Options) Check() error {
	if err := cmp.Or(o.checkLimits(), o.checkWorkers(), o.checkSearch()); err != nil {
		return fmt.Errorf("%w: %w", ErrOptions, err)
	}
	return nil
}

func (o *Options) checkLimits() error {
	switch {
	case o.Objective != "" && o.Objective != Steps && o.Objective != Cost:
		return fmt.Errorf("the objective is %q or %q, not %q", Steps, Cost, o.Objective)
	case !slices.Contains([]optiplan.Encoding{"", optiplan.Flow, optiplan.OptiPlan}, o.Encoding):
		return fmt.Errorf("the encoding is %q or %q, not %q", optiplan.Flow, optiplan.OptiPlan, o.Encoding)
	case o.TimeLimit < 0 || o.MemoryLimit < 0 || o.Threads < 0 || o.MinHorizon < 0 || o.MaxHorizon < 0:
		return errors.New("limits, threads and horizons cannot be negative")
	case o.MaxHorizon > 0 && o.MinHorizon > o.MaxHorizon:
		return fmt.Errorf("the least horizon, %d, is above the greatest, %d", o.MinHorizon, o.MaxHorizon)
	}
	return nil
}

func (o *Options) checkWorkers() error {
	if o.IPOnly && len(o.Workers) > 0 {
		return errors.New("ip-only is a choice of workers itself; give one or the other")
	}
	return portfolio.Choice{Only: o.Workers, Without: o.Without}.Check(allRows())
}

func (o *Options) cores() int { return cmp.Or(o.Threads, runtime.GOMAXPROCS(0)) }

// seed gives each use its own. It is 0 for the first use under the default seed.
func (o *Options) seed(use int) uint64 { return uint64(o.Seed)*1_000_003 + uint64(use) }
