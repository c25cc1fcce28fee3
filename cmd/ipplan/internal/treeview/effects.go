package treeview

import (
	"context"
	"fmt"

	"github.com/ipplan/ipplan/domains/itt"
	"github.com/ipplan/ipplan/pddl"
)

// effect is what an action does to the links, by the names of their brokers.
type effect struct{ removed, added [][2]string }

// effectsOf returns the effect of each action of a valid plan.
func effectsOf(ctx context.Context, current, goal *itt.Topology, rules itt.Rules, calls []pddl.Call) ([]effect, error) {
	if rules.Domain != nil {
		return tracedEffects(ctx, current, goal, rules, calls)
	}
	effects := make([]effect, len(calls))
	for i, call := range calls {
		between := func(a, b int) [][2]string { return [][2]string{{call.Args[a], call.Args[b]}} }
		switch op, n := itt.Operation(call.Name), len(call.Args); {
		case op == itt.Shift && n == 3:
			effects[i] = effect{removed: between(0, 1), added: between(0, 2)}
		case (op == itt.Move || op == itt.Exchange) && n == 4:
			effects[i] = effect{removed: between(0, 1), added: between(2, 3)}
		case op == "append" && n == 2:
			effects[i] = effect{added: between(0, 1)}
		case op == "detach" && n == 2:
			effects[i] = effect{removed: between(0, 1)}
		default:
			return nil, fmt.Errorf("%s is not a known operation", itt.FormatAction(call))
		}
	}
	return effects, nil
}

// tracedEffects runs a user's own operations on the PDDL task, and follows the
// atoms of "conn". Either direction of one makes a link.
func tracedEffects(ctx context.Context, current, goal *itt.Topology, rules itt.Rules, calls []pddl.Call) ([]effect, error) {
	domain, problem, err := itt.PDDL(current, goal, rules)
	if err != nil {
		return nil, err
	}
	task, err := pddl.Parse(ctx, pddl.Source{Name: rules.Domain.Name, Text: domain}, pddl.Source{Name: "problem.pddl", Text: problem})
	if err != nil {
		return nil, err
	}
	objectOf, brokerOf := map[string]string{}, map[string]string{}
	for _, t := range []*itt.Topology{current, goal} {
		for _, name := range t.Brokers {
			object := itt.ObjectName(name)
			objectOf[name], brokerOf[object] = object, name
		}
	}
	spelt := make([]pddl.Call, len(calls))
	for i, call := range calls {
		spelt[i].Name = call.Name
		for _, arg := range call.Args {
			if object, ok := objectOf[arg]; ok {
				arg = object
			}
			spelt[i].Args = append(spelt[i].Args, arg)
		}
	}

	arcs := map[[2]string]bool{}
	set := func(atoms []pddl.Atom, holds bool) (changed [][2]string) {
		for _, atom := range atoms {
			if task.Predicates[atom.Predicate].Name != "conn" || len(atom.Args) != 2 {
				continue
			}
			a, okA := brokerOf[task.Objects[atom.Args[0].Resolve(nil)]]
			b, okB := brokerOf[task.Objects[atom.Args[1].Resolve(nil)]]
			arcs[[2]string{a, b}] = holds
			if okA && okB && !arcs[[2]string{b, a}] {
				changed = append(changed, [2]string{a, b})
			}
		}
		return changed
	}
	set(task.Init, true)
	effects := make([]effect, len(calls))
	return effects, task.Trace(ctx, spelt, func(i int, added, deleted []pddl.Atom) error {
		effects[i].added = set(added, true) // first, so that a link that only turns around stays
		effects[i].removed = set(deleted, false)
		return nil
	})
}
