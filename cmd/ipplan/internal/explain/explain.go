// Package explain writes the page of "ipplan explain": how a plan works, and
// how the planner came by it, as one HTML file that needs no network.
//
// [Write] takes a finished run, and looks at its task again: it replays the
// plan for its causal links, grows the planning graph, and builds the integer
// program with names. Each part becomes a small struct of text, which the
// templates in page/ lay out. A part that a limit cuts short is replaced by a
// note that says so, and long lists are cut to a sample and a count.
package explain

import (
	"context"
	"errors"
	"io"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// Run is a finished run of the planner.
type Run struct {
	Files   []string
	Task    *pddl.Task
	Options planner.Options
	Result  *planner.Result
	History *History
	// Limits hold for the work on the page too.
	Limits cli.Limits
}

// page is all that the templates see.
type page struct {
	Summary  summary
	Plan     *timeline // nil without a plan
	Progress progress

	Grounding part[*groundTask]
	Graph     part[*planningGraph]
	Pruning   part[*pruning]
	Replay    part[[]horizon]
	Program   part[*program]
}

// part is a piece of the page, or the reason why it is missing.
type part[T any] struct {
	Value   T
	Missing string
}

// Write writes the page of a run. If ctx ends or memory runs out first, it
// writes the parts that are ready.
func Write(ctx context.Context, w io.Writer, run Run) error {
	p, err := build(ctx, run)
	if err != nil {
		return err
	}
	p.Summary = newSummary(run)
	return p.render(w)
}

func build(ctx context.Context, run Run) (*page, error) {
	p := &page{Progress: newProgress(run)}
	s := &stages{limits: &run.Limits}
	plan := run.Result.Plan
	if plan != nil {
		p.Plan = bareTimeline(plan)
	}

	grounded := stage(ctx, s, "grounding the task for this page", func(ctx context.Context) (indexed, error) { return index(ctx, run) })
	task, withNumbers := grounded.Value.logic, grounded.Value.numeric
	if task == nil || task.Unsolvable != "" || withNumbers != nil && withNumbers.Unsolvable != "" {
		why := grounded.Missing
		if task != nil {
			why = "Grounding alone shows that the goal is out of reach, so there is nothing to build this from."
		}
		p.Grounding.Missing, p.Graph.Missing, p.Pruning.Missing, p.Replay.Missing, p.Program.Missing = why, why, why, why, why
		if plan != nil {
			p.Plan.Missing = why
		}
		return p, s.err
	}
	p.Grounding.Value = describeGrounding(task)

	if plan != nil {
		traced := stage(ctx, s, "replaying the plan", func(ctx context.Context) (*timeline, error) { return newTimeline(ctx, grounded.Value, plan) })
		p.Plan.Missing = traced.Missing
		if traced.Value != nil {
			p.Plan = traced.Value
		}
	}
	if withNumbers != nil {
		p.Graph.Missing, p.Pruning.Missing = needsClassical("the planning graph"), needsClassical("pruning by steps")
		p.Replay.Missing = needsClassical("this loop")
		if !withNumbers.Linear {
			p.Program.Missing = "Left out: the task is not linear."
			return p, s.err
		}
		p.Program = stage(ctx, s, "building the integer program", func(ctx context.Context) (*program, error) {
			return newNumericProgram(ctx, task.Task, run.Options.Encoding, horizonOf(run, nil))
		})
		return p, s.err
	}
	p.Graph = stage(ctx, s, "growing the planning graph", func(ctx context.Context) (*planningGraph, error) { return growGraph(ctx, task) })
	steps := horizonOf(run, p.Graph.Value)
	p.Pruning.Missing = p.Graph.Missing
	if p.Graph.Value != nil {
		g := p.Graph.Value.graph
		p.Pruning = stage(ctx, s, "pruning the planning graph", func(ctx context.Context) (*pruning, error) { return prune(ctx, g, steps) })
	}
	p.Program = stage(ctx, s, "building the integer program", func(ctx context.Context) (*program, error) {
		return newProgram(ctx, task.Task, run.Options.Encoding, steps)
	})
	p.Replay = stage(ctx, s, "solving one horizon after another", func(ctx context.Context) ([]horizon, error) {
		return replayHorizons(ctx, task, run.Options.Encoding, steps)
	})
	return p, s.err
}

// indexed is a ground task. Its numeric side is nil if it is classical.
type indexed struct {
	logic   *ground.Task
	numeric *numeric.Task
}

func index(ctx context.Context, run Run) (indexed, error) {
	options := run.Options.Grounding
	options.Numeric = true
	task, err := grounding.Ground(ctx, run.Task, options)
	if err != nil {
		return indexed{}, err
	}
	if task.Numbers == nil || task.Unsolvable != "" {
		return indexed{logic: ground.Index(task)}, nil
	}
	t, err := numeric.Index(ctx, task)
	if err != nil {
		return indexed{}, err
	}
	return indexed{t.Logic, t}, nil
}

// steps finds the actions of a plan, less those that the task lacks.
func (t indexed) steps(plan *pddl.Plan) [][]int {
	if t.numeric != nil {
		return t.numeric.Steps(plan)
	}
	return t.logic.Steps(plan)
}

// horizonOf chooses the horizon to show: the plan's, or else the first that might have a plan.
func horizonOf(run Run, g *planningGraph) int {
	if plan := run.Result.Plan; plan != nil {
		return len(plan.Steps)
	}
	steps := max(run.Result.StepsBound, 1)
	if g != nil {
		steps = max(steps, g.Last)
	}
	return steps
}

// stages runs the pieces of work, and keeps the failures that no limit explains.
type stages struct {
	limits *cli.Limits
	err    error
}

func stage[T any](ctx context.Context, s *stages, doing string, work func(context.Context) (T, error)) part[T] {
	value, err := cli.Within(ctx, s.limits, doing, func(ctx context.Context) (value T, err error) {
		if ctx.Err() == nil {
			value, err = work(ctx)
		}
		return value, errors.Join(err, ctx.Err()) // what is built from half a graph would mislead
	})
	switch code := cli.ExitFor(err); {
	case err == nil:
		return part[T]{Value: value}
	case errors.Is(err, optiplan.ErrTooLarge):
		return part[T]{Missing: "Left out: the integer program is too large to build with names."}
	case errors.Is(err, optiplan.ErrNoModel):
	case code != cli.ExitOutOfTime && code != cli.ExitOutOfMemory:
		s.err = errors.Join(s.err, err)
	}
	return part[T]{Missing: "Left out: " + err.Error() + "."}
}
