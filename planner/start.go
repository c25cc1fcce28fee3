package planner

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/internal/ground"
	"github.com/ipplan/ipplan/pddl"
)

// start checks the caller's plan, and reports whether it is valid. Where no
// hook can change its cost or its validity, it is the best plan from now on.
func (b *board) start(ctx context.Context, plan *pddl.Plan) bool {
	cost, err := b.lifted.Validate(ctx, plan)
	if err != nil {
		b.end(err)
		return false
	}
	if hooks := b.options.Grounding; hooks.Cost == nil && len(hooks.Side.Limits) == 0 && !b.options.First {
		// As a sequence its steps are sure to be steps in the sense that the bounds are proven for.
		sequence := &pddl.Plan{}
		for _, call := range slices.Concat(plan.Steps...) {
			sequence.Steps = append(sequence.Steps, []pddl.Call{call})
		}
		b.post(&incumbent{plan: sequence, cost: cost}, FromStart)
	}
	return true
}

// grounded takes note of the ground task, and carries the caller's plan over to it.
func (b *board) grounded(ctx context.Context, t *ground.Task) {
	b.update(func() {
		b.task = t
		b.result.Model.GroundActions = len(t.Actions)
		b.report(Progress{Message: fmt.Sprintf("grounded: %d actions", len(t.Actions))})
	})
	if t.Start().HoldsAll(t.Goal) {
		b.offer(ctx, [][]int{}, FromSearch)
		return
	}
	b.refute(0)
	if b.options.Start == nil {
		return
	}
	steps := groundSteps(t, b.options.Start)
	var sequence [][]int
	for _, a := range slices.Concat(steps...) {
		sequence = append(sequence, []int{a})
	}
	if t.Check(sequence) != nil {
		b.warn("the starting plan breaks a side constraint or uses pruned actions, so it cannot be worked on")
		return
	}
	better := t.Schedule(t.Shorten(ctx, slices.Concat(steps...)))
	if t.Check(steps) == nil && b.beats(len(steps), t.Cost(steps), &incumbent{plan: t.Plan(better), cost: t.Cost(better)}) {
		better = steps
	}
	b.update(func() {
		if best := b.known.best; best != nil && best.steps == nil && len(sequence) == best.length() {
			b.known.best = &incumbent{best.plan, sequence, best.cost}
		}
	})
	b.offer(ctx, better, FromStart)
}

// groundSteps finds the actions of a plan in the ground task. Those that
// grounding left out are dropped, which does no harm if they were of no use.
func groundSteps(t *ground.Task, plan *pddl.Plan) [][]int {
	objects := map[string]pddl.Object{}
	for i, name := range t.Lifted.Objects {
		objects[name] = pddl.Object(i)
	}
	key := func(name string, args []pddl.Object) string {
		bytes := []byte(name + " ")
		for _, o := range args {
			bytes = append(bytes, byte(o), byte(o>>8), byte(o>>16), byte(o>>24))
		}
		return string(bytes)
	}
	keyOf := func(call pddl.Call) string {
		args := make([]pddl.Object, len(call.Args))
		for i, name := range call.Args {
			args[i] = objects[strings.ToLower(name)]
		}
		return key(strings.ToLower(call.Name), args)
	}
	meanings := map[string][]int{}
	for _, call := range slices.Concat(plan.Steps...) {
		meanings[keyOf(call)] = nil
	}
	for i := range t.Actions {
		k := key(t.Lifted.Operators[t.Actions[i].Operator].Name, t.Actions[i].Args)
		if known, wanted := meanings[k]; wanted {
			meanings[k] = append(known, i)
		}
	}
	var steps [][]int
	state := t.Start()
	for _, calls := range plan.Steps {
		var step []int
		for _, call := range calls {
			options := meanings[keyOf(call)]
			if i := slices.IndexFunc(options, func(a int) bool { return state.HoldsAll(t.Actions[a].Pre) }); i >= 0 {
				step, state = append(step, options[i]), t.After(state, options[i:i+1])
			}
		}
		if step != nil {
			steps = append(steps, step)
		}
	}
	return steps
}
