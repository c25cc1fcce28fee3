package mip

import (
	"context"
	"time"
)

// Solver solves models. It is safe for concurrent use.
type Solver interface {
	// Solve returns as soon as ctx ends, with the best solution and bound so
	// far and the status Stopped.
	Solve(ctx context.Context, m *Model, o Options) (Result, error)
}

// Options steer one solve.
type Options struct {
	TimeLimit time.Duration // 0 is no limit
	NodeLimit int           // 0 is no limit
	Seed      int
	// Relax drops integrality, so that the model is solved as a linear program.
	Relax bool
	// FirstSolution stops at the first solution found.
	FirstSolution bool
	// AbsoluteGap ends the solve as Optimal once the bound is this close to the objective.
	AbsoluteGap float64
	// Numeric says that the model has wide integers and big Ms. Its iterations and its rounds of cuts then count as more work.
	Numeric bool
	// Start is a value for every variable, or nil.
	Start []float64
	// OnSolution sees each improved solution, and may keep the slice.
	// It is never called after Solve has returned.
	OnSolution func(values []float64)
	// OnBound sees each rise of the proven lower bound, under the same rule.
	OnBound func(bound float64)
	// Tuning holds options by the solver's own names: bool, int, float64 or string values.
	Tuning map[string]any
}

// Status says what a solve proved.
type Status int

// The outcomes of a solve.
const (
	Stopped    Status = iota // a limit came first; there may be a solution
	Optimal                  // Values is a best solution
	Infeasible               // there is no solution
)

// Result is the outcome of a solve.
type Result struct {
	Status    Status
	Values    []float64 // nil without a solution
	Objective float64
	Bound     float64 // proven; -Inf where nothing is
}

// Quick returns a tuning for many small solves, where HiGHS's strong
// branching, restarts and opening heuristic cost more than they bring.
func Quick() map[string]any {
	return map[string]any{"mip_pscost_minreliable": 0, "mip_allow_restart": false, "mip_heuristic_run_feasibility_jump": false}
}

// Proving is like Quick, and also leaves the search for solutions to others.
func Proving() map[string]any {
	tuning := Quick()
	for _, heuristic := range []string{"rins", "rens", "root_reduced_cost"} {
		tuning["mip_heuristic_run_"+heuristic] = false
	}
	return tuning
}

// Lean is like Proving, and also keeps few cuts. With big Ms they take long and bring little.
func Lean() map[string]any {
	tuning := Proving()
	tuning["mip_pool_soft_limit"], tuning["mip_lp_age_limit"] = 1, 1
	tuning["mip_allow_cut_separation_at_nodes"], tuning["mip_detect_symmetry"] = false, false
	return tuning
}
