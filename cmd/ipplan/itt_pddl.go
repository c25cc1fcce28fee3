package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/domains/itt"
)

type ittPDDLFlags struct {
	rules  ruleFlags
	limits cli.Limits
	output outputDir
}

func newITTPDDL() *cobra.Command {
	var flags ittPDDLFlags
	cmd := &cobra.Command{
		Use:   "pddl CURRENT GOAL -o DIR",
		Short: "Write a transformation as domain.pddl and problem.pddl",
		Long: `Write a transformation as domain.pddl and problem.pddl, for any planner.

In a broker's name, a character that PDDL lacks becomes _x and its code.
"itt validate" reads plans with such names. Costs and limits are not written.`,
		Example: `  ipplan itt pddl current.csv goal.csv -o task
  ipplan task/domain.pddl task/problem.pddl --prune each-path`,
		Args: files(2, 2),
		RunE: flags.write,
	}
	flags.output.register(cmd)
	flags.rules.registerOperations(cmd, "shift")
	flags.limits.Register(cmd)
	return cmd
}

func (f *ittPDDLFlags) write(cmd *cobra.Command, paths []string) error {
	ctx, cancel := f.limits.Begin(cmd.Context())
	defer cancel()
	rules, err := f.rules.apply(ctx, cmd, &f.limits, itt.Rules{})
	if err != nil {
		return err
	}
	task, err := loadTopologies(ctx, &f.limits, cli.NewWarnings(cmd.ErrOrStderr()), paths[0], paths[1])
	if err != nil {
		return err
	}
	texts, err := cli.Within(ctx, &f.limits, "writing the task", func(context.Context) ([2][]byte, error) {
		domain, problem, err := itt.PDDL(task.Current, task.Goal, rules)
		return [2][]byte{domain, problem}, err
	})
	if err != nil {
		return err
	}
	for i, name := range []string{"domain.pddl", "problem.pddl"} {
		path, err := f.output.write(name, texts[i], paths[0], paths[1], f.rules.domain)
		if err != nil {
			return err
		}
		fmt.Fprintln(cmd.OutOrStdout(), path)
	}
	return nil
}
