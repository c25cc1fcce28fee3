package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/bench"
	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/optiplan"
)

type ittBenchFlags struct {
	config bench.Config
	ratios []string
	limits cli.Limits
	output outputDir
	quiet  bool
}

func newITTBench() *cobra.Command {
	flags := ittBenchFlags{config: bench.Config{Size: bench.PaperSize, Ratio: bench.PaperRatio, Seeds: 3}}
	cmd := &cobra.Command{
		Use:   "bench -o DIR",
		Short: "Rerun the paper's Figure 5 and Table I",
		Long: `Rerun the paper's Figure 5 and Table I, to CSV and SVG.

The planners are the integer program alone with each of the three prunings,
best-first search, and the default of "itt plan". Runs go one at a time, each in
a process of its own, and the files are brought up to date after each.`,
		Example: `  ipplan itt bench -o results
  ipplan itt bench --sizes 10,20 --size 20 --ratios 10%,20% --seeds 1 --time-limit 2 -o quick
  ipplan itt bench --encoding optiplan --seeds 12 --time-limit 10m -o as-published`,
		Args: files(0, 0),
		RunE: flags.bench,
	}
	c, set := &flags.config, cmd.Flags()
	set.SortFlags = false
	flags.output.register(cmd)
	set.StringSliceVar(&c.Planners, "planners", bench.Planners, "a `list` of the planners to run")
	set.IntSliceVar(&c.Sizes, "sizes", []int{20, 40, 60, 80, 100, 150, 200}, "a `list` of numbers of brokers, run at --change-ratio")
	set.StringSliceVar(&flags.ratios, "ratios", []string{"5%", "10%", "15%", "20%", "25%", "30%"}, "a `list` of change ratios, run at --size")
	cli.CountVar(cmd, &c.Size, "size", "the number of brokers for --ratios and the table")
	set.Var((*cli.Ratio)(&c.Ratio), "change-ratio", "the change ratio for --sizes and the table")
	cli.CountVar(cmd, &c.Seeds, "seeds", "instances for each point")
	cli.ChoiceVar(cmd, &c.Encoding, "encoding", "the model of naive, all-paths and each-path", string(optiplan.Flow), string(optiplan.OptiPlan))
	flags.limits.Register(cmd)
	set.Lookup("time-limit").Usage = "wall clock for each run; a bare number is seconds"
	cli.CountVar(cmd, &c.Threads, "threads", "cores for each run; 0 is all")
	set.BoolVar(&c.KeepGoing, "keep-going", false, "run a planner even after it has failed on every instance of an easier point")
	set.BoolVarP(&flags.quiet, "quiet", "q", false, "show no progress")
	return cmd
}

// complete checks the flags, and fills in the rest of the configuration.
func (f *ittBenchFlags) complete() error {
	c := &f.config
	c.TimeLimit, c.MemoryLimit = time.Duration(f.limits.Time), int64(f.limits.Memory)
	for _, text := range f.ratios {
		var ratio cli.Ratio
		if err := ratio.Set(text); err != nil {
			return fmt.Errorf("--ratios %s: %w", text, err)
		}
		c.Ratios = append(c.Ratios, float64(ratio))
	}
	for i, name := range c.Planners {
		if !slices.Contains(bench.Planners, name) || slices.Contains(c.Planners[:i], name) {
			return fmt.Errorf("--planners %s: give each of %s at most once", name, strings.Join(bench.Planners, ", "))
		}
	}
	for _, size := range append([]int{c.Size}, c.Sizes...) {
		if _, _, err := itt.Generate(itt.Workload{Size: size}); err != nil {
			return err
		}
	}
	switch {
	case c.Runs() == 0:
		return errors.New("there is nothing to run; give at least one planner and one seed")
	case c.TimeLimit == 0 && slices.Contains(c.Planners, "bfs"):
		return errors.New("bfs searches until its time is up, so it needs a --time-limit")
	}
	return nil
}

func (f *ittBenchFlags) bench(cmd *cobra.Command, _ []string) (err error) {
	if err := f.complete(); err != nil {
		return cli.WithExit(cli.ExitUsage, err)
	}
	c := &f.config
	if c.Program, err = os.Executable(); err != nil {
		return fmt.Errorf("finding this program: %w", err)
	}
	var rows []bench.Row
	save := func() error {
		for _, file := range c.Files(rows) {
			if _, err := f.output.write(file.Name, file.Data); err != nil {
				return err
			}
		}
		return nil
	}
	if err := save(); err != nil {
		return err
	}
	err = c.Run(cmd.Context(), func(row bench.Row) error {
		rows = append(rows, row)
		if !f.quiet {
			fmt.Fprintf(cmd.ErrOrStderr(), "[%d/%d] %s\n", len(rows), c.Runs(), row)
		}
		return save()
	})
	if err != nil {
		return fmt.Errorf("stopped after %d of %d runs: %w", len(rows), c.Runs(), err)
	}
	for _, file := range c.Files(nil) {
		fmt.Fprintln(cmd.OutOrStdout(), filepath.Join(string(f.output), file.Name))
	}
	return nil
}
