package main

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/bench"
	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/domains/itt"
)

type ittGenerateFlags struct {
	workload itt.Workload
	format   string
	output   outputDir
}

func newITTGenerate() *cobra.Command {
	flags := ittGenerateFlags{workload: itt.Workload{Size: bench.PaperSize, ChangeRatio: bench.PaperRatio, MaxDegree: 5}}
	cmd := &cobra.Command{
		Use:   "generate -o DIR",
		Short: "Write a random current and goal topology",
		Long: `Write a random current and goal topology, as in the paper's evaluation.

The same flags always give the same files.`,
		Example: `  ipplan itt generate -o demo
  ipplan itt generate --size 10000 --change-ratio 5% --max-degree 7 --balanced --seed 3 --format dot -o big`,
		Args: files(0, 0),
		RunE: flags.generate,
	}
	w := &flags.workload
	cmd.Flags().SortFlags = false
	flags.output.register(cmd)
	cli.CountVar(cmd, &w.Size, "size", "the number of brokers")
	cmd.Flags().Var((*cli.Ratio)(&w.ChangeRatio), "change-ratio", "the share of the links that the goal replaces, such as 0.2 or 20%")
	cli.CountVar(cmd, &w.MaxDegree, "max-degree", "the most links of a broker, in both topologies")
	cmd.Flags().BoolVar(&w.Balanced, "balanced", false, "grow the tree level by level, not at random leaves")
	cmd.Flags().Int64Var(&w.Seed, "seed", 0, "seed `n` for random choices")
	cli.ChoiceVar(cmd, &flags.format, "format", "an edge list, node-link JSON or DOT", "txt", "json", "dot")
	return cmd
}

func (f *ittGenerateFlags) generate(cmd *cobra.Command, _ []string) error {
	current, goal, err := itt.Generate(f.workload)
	if err != nil {
		return cli.WithExit(cli.ExitUsage, err)
	}
	asked := int(math.Round(f.workload.ChangeRatio * float64(len(current.Links))))
	if changed := changedLinks(current, goal); changed < asked {
		cli.NewWarnings(cmd.ErrOrStderr()).Warn(fmt.Sprintf("only %d of the %s asked for could be changed", changed, cli.Count(asked, "link")))
	}
	write := map[string]func(*itt.Topology, io.Writer) error{
		"txt": (*itt.Topology).WriteEdgeList, "json": (*itt.Topology).WriteJSON, "dot": (*itt.Topology).WriteDOT,
	}[f.format]
	for _, t := range []*itt.Topology{current, goal} {
		var text bytes.Buffer
		if err := write(t, &text); err != nil {
			return err
		}
		path, err := f.output.write(t.Name+"."+f.format, text.Bytes())
		if err != nil {
			return err
		}
		fmt.Fprintln(cmd.OutOrStdout(), path)
	}
	return nil
}

// changedLinks counts the links that differ between two trees that number their brokers alike.
func changedLinks(a, b *itt.Topology) int {
	links := map[[2]int]bool{}
	for _, l := range slices.Concat(a.Links, b.Links) {
		links[[2]int{min(l[0], l[1]), max(l[0], l[1])}] = true
	}
	return len(links) - len(a.Links)
}
