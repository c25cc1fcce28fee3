package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/internal/support/atomicfile"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

// Run is one use of the planner by a command: [SolveFlags.Start], then
// [Run.Load] and [Run.Solve], and last [Run.Print].
type Run struct {
	// Remark, if set, is a line that goes before the summary.
	Remark string

	Display *Display

	flags          *SolveFlags
	stdout, stderr io.Writer
	start          time.Time
	cancel         context.CancelFunc

	mu    sync.Mutex       // the planner reports from its own goroutines
	best  planner.Progress // the last event that came with a plan
	saved []byte           // the content of the plan file
}

// PlanWriter writes a plan as text. [pddl.Task.WritePlan] is one.
type PlanWriter func(w io.Writer, plan *pddl.Plan, cost float64) error

// Start checks the plan file against the input files, and starts the clock and
// the display. The context ends at the time limit. The caller must close the run.
func (f *SolveFlags) Start(cmd *cobra.Command, inputs ...string) (context.Context, *Run, error) {
	if err := f.checkPlanFile(inputs...); err != nil {
		return nil, nil, err
	}
	ctx, cancel := f.Limits.Begin(cmd.Context())
	return ctx, &Run{
		Display: NewDisplay(cmd.ErrOrStderr(), f.Options.Objective, f.Quiet),
		flags:   f, stdout: cmd.OutOrStdout(), stderr: cmd.ErrOrStderr(), start: time.Now(), cancel: cancel,
	}, nil
}

func (f *SolveFlags) checkPlanFile(inputs ...string) error {
	if f.PlanFile == "" {
		return nil
	}
	return CheckOutput("--plan-file", f.PlanFile, inputs...)
}

// Close ends the context and the display.
func (r *Run) Close() {
	r.cancel()
	r.Display.Close()
}

// Load reads the run's task.
func (r *Run) Load(ctx context.Context, paths ...string) (*pddl.Task, error) {
	task, err := Load(ctx, &r.flags.Limits, r.Display, paths...)
	if err != nil || len(paths) != 1 {
		return task, err
	}
	found := []string{filepath.Join(filepath.Dir(paths[0]), "domain.pddl")}
	if len(task.Operators) > 0 {
		found = append(found, task.Operators[0].Pos.File)
	}
	return task, r.flags.checkPlanFile(found...) // a domain that the user did not name is an input too
}

// stopGrace is how long the planner may take to stop. After that, the best
// plan that it reported is the answer, so that one comes within a second.
const stopGrace = 800 * time.Millisecond

// Solve calls solve with the options of the flags, and keeps the display and the
// plan file up to date. The result's times count from the start of the run.
func (r *Run) Solve(ctx context.Context, write PlanWriter,
	solve func(context.Context, planner.Options) (*planner.Result, error),
) (*planner.Result, error) {
	reading := time.Since(r.start)
	options := r.flags.Options
	options.TimeLimit, options.MemoryLimit = time.Duration(r.flags.Limits.Time), int64(r.flags.Limits.Memory)
	options.OnProgress = func(p planner.Progress) {
		r.record(write, p)
		r.Display.Update(p)
	}
	result, err := await(ctx, stopGrace, func(ctx context.Context) (*planner.Result, error) { return solve(ctx, options) })
	if errors.Is(err, errAbandoned) {
		result = r.bestSoFar(stopFor(ctx.Err()))
	} else if err != nil {
		return nil, err
	}
	r.record(write, planner.Progress{Plan: result.Plan, Cost: result.Cost, Improved: true})
	r.Display.Warn(result.Warnings...)

	result.Warnings = r.Display.Warnings()
	result.Elapsed = time.Since(r.start)
	result.Phases = slices.Insert(result.Phases, 0, planner.Phase{Name: "parsing", Duration: reading})
	for i := range result.Improvements {
		result.Improvements[i].Elapsed += reading
	}
	for i := range result.Bounds {
		result.Bounds[i].Elapsed += reading
	}
	return result, nil
}

// record keeps an event's plan, and writes a new one to the plan file.
func (r *Run) record(write PlanWriter, p planner.Progress) {
	if p.Plan == nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.best = p
	if !p.Improved || r.flags.PlanFile == "" {
		return
	}
	var text bytes.Buffer
	err := write(&text, p.Plan, p.Cost)
	if err == nil && !bytes.Equal(text.Bytes(), r.saved) {
		err = atomicfile.Write(r.flags.PlanFile, text.Bytes())
	}
	if err != nil {
		r.Display.Warn(err.Error())
		return
	}
	r.saved = text.Bytes()
}

func (r *Run) bestSoFar(stop planner.Stop) *planner.Result {
	r.mu.Lock()
	defer r.mu.Unlock()
	p := r.best
	result := &planner.Result{
		Status: planner.Feasible, Stop: stop, Objective: r.flags.Options.Objective,
		Plan: p.Plan, Cost: p.Cost, StepsBound: p.StepsBound, CostBound: p.CostBound,
	}
	if p.Plan == nil {
		result.Status, result.Reason = planner.Unknown, stopWords[stop]
	}
	return result
}

// Print closes the run and prints the result: with --json the report, which is
// [NewReport]'s or embeds it, and otherwise the plan. It returns the command's error.
func (r *Run) Print(result *planner.Result, write PlanWriter, report any) error {
	r.Close()
	var err error
	switch {
	case r.flags.JSON:
		err = WriteJSON(r.stdout, report)
	case result.Plan != nil:
		err = write(r.stdout, result.Plan, result.Cost)
	}
	if err != nil {
		return fmt.Errorf("writing the result: %w", err)
	}
	if result.Search != nil && !r.flags.Quiet {
		fmt.Fprintln(r.stderr, "search:", DescribeSearch(result.Search))
	}
	if r.Remark != "" && !r.flags.Quiet {
		fmt.Fprintln(r.stderr, r.Remark)
	}
	if result.Plan == nil || !r.flags.Quiet {
		fmt.Fprintln(r.stderr, summary(result))
	}
	return ExitForResult(result).Err()
}
