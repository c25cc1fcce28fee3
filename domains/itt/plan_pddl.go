package itt

import (
	"slices"
	"strings"

	"github.com/ipplan/ipplan/pddl"
)

// FromPDDL turns a plan that any planner made for the files of [PDDL] into one
// that [Validate] accepts: objects become brokers as typed, and an exchange
// loses its route. A plan that names nothing but brokers is returned as it is.
func FromPDDL(current, goal *Topology, plan *pddl.Plan, rules Rules) *pddl.Plan {
	if current == nil || goal == nil || plan == nil {
		return plan
	}
	typed, brokers := map[string]bool{}, map[string]string{}
	for _, name := range slices.Concat(current.Brokers, goal.Brokers) {
		typed[name], brokers[strings.ToLower(ObjectName(name))] = true, name
	}
	out := &pddl.Plan{Steps: make([][]pddl.Call, len(plan.Steps))}
	asTyped, asObjects := 0, 0 // how many arguments each reading explains
	for i, step := range plan.Steps {
		for _, call := range step {
			call.Args = slices.Clone(call.Args)
			if rules.Domain == nil && call.Name == string(Exchange) && len(call.Args) == 5 && !typed[call.Args[4]] {
				call.Args = call.Args[:4]
				asObjects++
			}
			for j, arg := range call.Args {
				if typed[arg] {
					asTyped++
				}
				if name, ok := brokers[strings.ToLower(arg)]; ok {
					call.Args[j] = name
					asObjects++
				}
			}
			out.Steps[i] = append(out.Steps[i], call)
		}
	}
	if asTyped >= asObjects {
		return plan
	}
	return out
}
