package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay/deploy"
)

// deployFlags are those of a command that deploys.
type deployFlags struct {
	store             storeFlags
	timeout, lockWait cli.Duration
	json, quiet       bool
}

func (f *deployFlags) register(cmd *cobra.Command, jsonUsage string) {
	f.timeout, f.lockWait = cli.Duration(deploy.DefaultTimeout), cli.Duration(deploy.DefaultLockWait)
	set := cmd.Flags()
	set.SortFlags = false
	f.store.register(cmd)
	set.Var(&f.timeout, "timeout", "how long an action waits for its brokers before the plan is aborted")
	set.Var(&f.lockWait, "lock-wait", "how long to wait for another deployer's lock")
	set.BoolVar(&f.json, "json", false, jsonUsage)
	set.BoolVarP(&f.quiet, "quiet", "q", false, "show no progress")
}

func (f *deployFlags) options(cmd *cobra.Command) (deploy.Options, error) {
	o := deploy.Options{Timeout: time.Duration(f.timeout), LockWait: max(time.Duration(f.lockWait), 1), Patience: time.Duration(f.store.wait)}
	if o.Timeout < time.Millisecond {
		return o, cli.Usagef("--timeout must be at least 1ms")
	}
	if !f.quiet {
		o.OnWait = func(holder string) { fmt.Fprintf(cmd.ErrOrStderr(), "waiting for the lock, which %s holds\n", holder) }
		o.OnStep = func(done, steps int) { fmt.Fprintf(cmd.ErrOrStderr(), "step %d of %d done\n", done, steps) }
	}
	return o, nil
}

func newOverlayDeploy() *cobra.Command {
	var flags deployFlags
	var resume bool
	cmd := &cobra.Command{
		Use:   "deploy PLAN.json --zookeeper HOSTS",
		Short: "Carry out a plan on the running brokers",
		Long: `Carry out a plan of "ipplan itt plan --json" on the running brokers.

A step's actions run side by side, and the next step begins when all have
succeeded. An error or a timeout aborts the plan, and leaves a tree. After a
crash or Ctrl-C, the same command goes on where it was.`,
		Example: `  ipplan overlay deploy plan.json --zookeeper localhost:2181
  ipplan overlay deploy --resume --zookeeper localhost:2181`,
		Args: func(cmd *cobra.Command, args []string) error {
			if resume {
				return nothing(cmd, args)
			}
			return files(1, 1)(cmd, args)
		},
		RunE: flags.deploy,
	}
	flags.register(cmd, "print the outcome as one JSON object")
	cmd.Flags().BoolVar(&resume, "resume", false, "take no file, and finish the plan that is in ZooKeeper")
	return cmd
}

type deployReport struct {
	Version  int          `json:"version"`
	Status   string       `json:"status"`
	ExitCode cli.Exit     `json:"exit_code"`
	Reason   string       `json:"reason,omitempty"`
	Plan     *deploy.Plan `json:"plan"`
	Resumed  bool         `json:"resumed"`
	Seconds  float64      `json:"seconds"`
}

func (f *deployFlags) deploy(cmd *cobra.Command, paths []string) error {
	result, err := f.carryOut(cmd, paths)
	report := deployReport{Version: cli.JSONVersion, Status: "deployed", Resumed: result.Resumed, Seconds: cli.Seconds(result.Elapsed)}
	if result.Plan.Number > 0 {
		report.Plan = &result.Plan
	}
	p := result.Plan
	text := fmt.Sprintf("plan %d deployed: %s in %s, %.2f s", p.Number, cli.Count(p.Actions, "action"), cli.Count(p.Steps, "step"), result.Elapsed.Seconds())
	switch {
	case errors.Is(err, deploy.ErrAborted):
		report.Status = "aborted"
	case errors.Is(err, deploy.ErrRefused):
		report.Status = "refused"
	case err != nil:
		report.Status = "error"
		if p.State == deploy.Running {
			err = fmt.Errorf("%w; plan %d has done %d of %s, and the same command resumes it", err, p.Number, p.Done, cli.Count(p.Steps, "step"))
		}
	case result.Already:
		report.Status, text = "unchanged", fmt.Sprintf("plan %d has been deployed already", p.Number)
	case len(paths) == 0 && !result.Resumed:
		report.Status, text = "unchanged", "no plan is unfinished"
	case result.Resumed:
		text += " (resumed)"
	}
	if !f.json {
		if err == nil {
			_, err = fmt.Fprintln(cmd.OutOrStdout(), text)
		}
		return err
	}
	if err != nil {
		report.ExitCode, report.Reason = cli.Fail(nil, cmd.ErrOrStderr(), false, withOverlayExit(err)), err.Error()
	}
	if err := cli.WriteJSON(cmd.OutOrStdout(), report); err != nil {
		return err
	}
	return report.ExitCode.Err()
}

func (f *deployFlags) carryOut(cmd *cobra.Command, paths []string) (result deploy.Result, _ error) {
	options, err := f.options(cmd)
	var plan *itt.PlanFile
	if err == nil && len(paths) > 0 {
		plan, err = loadITTPlan(cmd.Context(), &cli.Limits{}, paths[0])
	}
	if err != nil {
		return result, err
	}
	s, err := f.store.dial(cmd.Context())
	if err != nil {
		return result, err
	}
	defer s.Close()
	if plan == nil {
		result, err = deploy.Resume(cmd.Context(), s, options)
	} else {
		result, err = deploy.Deploy(cmd.Context(), s, plan, options)
	}
	switch {
	case plan != nil && errors.Is(err, deploy.ErrRefused):
		return result, fmt.Errorf("%s: %w", paths[0], err)
	case result.Plan.State == deploy.Running:
		return result, wordInterruption(err, "interrupted") // the caller adds how to resume
	}
	return result, wordInterruption(err, safeToRepeat)
}
