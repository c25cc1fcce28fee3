package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/store"
)

func newOverlayInit() *cobra.Command {
	var flags storeFlags
	var replace bool
	cmd := &cobra.Command{
		Use:   "init CURRENT --zookeeper HOSTS",
		Short: "Write an overlay's first topology to ZooKeeper",
		Long: `Write an overlay's first topology to ZooKeeper. It is safe to repeat.

With credentials, all that is written is closed to those without them.`,
		Example: "  ipplan overlay init current.csv --zookeeper localhost:2181",
		Args:    files(1, 1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			topology, err := cli.Within(cmd.Context(), &cli.Limits{}, "reading the topology", func(context.Context) (*itt.Topology, error) {
				return itt.LoadTopology(paths[0])
			})
			if err != nil {
				return err
			}
			cli.NewWarnings(cmd.ErrOrStderr()).Warn(topology.Warnings...)
			return flags.withStore(cmd.Context(), func(ctx context.Context, s store.Store) (err error) {
				if replace {
					err = deploy.Remove(ctx, s)
				}
				if err == nil {
					err = deploy.Init(ctx, s, topology)
				}
				if err == nil {
					_, err = fmt.Fprintf(cmd.OutOrStdout(), "the overlay has %s and %s\n", cli.Count(len(topology.Brokers), "broker"), cli.Count(len(topology.Links), "link"))
				}
				return err
			})
		},
	}
	flags.register(cmd)
	cmd.Flags().BoolVar(&replace, "replace", false, "first delete the overlay that is there; no broker may be running")
	return cmd
}
