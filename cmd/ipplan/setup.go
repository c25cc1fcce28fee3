package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/compare/peer"
	"github.com/ipplan/ipplan/internal/solver/highs"
)

func newSetup() *cobra.Command {
	return &cobra.Command{
		Use:   "setup [highs|fast-downward|pyperplan]...",
		Short: "Find or install the HiGHS solver, or planners to compare with",
		Long: `Find or install the HiGHS solver ahead of time, and say which one is in use.

Solving does the same when it first needs HiGHS. The order is: the library
that IPPLAN_HIGHS names, one in the cache, the system's, and last an install
into the cache through pip or uv. IPPLAN_CACHE moves the cache, and
IPPLAN_OFFLINE=1 forbids the install.

Fast Downward and pyperplan, for "ipplan compare", are installed only by this
command. Their order is: IPPLAN_FAST_DOWNWARD or IPPLAN_PYPERPLAN, the cache,
the PATH, and last an install. Both need Python to run.`,
		Example: `  ipplan setup
  IPPLAN_CACHE=/opt/ipplan ipplan setup highs
  ipplan setup fast-downward pyperplan`,
		ValidArgs: []string{"highs", peer.FastDownward.Name, peer.Pyperplan.Name},
		Args:      cobra.OnlyValidArgs,
		RunE:      setup,
	}
}

func setup(cmd *cobra.Command, names []string) error {
	log := func(message string) { fmt.Fprintln(cmd.ErrOrStderr(), message) }
	if len(names) == 0 || slices.Contains(names, "highs") {
		lib, err := highs.Open(cmd.Context(), log)
		if err != nil {
			return err
		}
		fmt.Fprintf(cmd.OutOrStdout(), "HiGHS %s: %s\n", lib.Version(), lib.Path())
	}
	for _, tool := range []peer.Tool{peer.FastDownward, peer.Pyperplan} {
		if !slices.Contains(names, tool.Name) {
			continue
		}
		program, err := tool.Install(cmd.Context(), log)
		if err != nil {
			return err
		}
		fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", tool.Name, program.Path)
	}
	return nil
}
