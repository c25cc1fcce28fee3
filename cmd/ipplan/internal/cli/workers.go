package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/internal/support/suggest"
	"github.com/ipplan/ipplan/planner"
)

// Workers lists those of the general planner, and then those of ITT.
func Workers() []planner.Worker { return slices.Concat(planner.Workers(), itt.Workers()) }

// namesVar adds a flag that takes names and kinds of workers, with commas or in several uses.
func namesVar(cmd *cobra.Command, p *[]string, name, usage string) {
	cmd.Flags().Var((*names)(p), name, usage)
	// This fails only for a flag that does not exist.
	_ = cmd.RegisterFlagCompletionFunc(name, func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
		return workerWords(), cobra.ShellCompDirectiveNoFileComp
	})
}

func workerWords() []string {
	words := []string{string(planner.KindIP), string(planner.KindSearch), string(planner.KindSAT)}
	for _, w := range Workers() {
		words = append(words, w.Name)
	}
	return words
}

type names []string

func (n *names) Set(text string) error {
	known := workerWords()
	for word := range strings.SplitSeq(text, ",") {
		word = strings.TrimSpace(word)
		if !slices.Contains(known, word) {
			return fmt.Errorf(`there is no worker or kind %q; "ipplan workers" lists them%s`, word, suggest.Hint(word, known))
		}
		*n = append(*n, word)
	}
	return nil
}

func (n *names) String() string { return strings.Join(*n, ",") }
func (*names) Type() string     { return "names" }
