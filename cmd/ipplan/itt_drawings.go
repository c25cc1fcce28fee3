package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/cmd/ipplan/internal/treeview"
	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/internal/support/atomicfile"
	"github.com/ipplan/ipplan/planner"
)

// drawingFlags name the files in which itt plan draws its result.
type drawingFlags struct{ report, dot string }

func (f *drawingFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.report, "report", "", "write a web page that animates the plan to this `file`")
	cmd.Flags().StringVar(&f.dot, "dot", "", "write a Graphviz graph of the start and of each step to this `file`")
}

// check refuses a file that cannot be written, is an input, or is another output.
func (f *drawingFlags) check(planFile string, inputs ...string) error {
	outputs := []struct{ flag, path string }{{"--plan-file", planFile}, {"--report", f.report}, {"--dot", f.dot}}
	for i, out := range outputs {
		if out.path == "" {
			continue
		}
		if err := cli.CheckOutput(out.flag, out.path, inputs...); err != nil {
			return err
		}
		for _, other := range outputs[:i] {
			if other.path != "" && sameOutput(out.path, other.path) {
				return cli.Usagef("%s and %s both name the file %s", other.flag, out.flag, out.path)
			}
		}
	}
	return nil
}

// sameOutput reports whether two paths lead to one file, which need not exist yet.
func sameOutput(a, b string) bool {
	same := func(a, b string) bool {
		infoA, errA := os.Stat(a)
		infoB, errB := os.Stat(b)
		return errA == nil && errB == nil && os.SameFile(infoA, infoB)
	}
	return same(a, b) || filepath.Base(a) == filepath.Base(b) && same(filepath.Dir(a), filepath.Dir(b))
}

// write draws a result, even if a limit or Ctrl-C has ended ctx.
func (f *drawingFlags) write(ctx context.Context, task *itt.PlanFile, result *planner.Result) error {
	if f.report == "" && f.dot == "" {
		return nil
	}
	view, err := treeview.New(context.WithoutCancel(ctx), task.Current, task.Goal, task.Rules, result)
	if err != nil {
		return err
	}
	save := func(path string, write func(io.Writer) error) error {
		if path == "" {
			return nil
		}
		var content bytes.Buffer
		if err := write(&content); err != nil {
			return err
		}
		return atomicfile.Write(path, content.Bytes())
	}
	return errors.Join(save(f.report, view.WriteHTML), save(f.dot, view.WriteDOT))
}
