// Ipplan solves PDDL planning tasks by integer programming.
//
// Usage:
//
//	ipplan DOMAIN PROBLEM [flags]
//	ipplan COMMAND ...
//
// Run "ipplan --help" for the commands and flags. Each command has a file here
// that turns flags into calls, and results into text.
package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/cmd/ipplan/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A later signal kills, but not at once: timeout(1) sends two in a row.
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
	os.Exit(int(run(ctx, os.Args[1:], os.Stdout, os.Stderr)))
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) cli.Exit {
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	started := false
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	err := cli.Recover(func() error {
		cmd, err := root.ExecuteContextC(ctx)
		if err != nil && !started {
			return cli.Usagef("%w\nRun '%s --help' for usage.", err, cmd.CommandPath())
		}
		return err
	})
	return cli.Fail(stdout, stderr, wantsJSON(args), err)
}

// wantsJSON looks for --json by itself, since a bad flag stops cobra short of it.
func wantsJSON(args []string) (wanted bool) {
	for _, arg := range args {
		if arg == "--" {
			break
		}
		if value, ok := strings.CutPrefix(arg, "--json="); ok {
			wanted, _ = strconv.ParseBool(value)
		}
		wanted = wanted || arg == "--json"
	}
	return wanted
}
