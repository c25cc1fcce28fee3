package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/portfolio/board"
	"github.com/ipplan/ipplan/internal/support/memory"
)

// resultOf says what is known at the end of a run, or returns its cause if that was a failure.
func resultOf(record board.Record, cause error, pruned bool, o *Options) (*Result, error) {
	best := record.Best
	if errors.Is(cause, board.ErrExhausted) && record.Reason == "" && record.Obstacle != nil && (best == nil || tooLarge(record.Obstacle)) {
		cause = record.Obstacle
	}
	stop, reason := stopOf(cause, o)
	if stop == "" {
		return nil, cause
	}
	r := &Result{
		Stop: stop, Objective: o.Objective, StepsBound: record.StepsBound, CostBound: record.CostBound,
		Warnings: record.Warnings, Elapsed: record.Elapsed,
	}
	switch {
	case record.Unsolvable:
		r.Status, r.Reason = Unsolvable, record.Reason
	case best == nil:
		r.Status, r.Reason = Unknown, cmp.Or(record.Reason, reason)
	case !record.Proven:
		r.Status = Feasible
	case pruned && (best.Cost > 0 || best.Steps > 0):
		r.Status, r.Stop = OptimalPruned, Finished
	default:
		r.Status, r.Stop = Optimal, Finished
	}
	for _, i := range record.Improvements {
		r.Plan, r.Cost = best.Text, i.Cost
		r.Improvements = append(r.Improvements, Improvement{
			Elapsed: i.Elapsed, Source: sourceOf(i.Author), Steps: i.Steps, Actions: i.Actions, Cost: i.Cost,
			Worker: i.Author.Name, Kind: kindOf(i.Author),
		})
	}
	for _, rise := range record.Rises {
		r.Bounds = append(r.Bounds, Bound{rise.Elapsed, rise.Author.Name, kindOf(rise.Author), rise.StepsBound, rise.CostBound})
	}
	for _, phase := range record.Phases {
		r.Phases = append(r.Phases, Phase(phase))
	}
	return r, nil
}

func tooLarge(err error) bool {
	return errors.Is(err, memory.ErrLimit) || errors.Is(err, grounding.ErrTooLarge)
}

// stopOf names the cause of the end, and what it means if there is no plan. It returns "" for a failure.
func stopOf(cause error, o *Options) (Stop, string) {
	exhausted := errors.Is(cause, board.ErrExhausted)
	switch {
	case errors.Is(cause, board.ErrAnswered):
		return Finished, ""
	case exhausted && o.MaxHorizon > 0:
		return Exhausted, fmt.Sprintf("no plan was found within the greatest horizon, %d", o.MaxHorizon)
	case exhausted && len(o.Workers)+len(o.Without) > 0:
		return Exhausted, "the chosen workers found no plan, and have nothing left to try"
	case exhausted:
		return Exhausted, "no plan was found, and nothing is left to try"
	case errors.Is(cause, context.DeadlineExceeded):
		return OutOfTime, "the time ran out before a plan was found"
	case tooLarge(cause):
		return OutOfMemory, cause.Error()
	case errors.Is(cause, context.Canceled):
		return Interrupted, "the run was interrupted before a plan was found"
	}
	return "", ""
}

func progressOf(e board.Event) Progress {
	p := Progress{
		Elapsed: e.Elapsed, Message: e.Message, Warning: e.Warning, Horizon: e.Horizon,
		Plan: e.Plan, Improved: e.Improved, Cost: e.Cost, StepsBound: e.StepsBound, CostBound: e.CostBound,
		Worker: e.Author.Name, Kind: kindOf(e.Author),
	}
	if e.Improved {
		p.Source = sourceOf(e.Author)
	}
	return p
}

func sourceOf(by board.Author) Source {
	switch by.Kind {
	case board.Start:
		return FromStart
	case board.Search:
		return FromSearch
	}
	return FromIP
}

func kindOf(by board.Author) Kind {
	if by.Kind == board.Start {
		return ""
	}
	return Kind(by.Kind)
}
