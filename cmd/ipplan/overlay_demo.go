package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/internal/support/atomicfile"
	"github.com/ipplan/ipplan/overlay/demo"
)

type overlayDemoFlags struct {
	options            demo.Options
	store              storeFlags
	report             string
	noBFS, json, quiet bool
}

func newOverlayDemo() *cobra.Command {
	flags := overlayDemoFlags{options: demo.Paper()}
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Rewire an overlay under traffic, in one process, and measure it",
		Long: `Rewire an overlay under traffic, in one process, and measure it.

Brokers and clients talk over loopback TCP, under the paper's workload. Our plan
runs first, and then that of best-first search. Each delivery is checked against
a list of who should get what; if one is wrong, the exit code is 1.
Without --zookeeper, the store is in memory.`,
		Example: `  ipplan overlay demo --brokers 60 --subscribers 1000 --report demo.html
  ipplan overlay demo --rate 50 --churn 20 --json`,
		Args: nothing,
		RunE: flags.demo,
	}
	o, set := &flags.options, cmd.Flags()
	set.SortFlags = false
	cli.CountVar(cmd, &o.Brokers, "brokers", "the number of brokers")
	cli.CountVar(cmd, &o.Subscribers, "subscribers", "subscribers, at the leaves")
	cli.CountVar(cmd, &o.Publishers, "publishers", "publishers, at the root")
	set.Float64Var(&o.Rate, "rate", o.Rate, "a `number` of publications a second, for each publisher")
	set.Float64Var(&o.Churn, "churn", 0, "a `number` of further subscriptions a second, which come and go")
	set.Var((*cli.Ratio)(&o.ChangeRatio), "change-ratio", "the share of the links that the goal replaces")
	set.Int64Var(&o.Seed, "seed", o.Seed, "seed `n` for the topologies, the delays and the workload")
	set.DurationVar(&o.MinDelay, "min-delay", o.MinDelay, "the least one-way delay of a link")
	set.DurationVar(&o.MaxDelay, "max-delay", o.MaxDelay, "the most")
	set.Var((*cli.Duration)(&o.PlanTime), "plan-time", "each planner's time limit")
	set.Var((*cli.Duration)(&o.Calm), "calm", "how long traffic runs before a plan, and after it")
	set.BoolVar(&flags.noBFS, "no-bfs", false, "leave out the plan of best-first search")
	flags.store.register(cmd)
	set.Lookup("zookeeper").Usage = "use ZooKeeper at these `hosts`, below a path that is removed afterwards"
	set.StringVar(&flags.report, "report", "", "also write an HTML page to this `file`")
	set.BoolVar(&flags.json, "json", false, "print the measures as one JSON object")
	set.BoolVarP(&flags.quiet, "quiet", "q", false, "show no progress")
	return cmd
}

func (f *overlayDemoFlags) demo(cmd *cobra.Command, _ []string) (err error) {
	o, start := f.options, time.Now()
	o.Baseline = !f.noBFS
	if !f.quiet {
		o.Progress = func(line string) { fmt.Fprintf(cmd.ErrOrStderr(), "[%4.1fs] %s\n", time.Since(start).Seconds(), line) }
	}
	if f.report != "" {
		if err := cli.CheckOutput("--report", f.report, f.store.authFile); err != nil {
			return err
		}
	}
	if f.store.hosts != "" {
		if o.Store, err = f.store.dial(cmd.Context()); err != nil {
			return err
		}
		defer o.Store.Close()
	}
	report, err := demo.Run(cmd.Context(), o)
	if err != nil {
		return wordInterruption(err, "interrupted before the end of the experiment")
	}
	if f.report != "" {
		if err := atomicfile.Write(f.report, report.HTML()); err != nil {
			report.Warnings = append(report.Warnings, err.Error()) // the measures are still worth printing
		}
	}
	for _, warning := range report.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
	}
	if f.json {
		err = cli.WriteJSON(cmd.OutOrStdout(), struct {
			Version int  `json:"version"`
			Sound   bool `json:"sound"`
			*demo.Report
		}{cli.JSONVersion, report.Sound(), report})
	} else {
		err = report.WriteText(cmd.OutOrStdout())
	}
	if err == nil && !report.Sound() {
		return cli.ExitInvalidPlan
	}
	return err
}
