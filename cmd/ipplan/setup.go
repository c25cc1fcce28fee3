package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/internal/highs"
)

func newSetup() *cobra.Command {
	return &cobra.Command{
		Use:   "setup [highs]",
		Short: "Find or install the HiGHS solver ahead of time",
		Long: `Find or install the HiGHS solver ahead of time, and say which one is in use.

Solving does the same when it first needs HiGHS. The order is: the library
that IPPLAN_HIGHS names, one in the cache, the system's, and last an install
into the cache through pip or uv. IPPLAN_CACHE moves the cache, and
IPPLAN_OFFLINE=1 forbids the install.`,
		Example: `  ipplan setup
  IPPLAN_CACHE=/opt/ipplan ipplan setup highs`,
		ValidArgs: []string{"highs"},
		Args:      cobra.MatchAll(cobra.MaximumNArgs(1), cobra.OnlyValidArgs),
		RunE: func(cmd *cobra.Command, _ []string) error {
			lib, err := highs.Open(cmd.Context(), func(message string) { fmt.Fprintln(cmd.ErrOrStderr(), message) })
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "HiGHS %s: %s\n", lib.Version(), lib.Path())
			return err
		},
	}
}
