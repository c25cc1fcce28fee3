package pddl

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/internal/support/rational"
)

// maxValueBits limits the numbers of a replay, since squaring doubles their length at each action.
const maxValueBits = 1 << 16

// update is an [Update] of an action, with its amount in the state before that.
type update struct {
	*Update
	binding []Object // of its effect's variables
	fluent  fluentID
	amount  *big.Rat
}

func (u *update) additive() bool { return u.Kind == Increase || u.Kind == Decrease }

// after returns what the update makes of a value, or nil if that is undefined.
func (u *update) after(value *big.Rat) *big.Rat {
	switch {
	case u.Kind == Assign:
		return u.amount
	case value == nil || u.Kind == ScaleDown && u.amount.Sign() == 0:
		return nil
	}
	return calculate(Add+Operation(u.Kind-Increase), value, u.amount)
}

// compute works out the updates of an action and the fluents that it is sure to read, or says why it is not applicable.
func (q *query) compute(a *action) (reason string) {
	a.updates, a.read = nil, nil
	for _, c := range a.schema.comparisons {
		a.read = q.read(q.read(a.read, c.Left, q.slots), c.Right, q.slots)
	}
	for i := range a.schema.Effects {
		if effect := &a.schema.Effects[i]; len(effect.Updates) > 0 && reason == "" {
			reason = q.collect(a, effect)
		}
	}
	slices.SortStableFunc(a.updates, func(x, y update) int {
		return cmp.Or(x.compare(y.Update), slices.Compare(x.binding, y.binding))
	})
	return cmp.Or(reason, q.undefinedResult(a.updates))
}

// collect adds the updates of an effect, once for each binding under which it fires.
func (q *query) collect(a *action, effect *Effect) (reason string) {
	seen := map[string]bool{}
	q.search(effect.Vars, effect.When, true, func() bool {
		var binding []Object
		for _, v := range effect.Vars {
			binding = append(binding, q.slots[v.Slot])
		}
		key := string(appendKey(nil, 0, binding))
		if seen[key] {
			return false
		}
		seen[key] = true
		for i := range effect.Updates {
			u := update{Update: &effect.Updates[i], binding: binding}
			u.fluent, a.read = q.at(u.Function, resolve(nil, u.Args, q.slots)), q.read(a.read, u.By, q.slots)
			if u.amount, reason = q.evaluate(u.By, q.slots); reason != "" {
				reason = q.failedUpdate(&u, reason)
				return true
			}
			a.updates = append(a.updates, u)
		}
		return false
	})
	return reason
}

// undefinedResult says which update, if any, would leave its fluent without a value.
func (r *replay) undefinedResult(updates []update) string {
	assigned := map[fluentID]bool{}
	for i := range updates {
		switch u := &updates[i]; {
		case u.Kind == Assign:
			assigned[u.fluent] = true
		case r.fluents[u.fluent].value == nil && !assigned[u.fluent]:
			return r.failedUpdate(u, r.fluentText(u.fluent)+" has no value")
		case u.Kind == ScaleDown && u.amount.Sign() == 0:
			return r.failedUpdate(u, "it divides by 0")
		}
	}
	return ""
}

func (r *replay) failedUpdate(u *update, why string) string {
	return fmt.Sprintf("its effect (%s %s ...) is undefined%s: %s", changeWords[u.Kind], r.fluentText(u.fluent), see(u.Pos), why)
}

// revise makes an update, in a way that rewind can undo.
func (r *replay) revise(call Call, u *update) {
	value := u.after(r.fluents[u.fluent].value)
	if rational.Bits(value) > maxValueBits {
		message := fmt.Sprintf("%s: %s becomes too long to count with: the limit is %d binary digits", call, r.fluentText(u.fluent), maxValueBits)
		r.err = cmp.Or[error](r.err, &Error{Diagnostics: []Diagnostic{{Pos: call.Pos, Message: message}}})
		return
	}
	r.revisions = append(r.revisions, revision{u.fluent, value})
	id := ^atomID(len(r.revisions) - 1)
	r.flip(id)
	r.trail = append(r.trail, id)
}

// numericInterference finds two actions of which one changes a fluent that the other reads or changes.
// Increases and decreases of one fluent commute.
func (r *replay) numericInterference(actions []action) *PlanError {
	changers := culprits[fluentID]{}
	for i, a := range actions {
		for _, u := range a.updates {
			changers.note(u.fluent, i)
		}
	}
	for i, a := range actions {
		for _, id := range a.read {
			if other, ok := changers.otherThan(id, i); ok {
				return &PlanError{Call: a.call, Reason: fmt.Sprintf("it reads %s, which %s changes in the same step", r.fluentText(id), actions[other].cite())}
			}
		}
		for _, u := range a.updates {
			if other, ok := changers.otherThan(u.fluent, i); ok && !u.additive() {
				return &PlanError{Call: a.call, Reason: fmt.Sprintf("it sets %s, which %s changes in the same step", r.fluentText(u.fluent), actions[other].cite())}
			}
		}
	}
	return nil
}
