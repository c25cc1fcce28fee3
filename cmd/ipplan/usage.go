package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
	"github.com/ipplan/ipplan/internal/support/suggest"
)

// files accepts from fewest to most file names.
func files(fewest, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < fewest || len(args) > most {
			return fmt.Errorf("got %s; the usage is: %s", cli.Count(len(args), "file"), cmd.UseLine())
		}
		return nil
	}
}

// taskFiles accepts a domain and a problem, or a problem with its domain beside it.
var taskFiles = files(1, 2)

// subcommand accepts no arguments, for a command that only groups others.
func subcommand(advice string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		if err := didYouMean(cmd, args[0]); err != nil {
			return err
		}
		return fmt.Errorf("unknown command %q; %s", args[0], advice)
	}
}

// didYouMean names the subcommand that is nearest to a word, if any is near.
func didYouMean(cmd *cobra.Command, word string) error {
	near := cmd.SuggestionsFor(word)
	if len(near) == 0 {
		return nil
	}
	return fmt.Errorf("unknown command %q; did you mean %q?", word, slices.MinFunc(near, func(a, b string) int {
		return suggest.Distance(word, a) - suggest.Distance(word, b)
	}))
}

func rootArgs(root *cobra.Command, args []string) error {
	if err := misspeltCommand(root, args); err != nil {
		return err
	}
	return taskFiles(root, args)
}

// misspeltCommand reports a first argument that is no file, and looks like a command.
func misspeltCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 || args[0] == "" || strings.ContainsAny(args[0], `./\`) {
		return nil
	}
	if _, err := os.Stat(args[0]); err == nil {
		return nil
	}
	if args[0] == "version" {
		return errors.New(`unknown command "version"; did you mean --version?`)
	}
	if err := didYouMean(root, args[0]); err != nil {
		return err
	}
	if len(args) > 2 {
		return fmt.Errorf("unknown command %q", args[0])
	}
	return nil
}

// explainFlagError adds the likely intent to an error about an unknown flag.
func explainFlagError(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	if !cmd.HasParent() {
		if err := misspeltCommand(cmd, cmd.Flags().Args()); err != nil {
			return err
		}
	}
	typed := unknown.GetSpecifiedName()
	if group := unknown.GetSpecifiedShortnames(); group != "" {
		typed, _, _ = strings.Cut(group, "=") // perhaps a long flag with one dash
	}
	nearest, best := "", min(3, len(typed)-1)
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		distance := suggest.Distance(typed, f.Name)
		if len(typed) >= 3 && strings.HasPrefix(f.Name, typed) {
			distance = min(distance, 1)
		}
		if distance < best {
			nearest, best = f.Name, distance
		}
	})
	if nearest == "" {
		return err
	}
	return fmt.Errorf("%w; did you mean --%s?", err, nearest)
}
