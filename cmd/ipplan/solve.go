package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

type solveFlags struct {
	cli.SolveFlags
	start string
	prune pruneFlag
}

func newSolve() *cobra.Command {
	var flags solveFlags
	cmd := &cobra.Command{
		Use:   "solve [DOMAIN] PROBLEM",
		Short: "Find a plan, improve it and prove it optimal",
		Long: `Find a plan, improve it and prove it optimal.

The plan goes to standard output, and progress to standard error. The time
limit, Ctrl-C or SIGTERM ends the run with the best plan so far. A lone
PROBLEM takes the domain.pddl beside it.

Exit codes: 0 a plan; 11 unsolvable; 12 no plan, and nothing left to try; 22 out
of memory; 23 out of time; 31 bad input; 32 internal error; 34 unsupported
feature; 36 bad flags.`,
		Example: `  ipplan solve domain.pddl problem.pddl
  ipplan solve domain.pddl problem.pddl --first --quiet
  ipplan solve domain.pddl problem.pddl --objective cost --time-limit 5m --json
  ipplan solve domain.pddl problem.pddl --improve sas_plan --plan-file better.plan
  ipplan solve domain.pddl problem.pddl --search astar --heuristic hmax
  ipplan solve domain.pddl problem.pddl --without ip`,
		Args: taskFiles,
		RunE: flags.solve,
	}
	flags.register(cmd)
	return cmd
}

func (f *solveFlags) register(cmd *cobra.Command) {
	f.Register(cmd)
	cmd.Flags().StringVar(&f.start, "improve", "", "improve, or prove optimal, the plan in this `file`")
	f.prune.register(cmd)
	registerSearch(cmd, &f.Options)
}

// begin settles what the flags mean together, and starts the run.
func (f *solveFlags) begin(cmd *cobra.Command, inputs []string) (context.Context, *cli.Run, error) {
	searchWarnings, err := settleSearch(cmd, &f.Options)
	if err != nil {
		return nil, nil, err
	}
	workerWarnings, err := dropITTWorkers(&f.Options)
	if err != nil {
		return nil, nil, err
	}
	if err := f.Options.Check(); err != nil {
		return nil, nil, err
	}
	ctx, run, err := f.Start(cmd, inputs...)
	if err == nil {
		run.Display.Warn(slices.Concat(searchWarnings, workerWarnings)...)
	}
	return ctx, run, err
}

// complete gives the options the task's hooks, and the plan to improve.
func (f *solveFlags) complete(ctx context.Context, display *cli.Display, task *pddl.Task) (err error) {
	if f.Options.Grounding, err = f.prune.hooks(task); err == nil && f.start != "" {
		f.Options.Start, err = cli.LoadPlan(ctx, &f.Limits, display, f.start)
	}
	return err
}

func (f *solveFlags) solve(cmd *cobra.Command, paths []string) error {
	ctx, run, err := f.begin(cmd, append([]string{f.start}, paths...))
	if err != nil {
		return err
	}
	defer run.Close()
	task, err := run.Load(ctx, paths...)
	if err != nil {
		return err
	}
	if err := f.complete(ctx, run.Display, task); err != nil {
		return err
	}
	result, err := run.Solve(ctx, task.WritePlan, func(ctx context.Context, o planner.Options) (*planner.Result, error) {
		return planner.Solve(ctx, task, o)
	})
	if err != nil {
		return err
	}
	return run.Print(result, task.WritePlan, cli.NewReport(result))
}
