package planner

import (
	"time"

	"github.com/ipplan/ipplan/pddl"
)

// Status says what is known of a task.
type Status string

// The statuses.
const (
	Optimal       Status = "optimal"        // proven for the task as given
	OptimalPruned Status = "optimal-pruned" // proven among the actions that pruning kept
	Feasible      Status = "feasible"       // a plan, without a proof that it is best
	Unsolvable    Status = "unsolvable"     // proven to have no plan
	Unknown       Status = "unknown"        // neither a plan nor a proof
)

// Stop says what ended a run.
type Stop string

// The ends of a run.
const (
	Finished    Stop = "finished"    // the question was answered, or the first plan was all that was asked
	OutOfTime   Stop = "time"        // the time limit or the context's deadline
	Interrupted Stop = "interrupted" // the context was cancelled
	OutOfMemory Stop = "memory"      // nothing more fits the memory limit
	Exhausted   Stop = "exhausted"   // nothing more lies within the given horizons or pruning
)

// Result is the answer of [Solve].
type Result struct {
	Status    Status
	Stop      Stop
	Objective Objective
	// Reason says why there is no plan.
	Reason string

	// Plan is nil without a plan. It has been replayed on the lifted task.
	Plan *pddl.Plan
	Cost float64

	// StepsBound and CostBound are proven for the unpruned task. Under the
	// objective Steps, CostBound covers plans with as many steps as Plan.
	// It is -Inf where an action may lower the metric, and nothing else is known.
	StepsBound int
	CostBound  float64

	// Model describes the last integer program.
	Model ModelSize
	// Horizons lists the horizons tried, in order.
	Horizons []Attempt
	// Improvements lists each plan that beat those before it.
	Improvements []Improvement
	// Bounds lists each rise of a bound. After the first 200, a worker's rises
	// within a fiftieth of the time so far are one entry.
	Bounds []Bound
	// Search is nil unless [Options.Search] is set.
	Search *SearchCounts
	// Phases gives the time that each part of the run had a core. Some run side by side.
	Phases   []Phase
	Warnings []string
	Elapsed  time.Duration
}

// ModelSize gives the size of an integer program.
type ModelSize struct {
	GroundActions int `json:"ground_actions"`
	Horizon       int `json:"horizon"`
	Variables     int `json:"variables"`
	Constraints   int `json:"constraints"`
}

// Outcome is what came of one horizon.
type Outcome string

// The outcomes of a horizon.
const (
	Refuted   Outcome = "refuted"   // no plan has this many steps
	Satisfied Outcome = "satisfied" // a plan with this many steps was found, whatever its cost
	Solved    Outcome = "solved"    // the cheapest plan with this many steps was found
	Open      Outcome = "open"      // stopped before either was known
	Skipped   Outcome = "skipped"   // the model was too large
)

// Attempt records the work on one horizon.
type Attempt struct {
	ModelSize
	Outcome  Outcome
	Duration time.Duration
}

// Source says roughly where a plan is from. Its worker and that one's [Kind] say more.
type Source string

// The sources of plans.
const (
	FromSearch Source = "search"
	FromIP     Source = "ip"    // an integer program, solved by HiGHS or by clause learning
	FromStart  Source = "start" // Options.Start
)

// Improvement records a new best plan.
type Improvement struct {
	Elapsed        time.Duration
	Source         Source
	Steps, Actions int
	Cost           float64
	// Worker found it. For [Options.Start] that is "start", which has no kind.
	Worker string
	Kind   Kind
}

// Bound records the bounds of [Result], just after a worker has raised one.
type Bound struct {
	Elapsed    time.Duration
	Worker     string
	Kind       Kind
	StepsBound int
	CostBound  float64
}

// SearchCounts are the search.Counts of a textbook search.
type SearchCounts struct {
	// InitialH is in the problem's own units. It is +Inf for a dead end, and NaN if the run ended before it was known.
	InitialH                       float64
	Expanded, Evaluated, Generated int64
}

// Phase is a named part of a run.
type Phase struct {
	Name     string
	Duration time.Duration
}

// Progress is the state of a run at one moment.
type Progress struct {
	Elapsed time.Duration
	// Message says what has just happened; it is empty if only the horizon has moved, or a bound that moves often.
	Message string
	// Warning marks a message that the user should not miss.
	Warning bool
	// Horizon is the one being solved, or 0.
	Horizon int

	// Plan is the best so far, or nil. Improved says that it is new.
	Plan     *pddl.Plan
	Improved bool
	Source   Source // of a new plan
	Cost     float64

	StepsBound int
	CostBound  float64

	// Worker has found the new plan or, if that is not Improved, raised a bound. It is empty for other events.
	Worker string
	Kind   Kind
}
