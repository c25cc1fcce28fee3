package pddl

import (
	"cmp"
	"fmt"
	"slices"
)

// step checks one step and moves the state past it.
func (r *replay) step(calls []Call) ([]action, *PlanError) {
	r.trail, r.revisions = r.trail[:0], r.revisions[:0]
	actions := make([]action, len(calls))
	for i, call := range calls {
		var reason string
		actions[i], reason = r.instantiate(call)
		if reason != "" || r.err != nil {
			return nil, &PlanError{Call: call, Reason: reason}
		}
	}
	if len(actions) > 1 {
		if fault := cmp.Or(r.interference(actions), r.numericInterference(actions)); fault != nil {
			return nil, fault
		}
		if group := r.entangled(actions); len(group) > 0 {
			return actions, r.simulate(actions, group)
		}
	}
	for i := range actions {
		r.apply(&actions[i])
	}
	return actions, nil
}

// culprits remembers, for each key, two different actions that did something to
// it. That is enough to find one other than any given action.
type culprits[K comparable] map[K][2]int

func (c culprits[K]) note(key K, action int) {
	if pair, ok := c[key]; !ok {
		c[key] = [2]int{action, action}
	} else if pair[0] != action {
		c[key] = [2]int{pair[0], action}
	}
}

func (c culprits[K]) otherThan(key K, action int) (int, bool) {
	pair, ok := c[key]
	if pair[0] != action {
		return pair[0], ok
	}
	return pair[1], ok && pair[1] != action
}

// interference applies Graphplan's rule, in time linear in the size of the step.
func (r *replay) interference(actions []action) *PlanError {
	adders, deleters := culprits[atomID]{}, culprits[atomID]{}
	for i, a := range actions {
		for _, id := range a.add {
			adders.note(id, i)
		}
		for _, id := range a.del {
			deleters.note(id, i)
		}
	}
	for i, a := range actions {
		conflict := func(format string, id atomID, other int) *PlanError {
			return &PlanError{Call: a.call, Reason: fmt.Sprintf(format, r.atomText(id), actions[other].cite())}
		}
		for _, need := range a.schema.needs {
			id, known := r.find(need.Atom, a.args)
			if !known {
				continue
			}
			if other, ok := deleters.otherThan(id, i); ok && !need.Negated {
				return conflict("it needs %s, which %s deletes in the same step", id, other)
			}
			if other, ok := adders.otherThan(id, i); ok && need.Negated {
				return conflict("it needs (not %s), but %s adds that atom in the same step", id, other)
			}
		}
		for _, id := range a.add {
			if other, ok := deleters.otherThan(id, i); ok {
				return conflict("it adds %s, which %s deletes in the same step", id, other)
			}
		}
	}
	return nil
}

// entangled returns the actions whose order may matter in spite of Graphplan's
// rule: those that read a predicate or a function which another changes, and those others.
// If there are none, every action does the same wherever it stands in the step.
func (r *replay) entangled(actions []action) []int {
	changers, readers := culprits[int]{}, culprits[int]{}
	changes := func(a *action, visit func(symbol int)) {
		for i, id := range slices.Concat(a.add, a.del) {
			if adds := i < len(a.add); r.atoms[id].holds != adds {
				visit(r.atoms[id].predicate)
			}
		}
		for _, u := range a.updates {
			visit(r.task.symbol(u.Function))
		}
	}
	for i := range actions {
		for _, p := range actions[i].schema.reads {
			readers.note(p, i)
		}
	}
	if len(readers) == 0 {
		return nil
	}
	involved := make([]bool, len(actions))
	for i := range actions {
		changes(&actions[i], func(p int) {
			if _, ok := readers.otherThan(p, i); ok {
				involved[i] = true
				changers.note(p, i)
			}
		})
	}
	var group []int
	for i := range actions {
		if involved[i] || slices.ContainsFunc(actions[i].schema.reads, func(p int) bool {
			_, ok := changers.otherThan(p, i)
			return ok
		}) {
			group = append(group, i)
		}
	}
	return group
}
