package cli

import (
	"github.com/spf13/cobra"

	"github.com/ipplan/ipplan/optiplan"
	"github.com/ipplan/ipplan/planner"
)

// SolveFlags are the flags of every command that runs the planner.
type SolveFlags struct {
	Limits   Limits
	Options  planner.Options // without the limits
	PlanFile string
	JSON     bool
	Quiet    bool
}

// Register adds the flags to a command.
func (f *SolveFlags) Register(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &f.Options
	flags.SortFlags = false
	ChoiceVar(cmd, &o.Objective, "objective", "fewest parallel steps and then lowest cost, or lowest cost at any length",
		planner.Steps, planner.Cost)
	f.Limits.Register(cmd)
	flags.BoolVar(&o.First, "first", false, "stop at the first plan")
	flags.BoolVar(&o.IPOnly, "ip-only", false, "take plans from the integer program alone, one horizon after another")
	namesVar(cmd, &o.Workers, "workers", `run only these workers, or kinds of them; "ipplan workers" lists them`)
	namesVar(cmd, &o.Without, "without", "run all but these workers, or kinds of them")
	ChoiceVar(cmd, &o.Encoding, "encoding", "the tightened model, or OptiPlan's as published", optiplan.Flow, optiplan.OptiPlan)
	CountVar(cmd, &o.MinHorizon, "min-horizon", "skip shorter horizons, which then are not refuted")
	CountVar(cmd, &o.MaxHorizon, "max-horizon", "the most steps that a plan may have; 0 is no limit")
	CountVar(cmd, &o.Threads, "threads", "cores to use; 0 is all")
	flags.Int64Var(&o.Seed, "seed", 0, "seed `n` for random choices")
	flags.StringVar(&f.PlanFile, "plan-file", "", "also write the plan to this `file`, at each improvement")
	JSONVar(cmd, &f.JSON)
	flags.BoolVarP(&f.Quiet, "quiet", "q", false, "show no progress; warnings and errors remain")
}

// JSONVar adds --json to a command.
func JSONVar(cmd *cobra.Command, p *bool) {
	cmd.Flags().BoolVar(p, "json", false, "print the outcome as one JSON object, whatever it is")
}
