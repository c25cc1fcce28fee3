package replay

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/internal/support/partition"
	"github.com/ipplan/ipplan/pddl"
)

// RunLifted replays a plan on a PDDL task in which brokers are the objects that
// spell names, and returns its cost. The atoms of "conn" must form a tree after
// each action, both in the plan's order and with every step reversed.
func (t *Task) RunLifted(ctx context.Context, task *pddl.Task, spell func(string) string, plan *pddl.Plan) (float64, error) {
	l := lifted{Task: t, task: task, spell: spell, brokers: map[pddl.Object]int{}}
	l.conn = slices.IndexFunc(task.Predicates, func(p pddl.Predicate) bool { return p.Name == "conn" && len(p.Params) == 2 })
	ids := make(map[string]int, len(t.Names))
	for b, name := range t.Names {
		ids[strings.ToLower(spell(name))] = b
	}
	for o, name := range task.Objects {
		if b, ok := ids[name]; ok {
			l.brokers[pddl.Object(o)] = b
		}
	}

	spelt := &pddl.Plan{Steps: make([][]pddl.Call, len(plan.Steps))}
	for i, step := range plan.Steps {
		for _, call := range step {
			spelt.Steps[i] = append(spelt.Steps[i], l.spelt(call))
		}
	}
	cost, err := task.Validate(ctx, spelt)
	if fault, ok := errors.AsType[*pddl.PlanError](err); ok && fault.Step > 0 {
		text := fault.Call.String()
		if i := slices.IndexFunc(spelt.Steps[fault.Step-1], func(c pddl.Call) bool { return c.String() == text }); i >= 0 {
			fault.Call = plan.Steps[fault.Step-1][i]
		}
	}
	for _, reversed := range []bool{false, true} {
		if err == nil {
			err = l.follow(ctx, plan, reversed)
		}
	}
	if err != nil {
		return 0, err
	}
	return task.CostValue(cost), nil
}

// lifted follows the links of a PDDL task.
type lifted struct {
	*Task
	task    *pddl.Task
	spell   func(string) string
	conn    int
	brokers map[pddl.Object]int

	arcs   map[[2]int]bool // the true atoms of conn; either direction makes a link
	degree []int
}

// spelt returns a call with objects for its brokers.
func (l *lifted) spelt(call pddl.Call) pddl.Call {
	call.Args = slices.Clone(call.Args)
	for i, arg := range call.Args {
		if _, ok := l.IDs.Find(arg); ok {
			call.Args[i] = l.spell(arg)
		}
	}
	return call
}

// follow runs a valid plan an action at a time, and checks the tree and the limits.
func (l *lifted) follow(ctx context.Context, plan *pddl.Plan, reversed bool) error {
	l.arcs, l.degree = map[[2]int]bool{}, make([]int, len(l.Names))
	for _, atom := range l.task.Init {
		l.set(atom, true)
	}
	var calls []pddl.Call
	var stepOf []int
	for i, step := range plan.Steps {
		for j := range step {
			if reversed {
				j = len(step) - 1 - j
			}
			calls, stepOf = append(calls, step[j]), append(stepOf, i+1)
		}
	}
	sequence := make([]pddl.Call, len(calls))
	for i, call := range calls {
		sequence[i] = l.spelt(call)
	}

	var changes []Change
	before := slices.Clone(l.degree)
	return l.task.Trace(ctx, sequence, func(i int, added, deleted []pddl.Atom) error {
		c := l.change(calls[i], added, deleted)
		if reason := l.flaw(); reason != "" {
			return &pddl.PlanError{Step: stepOf[i], Call: c.Call, Reason: "the topology is no tree afterwards: " + reason}
		}
		changes = append(changes, c)
		if i+1 < len(calls) && stepOf[i+1] == stepOf[i] {
			return nil
		}
		if fault := l.limits(changes, func(b int) int { return before[b] }); fault != nil {
			fault.Step = stepOf[i]
			return fault
		}
		changes = changes[:0]
		copy(before, l.degree)
		return nil
	})
}

// change applies an action's effects to the links.
func (l *lifted) change(call pddl.Call, added, deleted []pddl.Atom) Change {
	c := Change{Call: call}
	for _, arg := range call.Args {
		if b, ok := l.IDs.Find(arg); ok && !slices.Contains(c.Brokers, int(b)) {
			c.Brokers = append(c.Brokers, int(b))
		}
	}
	for _, atom := range added {
		c.Added = append(c.Added, l.set(atom, true)...)
	}
	for _, atom := range deleted {
		c.Removed = append(c.Removed, l.set(atom, false)...)
	}
	return c
}

// set takes note of an atom that has changed, and returns the link that comes or goes with it, if any.
func (l *lifted) set(atom pddl.Atom, holds bool) []Link {
	if atom.Predicate != l.conn {
		return nil
	}
	a, okA := l.brokers[atom.Args[0].Resolve(nil)]
	b, okB := l.brokers[atom.Args[1].Resolve(nil)]
	if !okA || !okB {
		return nil
	}
	delta := 1
	l.arcs[[2]int{a, b}] = true
	if !holds {
		delete(l.arcs, [2]int{a, b})
		delta = -1
	}
	if a != b && l.arcs[[2]int{b, a}] {
		return nil
	}
	l.degree[a] += delta
	l.degree[b] += delta
	return []Link{NewLink(a, b)}
}

// flaw says why the links are no tree on the brokers that have links or never leave.
func (l *lifted) flaw() string {
	parts, cyclic := partition.New(len(l.Names)), false
	for arc := range l.arcs {
		if arc[0] <= arc[1] || !l.arcs[[2]int{arc[1], arc[0]}] {
			cyclic = !parts.Join(arc[0], arc[1]) || cyclic
		}
	}
	if cyclic {
		return "it has a cycle"
	}
	first := -1
	for b := range l.Names {
		switch {
		case l.degree[b] == 0 && (b >= l.Present || !l.Stays[b]):
		case first < 0:
			first = b
		case parts.Find(b) != parts.Find(first):
			return fmt.Sprintf("no path leads from %q to %q", l.Names[first], l.Names[b])
		}
	}
	return ""
}
