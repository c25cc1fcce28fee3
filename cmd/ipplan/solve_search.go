package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/planner"
	"github.com/ipplan/ipplan/search"
)

// registerSearch adds the flags for a textbook search.
func registerSearch(cmd *cobra.Command, o *planner.Options) {
	var algorithms, heuristics []string
	for _, a := range search.Algorithms() {
		algorithms = append(algorithms, a.Name)
	}
	for _, h := range search.Heuristics() {
		heuristics = append(heuristics, h.Name)
	}
	cli.OptionalChoiceVar(cmd, &o.Search, "search", "run this algorithm alone, for a low cost, and report its counts", algorithms...)
	cli.OptionalChoiceVar(cmd, &o.Heuristic, "heuristic", "the heuristic of --search; lmcut for astar and hff for the others unless given", heuristics...)
	cmd.Flags().Float64Var(&o.Weight, "weight", 0, fmt.Sprintf("the weight `w` of the heuristic in --search wastar; %d unless given", search.DefaultWeight))
}

// settleSearch gives a textbook search its objective.
func settleSearch(cmd *cobra.Command, o *planner.Options) (warnings []string, _ error) {
	if cmd.Flags().Changed("weight") && !(o.Weight > 0) {
		return nil, cli.Usagef("--weight must be a positive number, not %v", o.Weight)
	}
	if o.Search == "" {
		return nil, nil
	}
	if cmd.Flags().Changed("objective") && o.Objective != planner.Cost {
		warnings = append(warnings, "--search takes one action at a time, so the objective is cost and not "+string(o.Objective))
	}
	o.Objective = planner.Cost
	return warnings, nil
}
