package main

import (
	"errors"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/overlay/agent"
	"github.com/ipplan/ipplan/overlay/broker"
)

type overlayBrokerFlags struct {
	store   storeFlags
	tls     tlsFlags
	id      string
	options broker.Options
	queue   cli.Size
	quiet   bool
}

func newOverlayBroker() *cobra.Command {
	flags := overlayBrokerFlags{queue: 8 << 20, options: broker.Options{MaxConnections: 10_000}}
	cmd := &cobra.Command{
		Use:   "broker --id NAME --listen HOST:PORT --zookeeper HOSTS",
		Short: "Run one broker with its agent",
		Long: `Run one broker with its agent, until Ctrl-C or SIGTERM.

It takes its links from ZooKeeper. One that the topology lacks waits for a plan
to append it. An address beyond loopback needs mutual TLS, or --insecure.`,
		Example: `  ipplan overlay broker --id b1 --listen localhost:7001 --zookeeper localhost:2181
  ipplan overlay broker --id b1 --listen b1.example.org:7001 --zookeeper zk.example.org:2181 \
      --tls-cert b1.pem --tls-key b1.key --tls-ca ca.pem --zookeeper-auth zk.secret`,
		Args: nothing,
		RunE: flags.serve,
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVar(&flags.id, "id", "", "the broker's `name`, as the topology has it")
	set.StringVar(&flags.options.Address, "listen", "127.0.0.1:0", "the `address` to listen at; port 0 is any that is free")
	set.StringVar(&flags.options.Advertise, "advertise", "", "the `address` that other brokers dial, if it is another")
	flags.store.register(cmd)
	flags.tls.register(cmd)
	set.BoolVar(&flags.options.Insecure, "insecure", false, "allow an address beyond loopback without TLS")
	set.Var(&flags.queue, "queue", "what may wait for one connection; past it a subscriber is dropped, and publishers wait")
	cli.CountVar(cmd, &flags.options.MaxConnections, "max-clients", "the most clients at a time")
	set.BoolVarP(&flags.quiet, "quiet", "q", false, "log only warnings")
	return cmd
}

func (f *overlayBrokerFlags) serve(cmd *cobra.Command, _ []string) (err error) {
	switch {
	case f.id == "":
		return cli.Usagef("give the broker's name, as in --id b1")
	case f.queue < 1<<20 || f.queue > 1<<30:
		return cli.Usagef("--queue must be from 1M to 1G")
	case f.options.MaxConnections == 0:
		return cli.Usagef("--max-clients must be more than 0")
	}
	if f.options.TLS, err = f.tls.config(); err != nil {
		return err
	}
	level := slog.LevelInfo
	if f.quiet {
		level = slog.LevelWarn
	}
	logger := slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: level})).With("broker", f.id)
	f.options.Logger, f.options.QueueBytes = logger, int(f.queue)
	b, err := broker.Listen(f.id, f.options)
	if errors.Is(err, broker.ErrExposed) {
		err = fmt.Errorf("%w: give --tls-cert, --tls-key and --tls-ca, or else --insecure", err)
	}
	if err != nil {
		return cli.WithExit(cli.ExitUsage, err)
	}
	defer b.Close()
	s, err := f.store.dial(cmd.Context())
	if err != nil {
		return err
	}
	defer s.Close()
	logger.Info("listening", "address", b.Address(), "tls", f.options.TLS != nil)
	return agent.Run(cmd.Context(), s, f.id, b, agent.Options{Logger: logger})
}
