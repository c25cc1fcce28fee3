package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/planner"
)

func newWorkers() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "workers",
		Short: "List the methods that find plans and prove bounds",
		Long: `List the methods that find plans and prove bounds.

A worker's kind is ip if HiGHS computes its plans, its bounds or its heuristic,
sat if clause learning does, and search otherwise. --workers and --without take
both names and kinds. Those that begin with itt- serve "ipplan itt plan" alone.
Those marked [numeric] take tasks that keep numbers after simplification.`,
		Example: `  ipplan workers
  ipplan domain.pddl problem.pddl --without ip
  ipplan domain.pddl problem.pddl --workers greedy,horizon-sat`,
		Args: files(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error { return listWorkers(cmd.OutOrStdout(), asJSON) },
	}
	cli.JSONVar(cmd, &asJSON)
	return cmd
}

// workerRow is a worker as the command lists it.
type workerRow struct {
	planner.Worker
	Numeric bool `json:"numeric"`
}

func listWorkers(w io.Writer, asJSON bool) error {
	var rows []workerRow
	for _, worker := range cli.Workers() {
		same := func(other planner.Worker) bool { return other.Name == worker.Name }
		rows = append(rows, workerRow{worker, slices.ContainsFunc(planner.NumericWorkers(), same)})
	}
	if asJSON {
		return cli.WriteJSON(w, struct {
			Version int         `json:"version"`
			Workers []workerRow `json:"workers"`
		}{cli.JSONVersion, rows})
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "NAME\tKIND\tSUMMARY")
	for _, row := range rows {
		if row.Numeric {
			row.Summary += " [numeric]"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", row.Name, row.Kind, row.Summary)
	}
	return table.Flush()
}

// dropITTWorkers takes the workers that fit no PDDL task out of a choice, so that one list serves every command.
func dropITTWorkers(o *planner.Options) (warnings []string, _ error) {
	isITT := func(name string) bool {
		return slices.ContainsFunc(itt.Workers(), func(w planner.Worker) bool { return w.Name == name })
	}
	for _, name := range o.Workers {
		if isITT(name) {
			warnings = append(warnings, fmt.Sprintf(`%s works only in "ipplan itt plan"`, name))
		}
	}
	o.Workers, o.Without = slices.DeleteFunc(o.Workers, isITT), slices.DeleteFunc(o.Without, isITT)
	if len(warnings) > 0 && len(o.Workers) == 0 {
		return nil, cli.WithExit(cli.ExitExhausted, errors.New("no chosen worker fits this task: "+warnings[0]))
	}
	return warnings, nil
}
