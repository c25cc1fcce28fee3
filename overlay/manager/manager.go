// Package manager closes the loop around an overlay. Once a period it reads the
// traffic that the agents report, asks an evaluator for a better topology, plans
// the way there within the period, and deploys the plan.
package manager

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/internal/interrupt"
	"github.com/ipplan/ipplan/overlay/internal/layout"
	"github.com/ipplan/ipplan/overlay/store"
	"github.com/ipplan/ipplan/planner"
)

// DefaultPeriod is the time from the start of one round to that of the next.
const DefaultPeriod = 2 * time.Minute

// Options steer a [Manager].
type Options struct {
	Period time.Duration
	// PlanTime limits the evaluator, and then the planner; 0 is a quarter of the period.
	PlanTime time.Duration
	// Evaluator may be nil, for ByTraffic with no degree limit of its own.
	Evaluator Evaluator
	// Rules are those that plans obey.
	Rules  itt.Rules
	Deploy deploy.Options
}

// Manager manages one overlay. It is not safe for concurrent use.
type Manager struct {
	options Options
	store   store.Store
	// counted is each broker's count of publications by origin, at the last evaluation.
	counted map[string]map[string]int64
}

// New returns a manager, which has done nothing yet.
func New(s store.Store, o Options) *Manager {
	o.Period = cmp.Or(o.Period, DefaultPeriod)
	o.PlanTime = cmp.Or(o.PlanTime, o.Period/4)
	if o.Evaluator == nil {
		o.Evaluator = ByTraffic(0)
	}
	return &Manager{options: o, store: s}
}

// Outcome is what a round has done.
type Outcome string

// The outcomes of a round.
const (
	Kept     Outcome = "kept"     // the evaluator had no better topology
	Skipped  Outcome = "skipped"  // a broker or a link is down, or another deployer is at work
	Deployed Outcome = "deployed" // a new plan has run
	Resumed  Outcome = "resumed"  // a plan that a deployer had left has been finished
	Failed   Outcome = "failed"
)

// Round is the record of one round.
type Round struct {
	Outcome Outcome `json:"outcome"`
	// Reason says why it was skipped or has failed.
	Reason string `json:"reason,omitempty"`
	// Warning has the warnings of the evaluator's topology, a line for each.
	Warning string `json:"warning,omitempty"`
	// Hops and GoalHops are the mean length of a publication's way, in the topology found and the one proposed.
	Hops     float64 `json:"hops"`
	GoalHops float64 `json:"goal_hops"`
	// Plan is nil unless one was stored.
	Plan *deploy.Plan `json:"plan"`
}

// Run does a round at once and then every period, and tells report of each. A round that
// fails does not end it. It returns nil when ctx ends, or an error that no round can get past.
func (m *Manager) Run(ctx context.Context, report func(Round)) error {
	for {
		next := time.Now().Add(m.options.Period)
		round, err := m.Round(ctx)
		if ctx.Err() != nil {
			return nil
		}
		if errors.Is(err, deploy.ErrLayout) || errors.Is(err, store.ErrDenied) {
			return err
		}
		report(round)
		if err := layout.Sleep(ctx, time.Until(next)); err != nil {
			return nil
		}
	}
}

// Round does one round. It has [Failed] if, and only if, there is an error.
// That of a round that ctx cancels matches [context.Canceled].
func (m *Manager) Round(ctx context.Context) (round Round, err error) {
	if err = m.round(ctx, &round); err != nil {
		round.Outcome, round.Reason = Failed, err.Error()
	}
	return round, interrupt.Mark(ctx, err)
}

func (m *Manager) round(ctx context.Context, round *Round) error {
	patience := cmp.Or(m.options.Deploy.Patience, deploy.DefaultPatience)
	reading, cancel := context.WithTimeoutCause(ctx, patience, fmt.Errorf("%w: no answer for %s", store.ErrUnavailable, patience))
	defer cancel()
	status, err := deploy.ReadStatus(reading, m.store)
	switch {
	case err != nil:
		return cmp.Or(context.Cause(reading), err)
	case status.Plan != nil && status.Plan.State == deploy.Running:
		result, err := deploy.Resume(ctx, m.store, m.options.Deploy)
		if errors.Is(err, deploy.ErrLocked) || err == nil && !result.Resumed {
			round.Outcome, round.Reason = Skipped, "another deployer has been at work"
			return nil
		}
		round.Outcome, round.Plan = Resumed, &result.Plan
		return err
	case !status.Healthy():
		round.Outcome, round.Reason = Skipped, "a broker or a link is down"
		return nil
	}
	snapshot := Snapshot{Status: status, Flows: m.flows(status)}
	goal, err := m.evaluate(ctx, snapshot)
	// An evaluator or a planner that is cut short may just return what it has.
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return fmt.Errorf("the evaluator: %w", err)
	}
	round.Warning = strings.Join(goal.Warnings, "\n")
	round.Outcome, round.Hops, round.GoalHops = Kept, snapshot.Hops(status.Topology), snapshot.Hops(goal)
	if goal == status.Topology {
		return nil
	}
	result, err := itt.Solve(ctx, status.Topology, goal, itt.Options{Rules: m.options.Rules, Planner: planner.Options{TimeLimit: m.options.PlanTime}})
	switch {
	case err != nil || ctx.Err() != nil:
		return cmp.Or(err, ctx.Err())
	case result.Plan == nil:
		return fmt.Errorf("no plan leads to the evaluator's topology: %s", result.Reason)
	case result.Plan.Actions() == 0:
		return nil
	}
	deployed, err := deploy.Deploy(ctx, m.store, &itt.PlanFile{Plan: result.Plan, Current: status.Topology, Goal: goal}, m.options.Deploy)
	round.Outcome = Deployed
	if deployed.Plan.Number > 0 && (status.Plan == nil || deployed.Plan.Number != status.Plan.Number) {
		round.Plan = &deployed.Plan
	}
	return err
}

func (m *Manager) evaluate(ctx context.Context, s Snapshot) (*itt.Topology, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, m.options.PlanTime, fmt.Errorf("no answer within %s", m.options.PlanTime))
	defer cancel()
	goal, err := m.options.Evaluator(ctx, s)
	if err != nil || goal == nil || goal == s.Status.Topology {
		return s.Status.Topology, err
	}
	return (&itt.PlanFile{Current: s.Status.Topology, Goal: goal}).Respelt().Goal, nil
}
