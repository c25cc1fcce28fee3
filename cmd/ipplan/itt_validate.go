package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/pddl"
)

type ittValidateFlags struct {
	validateFlags
	rules ruleFlags
}

func newITTValidate() *cobra.Command {
	var flags ittValidateFlags
	cmd := &cobra.Command{
		Use:   "validate [CURRENT GOAL] PLAN",
		Short: "Check that a plan keeps a tree and reaches the goal",
		Long: `Check that every order of every step keeps a tree, and that the plan reaches the goal.

The plan may be text or JSON from "itt plan", or any planner's for the files of
"itt pddl". A JSON plan records its topologies, which then may be left out, and
its rules, which flags override. For an invalid plan, the exit code is 1.`,
		Example: `  ipplan itt validate plan.json
  ipplan itt validate current.csv goal.csv sas_plan --max-degree 6`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				return nil
			}
			return files(3, 3)(cmd, args)
		},
		RunE: flags.validate,
	}
	flags.rules.registerOperations(cmd, "those recorded, or all")
	flags.rules.registerLimits(cmd)
	flags.limits.Register(cmd)
	cli.JSONVar(cmd, &flags.json)
	return cmd
}

func (f *ittValidateFlags) validate(cmd *cobra.Command, paths []string) error {
	ctx, cancel := f.limits.Begin(cmd.Context())
	defer cancel()
	display := cli.NewWarnings(cmd.ErrOrStderr())
	file, err := loadITTPlan(ctx, &f.limits, paths[len(paths)-1])
	if err != nil {
		return err
	}
	task := file
	if len(paths) == 3 {
		if task, err = loadTopologies(ctx, &f.limits, display, paths[0], paths[1]); err != nil {
			return err
		}
		if file.Current != nil && !sameTree(file.Current, task.Current) {
			display.Warn(fmt.Sprintf("the plan was made for another topology than %s", paths[0]))
		}
	} else if file.Current == nil || file.Goal == nil {
		return cli.Usagef("%s does not record its topologies; the usage is: ipplan itt validate CURRENT GOAL PLAN", paths[0])
	}
	rules, err := f.rules.apply(ctx, cmd, &f.limits, file.Rules)
	if err != nil {
		return err
	}
	if err := f.rules.checkCosts(display, task); err != nil {
		return err
	}
	if rules.Domain != nil && rules.Costs != nil {
		display.Warn("the costs of brokers and links are ignored, since a domain of your own brings its own")
	}
	plan := itt.FromPDDL(task.Current, task.Goal, file.Plan, rules)
	cost, err := cli.Within(ctx, &f.limits, "replaying the plan", func(context.Context) (float64, error) {
		return itt.Validate(task.Current, task.Goal, plan, rules)
	})
	return f.print(cmd, display, plan, cli.Number(cost), err)
}

// sameTree reports whether the empty plan turns a into b.
func sameTree(a, b *itt.Topology) bool {
	_, err := itt.Validate(a, b, &pddl.Plan{}, itt.Rules{})
	return err == nil
}
