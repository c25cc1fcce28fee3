package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"time"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/internal/support/process"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/manager"
)

type overlayManageFlags struct {
	deployFlags
	period, planTime cli.Duration
	evaluator        string
	maxDegree        int
	exclusive, once  bool
}

func newOverlayManage() *cobra.Command {
	flags := overlayManageFlags{period: cli.Duration(manager.DefaultPeriod)}
	cmd := &cobra.Command{
		Use:   "manage --zookeeper HOSTS",
		Short: "Keep the topology fitted to the traffic",
		Long: `Keep the topology fitted to the traffic, until Ctrl-C or SIGTERM.

Once a period, an evaluator looks at the traffic that the brokers report. If it
proposes a topology, a plan is made and deployed. The built-in one brings brokers
closer the more they talk. Your own gets "overlay status --json" and the traffic
on standard input, and prints a topology, or nothing to keep the one there is.`,
		Example: `  ipplan overlay manage --zookeeper localhost:2181 --period 2m
  ipplan overlay manage --zookeeper localhost:2181 --evaluator 'python3 design.py' --once`,
		Args: nothing,
		RunE: flags.manage,
	}
	set := cmd.Flags()
	set.Var(&flags.period, "period", "the time from one round to the next")
	set.Var(&flags.planTime, "plan-time", "the limit of the evaluator, and then of the planner; 0 is a quarter of the period")
	set.StringVar(&flags.evaluator, "evaluator", "", "a `command` to run in place of the built-in evaluator; no shell reads it")
	cli.CountVar(cmd, &flags.maxDegree, "max-degree", "the most links that the built-in evaluator gives a broker; 0 is the most that any has, and at least 5")
	set.BoolVar(&flags.exclusive, "exclusive-brokers", false, "plan no two actions of a step at one broker")
	set.BoolVar(&flags.once, "once", false, "do one round, and end with its exit code")
	flags.register(cmd, "print each round as a line of JSON")
	return cmd
}

func (f *overlayManageFlags) manage(cmd *cobra.Command, _ []string) (err error) {
	o := manager.Options{Period: time.Duration(f.period), PlanTime: time.Duration(f.planTime), Evaluator: manager.ByTraffic(f.maxDegree)}
	o.Rules.ExclusiveBrokers = f.exclusive
	if o.Period < 100*time.Millisecond || o.PlanTime > o.Period/2 {
		return cli.Usagef("--period must be at least 100ms, and twice --plan-time")
	}
	if f.evaluator != "" {
		args, err := process.Split(f.evaluator)
		if err == nil {
			_, err = exec.LookPath(args[0])
		}
		if err != nil {
			return cli.Usagef("--evaluator: %w", err)
		}
		o.Evaluator = manager.Command(args[0], args[1:]...)
	}
	if o.Deploy, err = f.options(cmd); err != nil {
		return err
	}
	s, err := f.store.dial(cmd.Context())
	if err != nil {
		return err
	}
	defer s.Close()
	warnings := cli.NewWarnings(cmd.ErrOrStderr())
	report := func(round manager.Round) {
		if round.Warning != "" {
			warnings.Warn(round.Warning)
		}
		now := time.Now().Format(time.RFC3339)
		if f.json {
			_ = json.NewEncoder(cmd.OutOrStdout()).Encode(struct { // a log that fails does not stop the work
				Version int    `json:"version"`
				Time    string `json:"time"`
				manager.Round
			}{cli.JSONVersion, now, round})
		} else {
			fmt.Fprintln(cmd.OutOrStdout(), now, describeRound(round))
		}
	}
	m := manager.New(s, o)
	if !f.once {
		return m.Run(cmd.Context(), report)
	}
	round, err := m.Round(cmd.Context())
	if errors.Is(err, context.Canceled) && !errors.Is(err, deploy.ErrAborted) {
		round.Reason = "interrupted before the end of the round"
		if round.Plan != nil && round.Plan.State == deploy.Running {
			round.Reason += fmt.Sprintf("; the next round resumes plan %d", round.Plan.Number)
		}
	}
	report(round)
	if code := cli.ExitFor(withOverlayExit(err)); code != cli.ExitInternal {
		return code.Err()
	}
	return cli.ExitAborted // the evaluator has failed, or there is no plan
}

func describeRound(r manager.Round) string {
	switch r.Outcome {
	case manager.Kept:
		return fmt.Sprintf("kept the topology, with %.2f hops a publication", r.Hops)
	case manager.Deployed:
		return fmt.Sprintf("deployed %s in %s, from %.2f hops a publication to %.2f", cli.Count(r.Plan.Actions, "action"), cli.Count(r.Plan.Steps, "step"), r.Hops, r.GoalHops)
	case manager.Resumed:
		return fmt.Sprintf("finished plan %d, which a deployer had left", r.Plan.Number)
	}
	return fmt.Sprintf("%s: %s", r.Outcome, r.Reason)
}
