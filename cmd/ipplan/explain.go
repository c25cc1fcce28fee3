package main

import (
	"bytes"
	"context"
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/cmd/ipplan/internal/explain"
	"github.com/ipplan/ipplan/internal/support/atomicfile"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

const (
	// The page gets a quarter of the time limit, and at most maxPageTime of it.
	maxPageTime = 10 * time.Second
	// pageGrace is how long work on the page goes on after Ctrl-C.
	pageGrace = 800 * time.Millisecond
)

type explainFlags struct {
	solveFlags
	output string
}

func newExplain() *cobra.Command {
	var flags explainFlags
	cmd := &cobra.Command{
		Use:   "explain [DOMAIN] PROBLEM -o FILE.html",
		Short: "Solve, and write a page that shows how",
		Long: `Solve, and write a page that shows how.

The page is one file that works offline. It has the plan with its causal links,
the planning graph, what pruning removed, the horizons tried, and the integer
program. Without a plan, it says why. The output and exit codes are solve's.

The last quarter of the time limit, or 10 s if that is less, is kept for the page.`,
		Example: `  ipplan explain domain.pddl problem.pddl -o report.html
  ipplan explain domain.pddl problem.pddl -o report.html --ip-only --encoding optiplan`,
		Args: taskFiles,
		RunE: flags.explain,
	}
	cmd.Flags().StringVarP(&flags.output, "output", "o", "", "the `file` to write the page to")
	flags.register(cmd)
	return cmd
}

func (f *explainFlags) explain(cmd *cobra.Command, paths []string) error {
	inputs := append([]string{f.start}, paths...)
	if err := f.checkOutput(inputs); err != nil {
		return err
	}
	history := explain.NewHistory()
	ctx, run, err := f.begin(cmd, inputs)
	if err != nil {
		return err
	}
	defer run.Close()
	task, err := f.load(ctx, run, paths)
	if err != nil {
		return err
	}
	solving, cancel := f.solvingContext(ctx)
	defer cancel()
	result, err := run.Solve(solving, task.WritePlan, func(ctx context.Context, o planner.Options) (*planner.Result, error) {
		display := o.OnProgress
		o.OnProgress = func(p planner.Progress) {
			history.Record(p)
			display(p)
		}
		return planner.Solve(ctx, task, o)
	})
	if err != nil {
		return err
	}

	writing, cancel := writingContext(ctx)
	defer cancel()
	var page bytes.Buffer
	report := explain.Run{Files: paths, Task: task, Options: f.Options, Result: result, History: history, Limits: f.Limits}
	if err := explain.Write(writing, &page, report); err != nil {
		return err
	}
	if err := atomicfile.Write(f.output, page.Bytes()); err != nil {
		return err
	}
	run.Close()
	if !f.Quiet {
		fmt.Fprintln(cmd.ErrOrStderr(), "wrote", f.output)
	}
	return run.Print(result, task.WritePlan, cli.NewReport(result))
}

func (f *explainFlags) checkOutput(inputs []string) error {
	if f.output == "" {
		return cli.Usagef("-o is needed: the file to write the page to, such as report.html")
	}
	page, _ := filepath.Abs(f.output) // without a working directory, the check below fails
	if plan, _ := filepath.Abs(f.PlanFile); f.PlanFile != "" && plan == page {
		return cli.Usagef("-o and --plan-file are the same file, %s", f.output)
	}
	return cli.CheckOutput("-o", f.output, inputs...)
}

// load reads the task, and completes the options from it.
func (f *explainFlags) load(ctx context.Context, run *cli.Run, paths []string) (*pddl.Task, error) {
	task, err := run.Load(ctx, paths...)
	if err != nil {
		return nil, err
	}
	if len(paths) == 1 { // a domain that the user did not name is an input too
		found := []string{filepath.Join(filepath.Dir(paths[0]), "domain.pddl")}
		if len(task.Operators) > 0 {
			found = append(found, task.Operators[0].Pos.File)
		}
		if err := f.checkOutput(found); err != nil {
			return nil, err
		}
	}
	return task, f.complete(ctx, run.Display, task)
}

// solvingContext ends early enough to leave the page its share of the time.
func (f *explainFlags) solvingContext(ctx context.Context) (context.Context, context.CancelFunc) {
	deadline, limited := ctx.Deadline()
	if !limited {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, deadline.Add(-min(time.Duration(f.Limits.Time)/4, maxPageTime)))
}

// writingContext has the deadline of ctx, but outlives Ctrl-C for a moment.
func writingContext(ctx context.Context) (context.Context, context.CancelFunc) {
	writing, cancel := context.WithCancel(context.WithoutCancel(ctx))
	context.AfterFunc(ctx, func() { time.AfterFunc(pageGrace, cancel) })
	if deadline, limited := ctx.Deadline(); limited {
		return context.WithDeadline(writing, deadline)
	}
	return writing, cancel
}
