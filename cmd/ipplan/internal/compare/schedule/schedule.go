// Package schedule packs any planner's plan into parallel steps, by the rule
// that ipplan's own plans follow. It keeps every action, useful or not.
package schedule

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/task/ground"
	"github.com/ipplan/ipplan/internal/task/numeric"
	"github.com/ipplan/ipplan/pddl"
)

// wholeLimit is the most ground actions for which the whole task is grounded.
const wholeLimit = 200_000

// Plan returns the actions of a valid plan, each as early as those before it allow.
//
// Whether two actions with plain conditions interfere depends on them alone, so
// only the plan's actions are grounded, however large the task. Other conditions
// simplify further when fewer actions can change them, which could save steps
// that ipplan may not save. Such a task is grounded whole, unless it is too large.
func Plan(ctx context.Context, task *pddl.Task, plan *pddl.Plan) (*pddl.Plan, error) {
	calls := slices.Concat(plan.Steps...)
	if len(calls) == 0 {
		return plan, nil
	}
	kept := keepingAll(task)
	var g *grounding.Task
	if !isPlain(task) {
		g, _ = grounding.Ground(ctx, kept, grounding.Options{MaxActions: wholeLimit, Numeric: true}) // nil on failure
	}
	if g == nil {
		var err error
		if g, err = grounding.Ground(ctx, kept, grounding.Options{Prune: only(task, calls), Numeric: true}); err != nil {
			return nil, err
		}
	}
	scheduled, err := pack(ctx, g, calls)
	if err != nil {
		return nil, err
	}
	if _, err := task.ValidateExactly(ctx, scheduled); err != nil {
		return nil, fmt.Errorf("the schedule does not replay: %w", err)
	}
	return scheduled, nil
}

// pack schedules calls on a ground task that has them all.
func pack(ctx context.Context, g *grounding.Task, calls []pddl.Call) (*pddl.Plan, error) {
	if g.Unsolvable != "" {
		return nil, errors.New(g.Unsolvable)
	}
	if g.Numbers == nil {
		t := ground.Index(g)
		sequence, err := match(t, calls)
		if err != nil {
			return nil, err
		}
		return t.Plan(t.Schedule(sequence)), nil
	}
	t, err := numeric.Index(ctx, g)
	if err != nil {
		return nil, err
	}
	sequence := slices.Concat(t.Steps(&pddl.Plan{Steps: [][]pddl.Call{calls}})...)
	if len(sequence) < len(calls) {
		return nil, errors.New("the ground task lacks an action of the plan, or its numbers are too long")
	}
	return t.Logic.Plan(t.Schedule(sequence)), nil
}

// keepingAll returns a task in which grounding finds a use for every action:
// each adds a new atom that the goal needs. Adds never interfere with each other.
func keepingAll(task *pddl.Task) *pddl.Task {
	kept := *task
	acted := pddl.Atom{Predicate: len(task.Predicates)}
	kept.Predicates = append(slices.Clone(task.Predicates), pddl.Predicate{Name: "has acted"})
	kept.Goal = &pddl.Formula{Kind: pddl.And, Parts: []*pddl.Formula{task.Goal, {Kind: pddl.Literal, Atom: acted}}}
	kept.Operators = slices.Clone(task.Operators)
	for i := range kept.Operators {
		op := &kept.Operators[i]
		op.Effects = append(slices.Clone(op.Effects), pddl.Effect{When: &pddl.Formula{Kind: pddl.And}, Add: []pddl.Atom{acted}})
	}
	return &kept
}

// isPlain reports whether preconditions are conjunctions of basic literals, effects have none, and the task is classical.
func isPlain(task *pddl.Task) bool {
	return task.Numeric == nil && len(task.Axioms) == 0 && !slices.ContainsFunc(task.Operators, func(op pddl.Operator) bool {
		return isComplex(op.Pre) || slices.ContainsFunc(op.Effects, func(e pddl.Effect) bool {
			return e.When.Kind != pddl.And || len(e.When.Parts) > 0
		})
	})
}

func isComplex(f *pddl.Formula) bool {
	return f.Kind == pddl.Or || f.Kind == pddl.Exists || slices.ContainsFunc(f.Parts, isComplex)
}

// only returns the pruning that leaves nothing but the given actions.
func only(task *pddl.Task, calls []pddl.Call) map[string]grounding.Pruning {
	objects := map[string]pddl.Object{}
	for i, name := range task.Objects {
		objects[name] = pddl.Object(i)
	}
	bindings := map[string][][]pddl.Object{}
	for _, call := range calls {
		args := make([]pddl.Object, len(call.Args))
		for i, name := range call.Args {
			args[i] = objects[strings.ToLower(name)]
		}
		name := strings.ToLower(call.Name)
		bindings[name] = append(bindings[name], args)
	}
	prune := map[string]grounding.Pruning{}
	for _, op := range task.Operators {
		lists := bindings[op.Name]
		if _, overloaded := prune[op.Name]; !overloaded {
			prune[op.Name] = grounding.Pruning{Bindings: slices.Values(lists)}
			continue
		}
		// Operators that share a name share a hook, and may differ in their parameters.
		prune[op.Name] = grounding.Pruning{Keep: func(args []pddl.Object) bool {
			return slices.ContainsFunc(lists, func(list []pddl.Object) bool { return slices.Equal(list, args) })
		}}
	}
	return prune
}

// match finds the ground action that each call means where it stands.
func match(t *ground.Task, calls []pddl.Call) ([]int, error) {
	meanings := map[string][]int{}
	for a := range t.Actions {
		name := t.ActionName(a)
		meanings[name] = append(meanings[name], a)
	}
	var sequence []int
	state := t.Start()
	for _, call := range calls {
		options := meanings[strings.ToLower(call.String())]
		i := slices.IndexFunc(options, func(a int) bool { return state.HoldsAll(t.Actions[a].Pre) })
		if i < 0 {
			return nil, fmt.Errorf("the ground task has no applicable action %s", call)
		}
		sequence, state = append(sequence, options[i]), t.After(state, options[i:i+1])
	}
	return sequence, nil
}
