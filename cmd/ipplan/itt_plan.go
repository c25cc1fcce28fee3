package main

import (
	"context"
	"encoding/json"
	"io"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/pddl"
	"github.com/ipplan/ipplan/planner"
)

type ittPlanFlags struct {
	cli.SolveFlags
	rules          ruleFlags
	drawings       drawingFlags
	prune          itt.Prune
	planner, start string
}

// ittReport is the JSON of itt plan: that of solve, with the keys of an [itt.PlanFile].
type ittReport struct {
	Format        string `json:"format"`
	FormatVersion int    `json:"format_version"`
	cli.Report
	Bottleneck *itt.Bottleneck `json:"bottleneck,omitempty"`
	Rules      json.RawMessage `json:"rules"`
	Current    json.RawMessage `json:"current"`
	Goal       json.RawMessage `json:"goal"`
}

func newITTPlan() *cobra.Command {
	var flags ittPlanFlags
	cmd := &cobra.Command{
		Use:   "plan CURRENT GOAL",
		Short: "Plan the transformation of one topology into another",
		Long: `Plan the transformation of one topology into another.

The actions of a step may run in any order, and the topology is a tree after
each. The time limit, Ctrl-C or SIGTERM ends the run with the best plan so far.
A --plan-file whose name ends in .json also records the topologies and the rules.

The exit codes are those of "ipplan solve".`,
		Example: `  ipplan itt plan current.csv goal.csv
  ipplan itt plan current.dot goal.dot --first --plan-file plan.json
  ipplan itt plan current.csv goal.csv --report plan.html --dot plan.dot
  ipplan itt plan current.csv goal.csv --max-degree 6 --exclusive-brokers --costs costs.csv
  ipplan itt plan current.csv goal.csv --ip-only --prune each-path --encoding optiplan`,
		Args: files(2, 2),
		RunE: flags.plan,
	}
	flags.Register(cmd)
	cli.ChoiceVar(cmd, &flags.prune, "prune", "the candidate actions; auto starts narrow and widens", itt.Auto, itt.None, itt.AllPaths, itt.EachPath)
	flags.rules.registerOperations(cmd, "shift")
	flags.rules.registerLimits(cmd)
	cli.ChoiceVar(cmd, &flags.planner, "planner", "ours, or the paper's baseline of best-first search", "ip", "bfs")
	cmd.Flags().StringVar(&flags.start, "improve", "", "improve, or prove optimal, the plan in this `file`")
	flags.drawings.register(cmd)
	return cmd
}

func (f *ittPlanFlags) plan(cmd *cobra.Command, paths []string) error {
	inputs := []string{paths[0], paths[1], f.start, f.rules.costs, f.rules.domain}
	if err := f.drawings.check(f.PlanFile, inputs...); err != nil {
		return err
	}
	ctx, run, err := f.Start(cmd, inputs...)
	if err != nil {
		return err
	}
	defer run.Close()
	rules, err := f.rules.apply(ctx, cmd, &f.Limits, itt.Rules{})
	if err != nil {
		return err
	}
	task, err := loadTopologies(ctx, &f.Limits, run.Display, paths[0], paths[1])
	if err != nil {
		return err
	}
	if err := f.rules.checkCosts(run.Display, task); err != nil {
		return err
	}
	task = task.Respelt()
	task.Rules = rules
	if rules.Domain == nil && len(rules.Operations) == 0 {
		task.Rules.Operations = []itt.Operation{itt.Shift}
	}
	if f.start != "" {
		start, err := loadITTPlan(ctx, &f.Limits, f.start)
		if err != nil {
			return err
		}
		f.Options.Start = itt.FromPDDL(task.Current, task.Goal, start.Plan, task.Rules)
	}

	with := func(plan *pddl.Plan, cost float64) *itt.PlanFile {
		return &itt.PlanFile{Plan: plan, Cost: cost, Current: task.Current, Goal: task.Goal, Rules: task.Rules}
	}
	asText := func(w io.Writer, plan *pddl.Plan, cost float64) error { return with(plan, cost).WriteText(w) }
	save := asText
	if strings.EqualFold(filepath.Ext(f.PlanFile), ".json") {
		save = func(w io.Writer, plan *pddl.Plan, cost float64) error { return cli.WriteJSON(w, with(plan, cost)) }
	}
	solve := itt.Solve
	if f.planner == "bfs" {
		solve = itt.BestFirst
	}
	var told atomic.Pointer[itt.Bottleneck] // a solve that is given up may go on
	result, err := run.Solve(ctx, save, func(ctx context.Context, o planner.Options) (*planner.Result, error) {
		return solve(ctx, task.Current, task.Goal, itt.Options{
			Rules: task.Rules, Prune: f.prune, Planner: o, OnBottleneck: func(b itt.Bottleneck) { told.Store(&b) },
		})
	})
	if err != nil {
		return err
	}
	bottleneck := told.Load()
	if bottleneck != nil && result.Objective == planner.Steps {
		run.Remark = bottleneck.String()
	}
	if err := f.drawings.write(ctx, with(result.Plan, result.Cost), result); err != nil {
		run.Display.Warn(err.Error()) // as for --plan-file: a full disk must not cost the user the plan
		result.Warnings = run.Display.Warnings()
	}
	var report ittReport
	if f.JSON {
		if report, err = newITTReport(result, with(nil, 0)); err != nil {
			return err
		}
	}
	report.Bottleneck = bottleneck
	return run.Print(result, asText, report)
}

// newITTReport adds the keys of a file without a plan to those of solve, and quotes the names in the steps.
func newITTReport(result *planner.Result, file *itt.PlanFile) (ittReport, error) {
	var report ittReport
	data, err := file.MarshalJSON()
	if err == nil {
		err = json.Unmarshal(data, &report)
	}
	report.Report = cli.NewReport(result)
	for t, step := range report.Steps {
		for i := range step {
			step[i] = itt.FormatAction(result.Plan.Steps[t][i])
		}
	}
	return report, err
}

func loadITTPlan(ctx context.Context, limits *cli.Limits, path string) (*itt.PlanFile, error) {
	return cli.Within(ctx, limits, "reading the plan", func(context.Context) (*itt.PlanFile, error) { return itt.LoadPlan(path) })
}
