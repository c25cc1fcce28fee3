package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/numeric"
)

type groundFlags struct {
	limits     cli.Limits
	prune      pruneFlag
	list, json bool
}

// groundReport is the JSON of ground.
type groundReport struct {
	Version     int      `json:"version"`
	ExitCode    cli.Exit `json:"exit_code"`
	Facts       int      `json:"facts"`
	Actions     int      `json:"actions"`
	Rules       int      `json:"rules"`
	MutexGroups int      `json:"mutex_groups"`
	Fluents     int      `json:"fluents"`
	Comparisons int      `json:"comparisons"`
	Unsolvable  bool     `json:"unsolvable"`
	Reason      string   `json:"reason,omitempty"`
	Seconds     float64  `json:"seconds"`
	Warnings    []string `json:"warnings"`
	List        []string `json:"list,omitzero"`
}

func newGround() *cobra.Command {
	var flags groundFlags
	cmd := &cobra.Command{
		Use:   "ground [DOMAIN] PROBLEM",
		Short: "Count or list a task's ground actions",
		Long: `Count or list a task's ground actions.

Only what is reachable from the initial state and relevant to the goal counts.
A task that keeps numbers after simplification also has fluents and comparisons.
If grounding alone shows that there is no plan, it says why.`,
		Example: `  ipplan ground domain.pddl problem.pddl
  ipplan ground domain.pddl problem.pddl --list | grep -c '^(drive '`,
		Args: taskFiles,
		RunE: flags.ground,
	}
	cmd.Flags().BoolVar(&flags.list, "list", false, "print the actions, one a line")
	flags.prune.register(cmd)
	flags.limits.Register(cmd)
	cli.JSONVar(cmd, &flags.json)
	return cmd
}

func (f *groundFlags) ground(cmd *cobra.Command, paths []string) error {
	start := time.Now()
	ctx, cancel := f.limits.Begin(cmd.Context())
	defer cancel()
	display := cli.NewWarnings(cmd.ErrOrStderr())
	task, err := groundTask(ctx, &f.limits, &f.prune, display, paths)
	if err == nil && task.Numbers != nil && task.Unsolvable == "" {
		task, err = cli.Within(ctx, &f.limits, "grounding", func(ctx context.Context) (*grounding.Task, error) { return withinRanges(ctx, task) })
	}
	if err != nil {
		return err
	}
	if task.Unsolvable != "" {
		fmt.Fprintln(cmd.ErrOrStderr(), "unsolvable:", task.Unsolvable)
	}

	report := groundReport{
		Version: cli.JSONVersion,
		Facts:   len(task.Facts), Actions: len(task.Actions), Rules: len(task.Rules), MutexGroups: len(task.Groups),
		Unsolvable: task.Unsolvable != "", Reason: task.Unsolvable,
		Seconds: cli.Seconds(time.Since(start)), Warnings: display.Warnings(),
	}
	if n := task.Numbers; n != nil {
		report.Fluents, report.Comparisons = len(n.Fluents), len(n.Comparisons)
	}
	if f.list {
		report.List = make([]string, len(task.Actions))
		for i := range report.List {
			report.List[i] = task.ActionName(i)
		}
	}
	if f.json {
		return cli.WriteJSON(cmd.OutOrStdout(), report)
	}
	return report.writeText(cmd.OutOrStdout())
}

// withinRanges returns a numeric task as a solve starts from it: without what the ranges of its fluents rule out.
func withinRanges(ctx context.Context, task *grounding.Task) (*grounding.Task, error) {
	indexed, err := numeric.Index(ctx, task)
	if err != nil {
		return nil, err
	}
	kept := *indexed.Logic.Task
	kept.Unsolvable = indexed.Unsolvable
	return &kept, nil
}

func (r *groundReport) writeText(out io.Writer) error {
	w := bufio.NewWriter(out)
	if r.List == nil {
		fmt.Fprintf(w, "facts         %d\nactions       %d\nrules         %d\nmutex groups  %d\n",
			r.Facts, r.Actions, r.Rules, r.MutexGroups)
	}
	if r.List == nil && r.Fluents > 0 {
		fmt.Fprintf(w, "fluents       %d\ncomparisons   %d\n", r.Fluents, r.Comparisons)
	}
	for _, name := range r.List {
		fmt.Fprintln(w, name)
	}
	return w.Flush()
}

// groundTask reads and grounds a task within the limits, and shows its warnings.
func groundTask(ctx context.Context, limits *cli.Limits, prune *pruneFlag, display *cli.Display, paths []string) (*grounding.Task, error) {
	lifted, err := cli.Load(ctx, limits, display, paths...)
	if err != nil {
		return nil, err
	}
	hooks, err := prune.hooks(lifted)
	if err != nil {
		return nil, err
	}
	hooks.Numeric = true
	task, err := cli.Within(ctx, limits, "grounding", func(ctx context.Context) (*grounding.Task, error) {
		return grounding.Ground(ctx, lifted, hooks)
	})
	if err != nil {
		return nil, err
	}
	display.Warn(task.Warnings...)
	return task, nil
}
