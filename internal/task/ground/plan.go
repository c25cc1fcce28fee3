package ground

import (
	"slices"
	"strings"

	"github.com/ipplan/ipplan/pddl"
)

// Steps finds the actions of a plan in the ground task. Those that
// grounding left out are dropped, which does no harm if they were of no use.
func (t *Task) Steps(plan *pddl.Plan) [][]int {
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
