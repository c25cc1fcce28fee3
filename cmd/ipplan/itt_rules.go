package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/textfile"
	"github.com/ipplan/ipplan/pddl"
)

// ruleFlags are the flags that make up [itt.Rules].
type ruleFlags struct {
	operations    []string
	domain, costs string
	maxDegree     int
	exclusive     bool
	// costFile is what apply has read for --costs.
	costFile *itt.CostFile
}

// registerOperations adds the flags that choose the actions.
func (f *ruleFlags) registerOperations(cmd *cobra.Command, byDefault string) {
	cmd.Flags().StringSliceVar(&f.operations, "operations", nil, "a `list` of shift, move and exchange (default "+byDefault+")")
	cmd.Flags().StringVar(&f.domain, "domain", "", "take the operations from this PDDL `file`")
}

// registerLimits adds the flags for costs and constraints.
func (f *ruleFlags) registerLimits(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.costs, "costs", "", "a `file` of \"broker cost\" or \"broker broker cost\" rows, added to each action's 1")
	cli.CountVar(cmd, &f.maxDegree, "max-degree", "the most links that a broker may have at any moment; 0 is no limit")
	cmd.Flags().BoolVar(&f.exclusive, "exclusive-brokers", false, "let no two actions of a step name the same broker")
}

// apply returns rules with the changes that the given flags ask for.
func (f *ruleFlags) apply(ctx context.Context, cmd *cobra.Command, limits *cli.Limits, rules itt.Rules) (itt.Rules, error) {
	given := cmd.Flags().Changed
	if given("max-degree") {
		rules.MaxDegree = f.maxDegree
	}
	if given("exclusive-brokers") {
		rules.ExclusiveBrokers = f.exclusive
	}
	if given("operations") {
		if f.domain != "" {
			return rules, cli.Usagef("--domain replaces the operations, so it cannot go with --operations")
		}
		rules.Operations, rules.Domain = nil, nil
		for _, word := range f.operations {
			op := itt.Operation(strings.TrimSpace(word))
			if !slices.Contains([]itt.Operation{itt.Shift, itt.Move, itt.Exchange}, op) {
				return rules, cli.Usagef("--operations: there is no %q; give shift, move or exchange, with commas between", word)
			}
			rules.Operations = append(rules.Operations, op)
		}
	}
	return cli.Within(ctx, limits, "reading the rules", func(context.Context) (_ itt.Rules, err error) {
		if f.domain != "" {
			rules.Operations, rules.Domain = nil, &pddl.Source{Name: f.domain}
			if rules.Domain.Text, err = textfile.Read(f.domain); err != nil {
				return rules, cli.WithExit(cli.ExitBadInput, fmt.Errorf("%s: %w", f.domain, err))
			}
		}
		if f.costs != "" {
			if f.costFile, err = itt.LoadCostFile(f.costs); err != nil {
				return rules, err
			}
			rules.Costs = f.costFile.Costs
		}
		return rules, nil
	})
}

// checkCosts compares the file of --costs, if there is one, with the topologies.
func (f *ruleFlags) checkCosts(display *cli.Display, task *itt.PlanFile) error {
	if f.costFile == nil {
		return nil
	}
	warnings, err := f.costFile.Check(task.Current, task.Goal)
	display.Warn(warnings...)
	return err
}

// pruneFlag is --prune for a task in PDDL.
type pruneFlag struct{ prune itt.Prune }

func (f *pruneFlag) register(cmd *cobra.Command) {
	cli.ChoiceVar(cmd, &f.prune, "prune", "the candidate actions of a task from \"itt pddl\"", itt.None, itt.AllPaths, itt.EachPath, itt.Auto)
}

func (f *pruneFlag) hooks(task *pddl.Task) (grounding.Options, error) {
	return itt.Hooks(task, f.prune)
}
