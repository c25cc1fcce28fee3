// Package demo transforms an overlay under the paper's workload, within one
// process, and measures what its clients see. Brokers and clients talk over
// loopback TCP, and each link between brokers has a delay of its own.
package demo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay/internal/interrupt"
	"github.com/ipplan/ipplan/overlay/store"
	"github.com/ipplan/ipplan/planner"
)

// Options describe an experiment. Begin with [Paper].
type Options struct {
	Brokers     int     `json:"brokers"`
	ChangeRatio float64 `json:"change_ratio"`
	Seed        int64   `json:"seed"`

	// Publishers are all at the root, and each sends Rate publications a second.
	Publishers int     `json:"publishers"`
	Rate       float64 `json:"rate"`
	// Subscribers are at the leaves of the first topology. Churn more come each
	// second, at any broker, and each of those leaves after about a second.
	Subscribers int     `json:"subscribers"`
	Churn       float64 `json:"churn"`

	// MinDelay and MaxDelay bound the one-way delay of a link.
	MinDelay time.Duration `json:"-"`
	MaxDelay time.Duration `json:"-"`
	// PlanTime is each planner's limit.
	PlanTime time.Duration `json:"-"`
	// Calm is how long traffic runs before a plan, and again after it.
	Calm time.Duration `json:"-"`
	// Baseline also runs the plan of best-first search.
	Baseline bool `json:"-"`

	// Store is where each run keeps its overlay, below a path of its own that it
	// removes afterwards. If it is nil, that is in memory.
	Store store.Store `json:"-"`
	// Progress may be nil.
	Progress func(line string) `json:"-"`
}

// Paper returns the paper's experiment.
func Paper() Options {
	return Options{
		Brokers: 60, ChangeRatio: 0.2, Seed: 1, Publishers: 20, Rate: 5, Subscribers: 1000,
		MinDelay: 10 * time.Millisecond, MaxDelay: 50 * time.Millisecond, PlanTime: 5 * time.Second, Calm: 2 * time.Second, Baseline: true,
	}
}

// ErrOptions reports options that make no experiment.
var ErrOptions = errors.New("bad options")

func (o Options) check() error {
	within := func(x, least, most float64) bool { return x >= least && x <= most }
	var complaint string
	switch {
	case o.Brokers < 3 || o.Brokers > 1000:
		complaint = "give 3 to 1,000 brokers"
	case o.Subscribers < 0 || o.Subscribers > 20_000:
		complaint = "give 0 to 20,000 subscribers"
	case o.Publishers < 1 || o.Publishers > 1000:
		complaint = "give 1 to 1,000 publishers"
	case !within(o.Rate, 0.01, 1000):
		complaint = "give a rate of 0.01 to 1,000 a second"
	case o.Churn != 0 && !within(o.Churn, 0.01, 1000):
		complaint = "give a churn of 0, or 0.01 to 1,000 a second"
	case o.MinDelay < 0 || o.MaxDelay < o.MinDelay || o.MaxDelay > time.Second/2:
		complaint = "give delays of 0 to 500 ms, with the least no more than the most"
	case o.PlanTime <= 0:
		complaint = "the planners need a time limit"
	default:
		return nil
	}
	return fmt.Errorf("%w: %s", ErrOptions, complaint)
}

// Report is the outcome of an experiment.
type Report struct {
	Options Options `json:"workload"`
	// Runs has ours first, and then the baseline's if it found a plan.
	Runs []*Measures `json:"runs"`
	// TimeRatio is our plan's execution time over the baseline's, or nil without one.
	TimeRatio *float64 `json:"time_ratio"`
	Warnings  []string `json:"warnings"`
}

// Measures are those of one plan, as in the paper's Figure 6.
type Measures struct {
	Planner string `json:"planner"`
	Steps   int    `json:"steps"`
	Actions int    `json:"actions"`

	PlanningSeconds  float64 `json:"planning_seconds"`
	ExecutionSeconds float64 `json:"execution_seconds"`
	// These are percentiles of the delivery latency: before the plan, of publications in
	// transit while it ran, and after it. AddedP99 is the second less the first, so it
	// includes what comes of longer ways in the new topology.
	BeforeP99   float64 `json:"before_p99_ms"`
	AffectedP99 float64 `json:"affected_p99_ms"`
	AfterP99    float64 `json:"after_p99_ms"`
	AddedP99    float64 `json:"added_p99_ms"`
	// Affected counts the deliveries that were in transit while the plan ran.
	Affected int `json:"affected"`
	// QueueP99 is a percentile of the publications that one broker held for one change.
	QueueP99 int `json:"queue_growth_p99"`

	Audit

	// latencies has the highest of each tenth of a second, and shifts the time that each took.
	latencies, shifts []sample
}

// sample is a time in milliseconds, at a time in seconds after the plan's start.
type sample struct{ at, took float64 }

// Sound reports whether every subscriber of every run got exactly what it should.
func (r *Report) Sound() bool {
	for _, m := range r.Runs {
		if m.Lost+m.Duplicated+m.Reordered+m.Unwanted > 0 {
			return false
		}
	}
	return true
}

// Run plans a random transformation, and deploys it under traffic.
func Run(ctx context.Context, o Options) (*Report, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	if o.Progress == nil {
		o.Progress = func(string) {}
	}
	current, goal, err := itt.Generate(itt.Workload{Size: o.Brokers, ChangeRatio: o.ChangeRatio, Seed: o.Seed})
	if err != nil {
		return nil, err
	}
	report := &Report{Options: o, Warnings: []string{}}
	for _, name := range []string{"ipplan", "bfs"} {
		solve := itt.Solve
		if name == "bfs" {
			solve = itt.BestFirst
			if !o.Baseline {
				break
			}
		}
		o.Progress(name + ": planning")
		result, err := solve(ctx, current, goal, itt.Options{Planner: planner.Options{TimeLimit: o.PlanTime, Seed: o.Seed}})
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, interrupt.Mark(ctx, err)
		}
		report.Warnings = append(report.Warnings, result.Warnings...)
		if result.Plan == nil && name == "ipplan" {
			return nil, fmt.Errorf("%w: no plan was found within %s", context.DeadlineExceeded, o.PlanTime)
		} else if result.Plan == nil {
			report.Warnings = append(report.Warnings, fmt.Sprintf("bfs found no plan within %s", o.PlanTime))
			break
		}
		m := &Measures{Planner: name, Steps: len(result.Plan.Steps), Actions: result.Plan.Actions(), PlanningSeconds: round(result.Elapsed.Seconds())}
		if err := measure(ctx, o, &itt.PlanFile{Plan: result.Plan, Current: current, Goal: goal}, m); err != nil {
			return nil, interrupt.Mark(ctx, err)
		}
		report.Runs = append(report.Runs, m)
	}
	if len(report.Runs) == 2 && report.Runs[1].Actions > 0 && report.Runs[1].ExecutionSeconds > 0 {
		report.TimeRatio = new(round(report.Runs[0].ExecutionSeconds / report.Runs[1].ExecutionSeconds))
	}
	return report, nil
}

func round(x float64) float64 { return math.Round(x*1000) / 1000 }
