package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/overlay/deploy"
	"github.com/ipplan/ipplan/overlay/store"
)

func newOverlayStatus() *cobra.Command {
	var flags storeFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "status --zookeeper HOSTS",
		Short: "Show the topology, the brokers and the latest plan",
		Long: `Show the topology, the brokers and the latest plan.

The output of --json is also a topology, from which "ipplan itt plan" can start.`,
		Example: `  ipplan overlay status --zookeeper localhost:2181
  ipplan overlay status --zookeeper localhost:2181 --json > now.json`,
		Args: nothing,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return flags.withStore(cmd.Context(), func(ctx context.Context, s store.Store) error {
				status, err := deploy.ReadStatus(ctx, s)
				if err != nil {
					return err
				}
				if asJSON {
					return cli.WriteJSON(cmd.OutOrStdout(), status)
				}
				return writeStatus(cmd.OutOrStdout(), status)
			})
		},
	}
	flags.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the status as one JSON object")
	return cmd
}

func writeStatus(w io.Writer, status *deploy.Status) error {
	shown := func(name string) string {
		if quoted := strconv.Quote(name); quoted != `"`+name+`"` || strings.ContainsAny(name, " ,") {
			return quoted
		}
		return name
	}
	var out bytes.Buffer
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "broker\tstate\taddress\tsubscribers\tpublished\tlinks")
	for _, b := range status.Brokers {
		state, links := "online", []string{}
		if !b.Online {
			state = "offline"
		} else if !b.Member {
			state = "outside"
		}
		for _, peer := range b.Neighbours {
			links = append(links, shown(peer))
			if !slices.Contains(b.Connected, peer) {
				links[len(links)-1] += " (down)"
			}
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%d\t%d\t%s\n", shown(b.Name), state, cmp.Or(b.Address, "-"), b.Subscribers, b.Published, cmp.Or(strings.Join(links, ", "), "-"))
	}
	_ = table.Flush() // a buffer does not fail
	health := "all online and linked"
	if !status.Healthy() {
		health = "NOT all online and linked"
	}
	fmt.Fprintf(&out, "\n%s, %s\n", cli.Count(len(status.Topology.Brokers), "broker"), health)
	if p := status.Plan; p != nil {
		fmt.Fprintf(&out, "plan %d: %s, %d of %s done\n", p.Number, p.State, p.Done, cli.Count(p.Steps, "step"))
		if p.Error != "" {
			fmt.Fprintf(&out, "it was aborted in %s\n", p.Error)
		} else if p.State == deploy.Running && status.Deployer == "" {
			fmt.Fprintln(&out, `it has no deployer; "ipplan overlay deploy --resume" finishes it`)
		}
	}
	if status.Deployer != "" {
		fmt.Fprintf(&out, "deployer: %s\n", status.Deployer)
	}
	_, err := out.WriteTo(w)
	return err
}
