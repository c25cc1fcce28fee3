package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/unicode/norm"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/internal/support/atomicfile"
)

func newITT() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "itt COMMAND",
		Short: "Rewire one tree of brokers into another",
		Long: `Incremental topology transformation: rewire one tree of brokers into another
by small steps, each of which leaves a tree.

A topology is an edge list or CSV, an adjacency list, JSON, DOT, GML or GraphML.`,
		Example: `  ipplan itt generate --size 60 -o demo
  ipplan itt plan demo/current.txt demo/goal.txt --plan-file demo/plan.json
  ipplan itt validate demo/plan.json`,
		SuggestionsMinimumDistance: 2,
		Args:                       subcommand("to plan, run: ipplan itt plan CURRENT GOAL"),
		RunE:                       func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newITTPlan(), newITTValidate(), newITTPDDL(), newITTGenerate(), newITTBench())
	return cmd
}

// loadTopologies reads the current and the goal topology into a plan file.
func loadTopologies(ctx context.Context, limits *cli.Limits, display *cli.Display, current, goal string) (*itt.PlanFile, error) {
	file, err := cli.Within(ctx, limits, "reading the topologies", func(context.Context) (file *itt.PlanFile, err error) {
		file = &itt.PlanFile{}
		if file.Current, err = itt.LoadTopology(current); err == nil {
			file.Goal, err = itt.LoadTopology(goal)
		}
		return file, err
	})
	if err == nil {
		alike := file.Respelt()
		display.Warn(slices.Concat(file.Current.Warnings, file.Goal.Warnings, likelyTypos(alike.Current, alike.Goal))...)
	}
	return file, err
}

// likelyTypos warns where one broker would leave and another join whose name is spelt almost alike.
func likelyTypos(current, goal *itt.Topology) (warnings []string) {
	fold := func(name string) string {
		if number, err := strconv.ParseFloat(name, 64); err == nil { // a spreadsheet may turn 007 into 7, or 7 into 7.0
			return cli.Number(number)
		}
		return strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(name)), ""))
	}
	joining := only(goal, current)
	if len(joining) == 0 {
		return nil
	}
	leaving := only(current, goal)
	folded := make(map[string]string, len(leaving))
	for _, name := range leaving {
		folded[fold(name)] = name
	}
	for _, name := range joining {
		if twin, ok := folded[fold(name)]; ok && len(warnings) < 5 {
			warnings = append(warnings, fmt.Sprintf("%q leaves and %q joins; if they are one broker, spell them alike", twin, name))
		}
	}
	if len(leaving) == len(current.Brokers) {
		warnings = append(warnings, "the topologies have no broker in common")
	}
	return warnings
}

// only returns the brokers that a has and b does not.
func only(a, b *itt.Topology) []string {
	has := make(map[string]bool, len(b.Brokers))
	for _, name := range b.Brokers {
		has[name] = true
	}
	return slices.DeleteFunc(slices.Clone(a.Brokers), func(name string) bool { return has[name] })
}

// outputDir is the folder that a command fills.
type outputDir string

func (d *outputDir) register(cmd *cobra.Command) {
	cmd.Flags().StringVarP((*string)(d), "output", "o", "", "the `folder` to write to, which is made if need be")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if *d == "" {
			return cli.Usagef("give the folder to write to, as in -o out")
		}
		return nil
	}
}

// write saves a file in the folder, unless that would overwrite an input, and returns its path.
func (d outputDir) write(name string, data []byte, inputs ...string) (string, error) {
	if err := os.MkdirAll(string(d), 0o777); err != nil {
		return "", cli.Usagef("--output: %w", err)
	}
	path := filepath.Join(string(d), name)
	if err := cli.CheckOutput("--output", path, inputs...); err != nil {
		return "", err
	}
	return path, atomicfile.Write(path, data)
}
