package itt

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/spelling"
	"github.com/ipplan/ipplan/pddl"
)

// Respelt returns the file with one spelling for each broker, where Unicode has
// several for one text, as it has for "é". It takes the spelling from known, or
// else from Current, or else from Goal. The file itself is not changed.
//
// Two spellings stay two brokers where the file needs that: if one topology
// has both, or if the plan has one join and the other leave.
func (f *PlanFile) Respelt(known ...string) *PlanFile {
	if f.Current == nil || f.Goal == nil {
		return f
	}
	if spelling.Uniform(known, f.Current.Brokers, f.Goal.Brokers) && isUniform(f.Plan) {
		return f
	}
	apart := f.spellingsApart(argumentsOf(f.Plan))
	preferred, own := spelling.NewIndex(known), spelling.NewIndex(slices.Concat(f.Current.Brokers, f.Goal.Brokers))
	respell := func(name string) string {
		if apart[spelling.Key(name)] {
			return name
		}
		name, _ = preferred.Find(own.First(name))
		return name
	}
	out := *f
	out.Current, out.Goal = f.Current.renamed(respell), f.Goal.renamed(respell)
	if f.Plan != nil {
		out.Plan = renamed(f.Plan, respell)
	}
	return &out
}

// respelt is [PlanFile.Respelt] for the parts of a file. The plan may be nil.
func respelt(current, goal *Topology, plan *pddl.Plan) (*Topology, *Topology, *pddl.Plan) {
	f := (&PlanFile{Current: current, Goal: goal, Plan: plan}).Respelt()
	return f.Current, f.Goal, f.Plan
}

// spellingsApart returns the keys of the names whose spellings are different brokers.
// Args are those of the plan.
func (f *PlanFile) spellingsApart(args []string) map[string]bool {
	brokers := map[string]bool{}
	for _, name := range slices.Concat(f.Current.Brokers, f.Goal.Brokers) {
		brokers[name] = true
	}
	named := slices.DeleteFunc(slices.Clone(args), func(name string) bool { return !brokers[name] })
	apart := map[string]bool{}
	for _, names := range [][]string{f.Current.Brokers, f.Goal.Brokers, named} {
		index := spelling.NewIndex(names)
		for _, name := range names {
			if index.First(name) != name {
				apart[spelling.Key(name)] = true
			}
		}
	}
	return apart
}

// isUniform is [spelling.Uniform] for the arguments of a plan, which may be nil.
func isUniform(plan *pddl.Plan) bool {
	return plan == nil || !slices.ContainsFunc(plan.Steps, func(step []pddl.Call) bool {
		return slices.ContainsFunc(step, func(call pddl.Call) bool { return !spelling.Uniform(call.Args) })
	})
}

func argumentsOf(plan *pddl.Plan) (args []string) {
	if plan == nil {
		return nil
	}
	for _, step := range plan.Steps {
		for _, call := range step {
			args = append(args, call.Args...)
		}
	}
	return args
}

func (t *Topology) renamed(rename func(string) string) *Topology {
	out := *t
	out.Brokers = make([]string, len(t.Brokers))
	for i, name := range t.Brokers {
		out.Brokers[i] = rename(name)
	}
	return &out
}

// renamed returns a copy of a plan with other names for the arguments.
func renamed(plan *pddl.Plan, rename func(string) string) *pddl.Plan {
	result := &pddl.Plan{Steps: make([][]pddl.Call, len(plan.Steps))}
	for t, step := range plan.Steps {
		for _, call := range step {
			call.Args = slices.Clone(call.Args)
			for i, name := range call.Args {
				call.Args[i] = rename(name)
			}
			result.Steps[t] = append(result.Steps[t], call)
		}
	}
	return result
}
