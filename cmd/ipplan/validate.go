package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/internal/support/rational"
	"github.com/ipplan/ipplan/pddl"
)

type validateFlags struct {
	limits cli.Limits
	json   bool
}

// validateReport is the JSON of validate.
type validateReport struct {
	Version   int          `json:"version"`
	Valid     bool         `json:"valid"`
	ExitCode  cli.Exit     `json:"exit_code"`
	Reason    string       `json:"reason,omitempty"`
	StepCount int          `json:"step_count"`
	Actions   int          `json:"actions"`
	Cost      *json.Number `json:"cost"` // exact, where a float64 might not be
	Warnings  []string     `json:"warnings"`
}

func newValidate() *cobra.Command {
	var flags validateFlags
	cmd := &cobra.Command{
		Use:   "validate [DOMAIN] PROBLEM PLAN",
		Short: "Check a plan against a task",
		Long: `Check a plan against a task, by replaying it.

The plan may be ipplan's, Fast Downward's, timestamped as in "0: (a b) [1]", or
listed as in FF's "step 0: A B". It may be all that such a planner printed.
For an invalid plan, it names the action and the condition that failed, with
the values on both sides of a comparison, and the exit code is 1.`,
		Example: `  ipplan validate domain.pddl problem.pddl sas_plan
  ipplan validate domain.pddl problem.pddl best.plan --json`,
		Args: files(2, 3),
		RunE: flags.validate,
	}
	flags.limits.Register(cmd)
	cli.JSONVar(cmd, &flags.json)
	return cmd
}

func (f *validateFlags) validate(cmd *cobra.Command, paths []string) error {
	ctx, cancel := f.limits.Begin(cmd.Context())
	defer cancel()
	display := cli.NewWarnings(cmd.ErrOrStderr())
	last := len(paths) - 1
	task, err := cli.Load(ctx, &f.limits, display, paths[:last]...)
	if err != nil {
		return err
	}
	plan, err := cli.LoadPlan(ctx, &f.limits, display, paths[last])
	if err != nil {
		return err
	}
	cost, err := cli.Within(ctx, &f.limits, "replaying the plan", func(ctx context.Context) (*big.Rat, error) {
		return task.ValidateExactly(ctx, plan)
	})
	return f.print(cmd, display, plan, decimal(cost), err)
}

// decimal spells a cost, which is nil for an invalid plan.
func decimal(cost *big.Rat) string {
	if cost == nil {
		return ""
	}
	return rational.Decimal(cost)
}

// print shows the outcome of a replay, and returns the command's error.
func (f *validateFlags) print(cmd *cobra.Command, display *cli.Display, plan *pddl.Plan, cost string, err error) error {
	report := validateReport{
		Version: cli.JSONVersion, StepCount: len(plan.Steps), Actions: plan.Actions(), Warnings: display.Warnings(),
	}
	var text string
	if fault, invalid := errors.AsType[*pddl.PlanError](err); invalid {
		report.ExitCode, report.Reason = cli.ExitInvalidPlan, fault.Error()
		text = "invalid: " + report.Reason
	} else if err != nil {
		return err
	} else {
		report.Valid, report.Cost = true, new(json.Number(cost))
		text = fmt.Sprintf("valid: %s, %s, cost %s", cli.Count(report.StepCount, "step"), cli.Count(report.Actions, "action"), cost)
	}
	if f.json {
		err = cli.WriteJSON(cmd.OutOrStdout(), report)
	} else {
		_, err = fmt.Fprintln(cmd.OutOrStdout(), text)
	}
	return cmp.Or(err, report.ExitCode.Err())
}
