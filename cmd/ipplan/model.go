package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/internal/support/atomicfile"
	"github.com/ipplan/ipplan/optiplan"
)

type modelFlags struct {
	limits   cli.Limits
	prune    pruneFlag
	encoding optiplan.Encoding
	horizon  int
	repeats  int
	output   string
}

func newModel() *cobra.Command {
	var flags modelFlags
	cmd := &cobra.Command{
		Use:   "model [DOMAIN] PROBLEM --horizon T [-o FILE.lp|FILE.mps]",
		Short: "Write the integer program of one horizon",
		Long: `Write the integer program of one horizon, for you to read or for any solver.

Its optimum is the cost of the cheapest plan within that many steps. The
variable x(go(a,b),2) says that the action (go a b) runs in step 2.

A numeric task must be linear. The variable value(fuel,2) is then the fluent
(fuel) after step 2, in the unit of which all its values are multiples.`,
		Example: `  ipplan model domain.pddl problem.pddl --horizon 3 | less
  ipplan model domain.pddl problem.pddl --horizon 3 --encoding optiplan -o model.mps`,
		Args: taskFiles,
		RunE: flags.model,
	}
	cli.CountVar(cmd, &flags.horizon, "horizon", "the number of steps")
	cli.CountVar(cmd, &flags.repeats, "max-repeats", fmt.Sprintf("in a numeric task, the most times that an action runs in one step; if not given, %d where nothing bounds that", defaultRepeats))
	cmd.Flags().StringVarP(&flags.output, "output", "o", "", "the `file` to write, ending in .lp or .mps; without it, LP on standard output")
	cli.ChoiceVar(cmd, &flags.encoding, "encoding", "the tightened model, or OptiPlan's as published", optiplan.Flow, optiplan.OptiPlan)
	flags.prune.register(cmd)
	flags.limits.Register(cmd)
	return cmd
}

func (f *modelFlags) model(cmd *cobra.Command, paths []string) error {
	format := strings.ToLower(filepath.Ext(f.output))
	switch {
	case !cmd.Flags().Changed("horizon"):
		return cli.Usagef("--horizon is needed: the number of steps that the model has")
	case f.output == "":
	case format != ".lp" && format != ".mps":
		return cli.Usagef("-o %s: the name must end in .lp or .mps", f.output)
	default:
		if err := cli.CheckOutput("-o", f.output, paths...); err != nil {
			return err
		}
	}
	ctx, cancel := f.limits.Begin(cmd.Context())
	defer cancel()
	display := cli.NewWarnings(cmd.ErrOrStderr())
	task, err := groundTask(ctx, &f.limits, &f.prune, display, paths)
	if err != nil {
		return err
	}
	if task.Unsolvable != "" {
		fmt.Fprintln(cmd.ErrOrStderr(), "there is no model, as there is no plan:", task.Unsolvable)
		if task.Pruned {
			return cli.ExitExhausted
		}
		return cli.ExitUnsolvable
	}
	var caveat string
	model, err := cli.Within(ctx, &f.limits, "encoding", func(ctx context.Context) (*optiplan.Model, error) {
		encoder, err := optiplan.NewEncoder(ctx, task, f.encoding)
		if err != nil {
			return nil, err
		}
		request := optiplan.Request{Horizon: f.horizon, Names: true, MaxNonzeros: maxWritten, MaxRepeats: f.repeats}
		model, err := encoder.Encode(ctx, request)
		if err != nil || model.Unbounded == "" {
			return model, err
		}
		request.MaxRepeats = defaultRepeats
		caveat = fmt.Sprintf("%s, so the model has only the plans that repeat no action more than %d times in a step; --max-repeats sets that", model.Unbounded, defaultRepeats)
		return encoder.Encode(ctx, request)
	})
	if err != nil {
		return err
	}
	if model.Refuted {
		display.Warn(fmt.Sprintf("the planning graph shows that no plan has %s, so the model is plainly infeasible", cli.Count(f.horizon, "step")))
	}
	return f.write(cmd.OutOrStdout(), display, model, caveat)
}

// write begins with the caveat, if there is one, as a comment.
func (f *modelFlags) write(stdout io.Writer, display *cli.Display, model *optiplan.Model, caveat string) error {
	write, comment := model.WriteLP, `\`
	if strings.EqualFold(filepath.Ext(f.output), ".mps") {
		write, comment = model.WriteMPS, "*"
	}
	var text bytes.Buffer
	out := stdout
	if f.output != "" {
		out = &text
	}
	if caveat != "" {
		display.Warn(caveat)
		fmt.Fprintln(out, comment, caveat)
	}
	if err := write(out); err != nil || f.output == "" {
		return err
	}
	return atomicfile.Write(f.output, text.Bytes())
}

// defaultRepeats is a guess, for an action that can run any number of times in a step.
const defaultRepeats = 1000

// maxWritten is the most coefficients of a model file, which is then gigabytes long.
const maxWritten = 50_000_000
