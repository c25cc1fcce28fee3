package main

import (
	"runtime/debug"

	"github.com/spf13/cobra"
)

// newRoot returns the command tree. Without a command's name, it solves.
func newRoot() *cobra.Command {
	root := newSolve()
	root.Use = "ipplan [DOMAIN] PROBLEM"
	root.Long = `ipplan solves PDDL planning tasks by integer programming. It finds a plan,
improves it, and proves it optimal as far as the time allows.

Without a command it solves: "ipplan D P" is "ipplan solve D P".`
	root.Example = `  ipplan domain.pddl problem.pddl
  ipplan domain.pddl problem.pddl --objective cost --time-limit 5m --plan-file best.plan
  ipplan validate domain.pddl problem.pddl best.plan
  ipplan ground domain.pddl problem.pddl --list
  ipplan itt plan current.csv goal.csv`
	root.Version = version()
	root.SetVersionTemplate("ipplan {{.Version}}\n")
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SuggestionsMinimumDistance = 2
	root.Args = rootArgs
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(newSolve(), newValidate(), newGround(), newModel(), newExplain(), newWorkers(), newITT(), newOverlay(), newCompare(), newSetup())
	return root
}

// version returns the module's version, which the go command derives from git.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
