package lifted

import (
	"context"
	"slices"
	"strconv"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/pddl"
)

// Plan returns some actions as a plan, one a step.
func Plan(task *pddl.Task, actions []Action) *pddl.Plan {
	plan := &pddl.Plan{Steps: make([][]pddl.Call, len(actions))}
	for i, a := range actions {
		call := pddl.Call{Name: task.Operators[a.Operator].Name, Args: make([]string, len(a.Args))}
		for at, o := range a.Args {
			call.Args[at] = task.Objects[o]
		}
		plan.Steps[i] = []pddl.Call{call}
	}
	return plan
}

// GroundPart grounds a task with only some of its actions.
func GroundPart(ctx context.Context, task *pddl.Task, actions []Action) (*grounding.Task, error) {
	bindings := make([][][]pddl.Object, len(task.Operators))
	for _, a := range actions {
		bindings[a.Operator] = append(bindings[a.Operator], a.Args)
	}
	// Hooks go by name, and operators may share one.
	numbered, prune := *task, map[string]grounding.Pruning{}
	numbered.Operators = slices.Clone(task.Operators)
	for i := range numbered.Operators {
		name := strconv.Itoa(i)
		numbered.Operators[i].Name, prune[name] = name, grounding.Pruning{Bindings: slices.Values(bindings[i])}
	}
	part, err := grounding.Ground(ctx, &numbered, grounding.Options{Prune: prune})
	if err != nil {
		return nil, err
	}
	part.Lifted = task
	return part, nil
}

// PartsKeepSteps reports whether actions that may share a step in a part of a task may in the whole, too.
// That is sure if an action reads nothing in a state but the literals that it needs. Other
// conditions simplify further where fewer actions change them, and then interfere less.
func PartsKeepSteps(task *pddl.Task) bool {
	fluent := fluentPredicates(task)
	var varies, offersChoice func(f *pddl.Formula) bool
	varies = func(f *pddl.Formula) bool {
		return f.Kind == pddl.Literal && fluent[f.Atom.Predicate] || slices.ContainsFunc(f.Parts, varies)
	}
	offersChoice = func(f *pddl.Formula) bool {
		first := slices.IndexFunc(f.Parts, varies)
		return first >= 0 && (f.Kind == pddl.Exists || f.Kind == pddl.Or && slices.ContainsFunc(f.Parts[first+1:], varies) ||
			slices.ContainsFunc(f.Parts, offersChoice))
	}
	return len(task.Axioms) == 0 && !slices.ContainsFunc(task.Operators, func(op pddl.Operator) bool {
		return offersChoice(op.Pre) || slices.ContainsFunc(op.Effects, func(e pddl.Effect) bool { return varies(e.When) })
	})
}
