package explain

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/pddl"
)

const (
	maxSteps       = 200
	maxStepActions = 40
	// maxLines bounds the actions, facts and links of a whole timeline.
	maxLines = 6000
)

// timeline is a plan, step by step.
type timeline struct {
	Init, Values names
	Steps        sample[*step]
	Goal         *action // nil in a bare timeline
	// Missing says why the timeline is bare: it has names, and no facts.
	Missing string
}

type step struct {
	Number  int
	Actions sample[*action]
	// Derived lists the derived literals that the step makes true.
	Derived names
}

// action is one action of the plan, or the goal.
type action struct {
	ID, Step      int // both count from 1; the goal's Step is 0
	Name          string
	Cost          float64
	Needs         sample[need]
	Adds, Deletes sample[effect]
	Updates       sample[update]
	// Avoids lists the conditional effects that an earlier action keeps from firing.
	Avoids sample[effect]
	// Enables lists the later actions with a causal link from this one.
	Enables sample[*action]
	// Sources are the IDs of the actions with a causal link to this one; 0 is the start.
	Sources []int

	lastEnabled *action
	shown       bool
}

// need is a condition, with the far end of its causal link.
type need struct {
	Literal string
	Values  string  // of the fluents in a comparison
	From    *action // nil for the start
	// Always marks a condition that grounding found true in every state.
	Always bool
	// Derived marks a derived fact or a disjunction, which holds Because of basic facts.
	Derived bool
	Because sample[need]
}

type effect struct {
	Fact string
	When sample[need]
	// Unused marks a fact that grounding dropped, since nothing depends on it.
	Unused bool
}

// bareTimeline lists a plan's actions, which takes no ground task.
func bareTimeline(plan *pddl.Plan) *timeline {
	t, id := &timeline{}, 0
	for i, calls := range plan.Steps {
		s := &step{Number: i + 1}
		for _, call := range calls {
			s.Actions.add(maxStepActions, func() *action {
				id++
				return &action{ID: id, Step: s.Number, Name: clip(call.String())}
			})
		}
		t.Steps.Total++
		if i < maxSteps && id <= maxLines {
			t.Steps.Items = append(t.Steps.Items, s)
		}
	}
	return t
}

// newTimeline replays a plan. It returns a bare timeline if the ground task lacks some of its actions.
func newTimeline(ctx context.Context, grounded indexed, plan *pddl.Plan) (*timeline, error) {
	task, steps := grounded.logic, grounded.steps(plan)
	if len(slices.Concat(steps...)) != plan.Actions() {
		t := bareTimeline(plan)
		t.Missing = "The plan has actions that grounding or pruning removed, so its facts are left out."
		return t, nil
	}
	changes, err := liftedChanges(ctx, task.Lifted, plan)
	if err != nil {
		return nil, err
	}
	t, l, id := &timeline{}, newLinker(grounded), 0
	for f, value := range task.Init {
		if value && task.Numbers.Comparison(grounding.Fact(f)) == nil {
			addName(&t.Init, func() string { return task.FactName(grounding.Fact(f)) })
		}
	}
	if l.numbers != nil {
		t.Values = l.numbers.values()
	}
	for i, indexes := range steps {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s := &step{Number: i + 1}
		actions := make([]*action, len(indexes))
		for j, index := range indexes {
			a := &action{ID: id + 1, Step: s.Number, Name: clip(task.ActionName(index))}
			s.Actions.Total++
			if j < maxStepActions && l.lines < maxLines && i < maxSteps {
				l.describe(a, index, changes[id])
				s.Actions.Items = append(s.Actions.Items, a)
			}
			actions[j], id = a, id+1
		}
		s.Derived = l.advance(indexes, actions)
		t.Steps.Total++
		if len(s.Actions.Items) > 0 {
			t.Steps.Items = append(t.Steps.Items, s)
		}
	}
	t.Goal = &action{ID: id + 1, Name: "the goal"}
	l.needAll(t.Goal, task.Goal, task.Lifted.Goal, nil)
	return t, nil
}

// change is what an action does on the lifted task, which keeps the facts that grounding drops.
type change struct{ added, deleted []pddl.Atom }

func liftedChanges(ctx context.Context, task *pddl.Task, plan *pddl.Plan) (changes []change, err error) {
	err = task.Trace(ctx, slices.Concat(plan.Steps...), func(_ int, added, deleted []pddl.Atom) error {
		changes = append(changes, change{added, deleted})
		return nil
	})
	return changes, err
}
