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

func (r *groundReport) writeText(out io.Writer) error {
	w := bufio.NewWriter(out)
	if r.List == nil {
		fmt.Fprintf(w, "facts         %d\nactions       %d\nrules         %d\nmutex groups  %d\n",
			r.Facts, r.Actions, r.Rules, r.MutexGroups)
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
