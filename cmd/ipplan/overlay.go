package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/overlay/agent"
	"github.com/ipplan/ipplan/overlay/client"
	"github.com/ipplan/ipplan/overlay/demo"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/store"
)

func newOverlay() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "overlay COMMAND",
		Short: "Run brokers, and deploy plans on them under traffic",
		Long: `Run a tree of publish/subscribe brokers, and rewire it under traffic by the
plans of "ipplan itt plan". ZooKeeper holds the topology and the plan.

Exit codes: 31 for bad input or a refused plan, 40 for an aborted plan, and 41
when ZooKeeper, a broker or the deployer's lock cannot be had.`,
		Example: `  ipplan overlay demo
  ipplan overlay init current.csv --zookeeper localhost:2181
  ipplan overlay broker --id b1 --listen localhost:7001 --zookeeper localhost:2181
  ipplan itt plan current.csv goal.csv --json > plan.json
  ipplan overlay deploy plan.json --zookeeper localhost:2181`,
		SuggestionsMinimumDistance: 2,
		Args:                       subcommand("to see one at work, run: ipplan overlay demo"),
		RunE:                       func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	for _, sub := range []*cobra.Command{
		newOverlayDemo(), newOverlayInit(), newOverlayBroker(), newOverlayPublish(),
		newOverlaySubscribe(), newOverlayDeploy(), newOverlayStatus(), newOverlayManage(),
	} {
		run := sub.RunE
		sub.RunE = func(cmd *cobra.Command, args []string) error { return withOverlayExit(run(cmd, args)) }
		cmd.AddCommand(sub)
	}
	return cmd
}

// withOverlayExit gives the errors of the overlay their exit codes.
func withOverlayExit(err error) error {
	for _, kind := range []struct {
		code   cli.Exit
		errors []error
	}{
		{cli.ExitAborted, []error{deploy.ErrAborted}},
		{cli.ExitOutOfTime, []error{context.Canceled}}, // before what it has caused, such as a store that gave no answer
		{cli.ExitUnavailable, []error{deploy.ErrLocked, store.ErrUnavailable, store.ErrDenied, agent.ErrDuplicate}},
		{cli.ExitBadInput, []error{deploy.ErrRefused, deploy.ErrLayout, client.ErrInput, store.ErrTooLarge, store.ErrNotFound}},
		{cli.ExitUsage, []error{demo.ErrOptions}},
	} {
		for _, target := range kind.errors {
			if errors.Is(err, target) {
				return cli.WithExit(kind.code, err)
			}
		}
	}
	return err
}

// interruption words the error of work that Ctrl-C or SIGTERM has ended.
type interruption struct {
	message string
	cause   error
}

func (e *interruption) Error() string { return e.message }
func (e *interruption) Unwrap() error { return e.cause }

// wordInterruption gives an error a message for the user if it is a cancellation,
// whose own text says nothing of what was under way. Any other is returned as it is.
func wordInterruption(err error, message string) error {
	if !errors.Is(err, context.Canceled) {
		return err
	}
	return &interruption{message, err}
}

// safeToRepeat is the message for interrupted work that leaves nothing to clear up.
const safeToRepeat = "interrupted; it is safe to repeat the command"

// storeFlags say how to reach ZooKeeper.
type storeFlags struct {
	hosts, authFile string
	wait, session   cli.Duration
}

func (f *storeFlags) register(cmd *cobra.Command) {
	f.wait, f.session = cli.Duration(20*time.Second), cli.Duration(store.DefaultSessionTimeout)
	set := cmd.Flags()
	set.StringVar(&f.hosts, "zookeeper", "", "ZooKeeper's `hosts`, such as a:2181,b:2181, with an optional /path (default $IPPLAN_ZOOKEEPER)")
	set.StringVar(&f.authFile, "zookeeper-auth", "", "a `file` with digest credentials, as user:password (default $IPPLAN_ZOOKEEPER_AUTH holds them)")
	set.Var(&f.wait, "zookeeper-wait", "how long ZooKeeper may be unavailable before the command gives up")
	set.Var(&f.session, "session-timeout", "how long ZooKeeper waits before it takes this process for dead")
}

func (f *storeFlags) dial(ctx context.Context) (store.Store, error) {
	if f.hosts == "" {
		f.hosts = os.Getenv("IPPLAN_ZOOKEEPER")
	}
	credentials, origin := os.Getenv("IPPLAN_ZOOKEEPER_AUTH"), "IPPLAN_ZOOKEEPER_AUTH"
	if f.authFile != "" {
		data, err := os.ReadFile(f.authFile)
		if err != nil {
			return nil, cli.Usagef("--zookeeper-auth: %w", err)
		}
		credentials, origin = strings.TrimRight(strings.TrimPrefix(string(data), "\ufeff"), "\r\n"), f.authFile
	}
	switch user, password, _ := strings.Cut(credentials, ":"); {
	case f.hosts == "":
		return nil, cli.Usagef("give ZooKeeper's address, as in --zookeeper localhost:2181")
	case (credentials != "" || f.authFile != "") && (user == "" || password == "" || strings.ContainsAny(credentials, "\n\x00")):
		return nil, cli.Usagef("%s must hold one line, user:password", origin)
	case f.wait == 0:
		return nil, cli.Usagef("--zookeeper-wait must be more than 0")
	}
	limited, cancel := context.WithTimeout(ctx, time.Duration(f.wait))
	defer cancel()
	s, err := store.Dial(limited, f.hosts, store.Options{Credentials: credentials, SessionTimeout: time.Duration(f.session)})
	return s, wordInterruption(err, "interrupted while connecting to ZooKeeper at "+f.hosts)
}

// withStore runs a short piece of work on the store.
func (f *storeFlags) withStore(ctx context.Context, work func(context.Context, store.Store) error) error {
	s, err := f.dial(ctx)
	if err != nil {
		return err
	}
	defer s.Close()
	ctx, cancel := context.WithTimeout(ctx, time.Duration(f.wait))
	defer cancel()
	if err = work(ctx, s); errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("%w: not done within %s; try again, or raise --zookeeper-wait", store.ErrUnavailable, &f.wait)
	}
	return wordInterruption(err, safeToRepeat)
}

// nothing accepts no arguments.
func nothing(cmd *cobra.Command, args []string) error {
	if len(args) > 0 {
		return fmt.Errorf("unexpected argument %q; the usage is: %s", args[0], cmd.UseLine())
	}
	return nil
}
