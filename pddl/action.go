package pddl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ipplan/ipplan/internal/support/suggest"
)

// schema is an operator and what a replay has worked out about it.
type schema struct {
	*Operator
	prepared    bool
	types       []int         // of each slot
	needs       []*Formula    // the literals on basic predicates at the top level of Pre
	comparisons []*Comparison // at the top level of Pre
	reads       []int         // the basic predicates and the functions that its other conditions depend on, as symbols
}

// prepare fills in a schema on its first use.
func (r *replay) prepare(s *schema) {
	if s.prepared {
		return
	}
	s.prepared = true
	vars := slices.Clone(s.Params)
	var others []*Formula
	s.Pre.conjuncts(func(f *Formula) {
		switch {
		case f.Kind == Literal && !r.task.Predicates[f.Atom.Predicate].Derived:
			s.needs = append(s.needs, f)
		case f.Kind == Compare:
			s.comparisons = append(s.comparisons, f.Comparison)
		default:
			others = append(others, f)
		}
	})
	for _, effect := range s.Effects {
		vars, others = append(vars, effect.Vars...), append(others, effect.When)
	}
	s.types = slotTypes(s.Slots, vars, others...)

	var pending []int
	note := func(symbol int) { pending = append(pending, symbol) }
	for _, other := range others {
		r.task.eachSymbol(other, note)
	}
	for _, effect := range s.Effects {
		for _, u := range effect.Updates {
			if !effect.When.isTrue() { // it may fire in some orders only
				r.task.eachFunction(u.By, note)
			}
		}
	}
	for seen := map[int]bool{}; len(pending) > 0; pending = pending[1:] {
		if p := pending[0]; !seen[p] {
			seen[p] = true
			pending = append(pending, r.uses[p]...)
			if p >= len(r.task.Predicates) || !r.task.Predicates[p].Derived {
				s.reads = append(s.reads, p)
			}
		}
	}
}

// action is a call, and what it does in the state in which it was instantiated.
type action struct {
	call     Call
	schema   *schema
	args     []Object
	cost     Cost
	add, del []atomID   // disjoint
	updates  []update   // in the order in which they take effect
	read     []fluentID // by its top-level comparisons and its updates
}

// instantiate finds the first definition under which a call is applicable in the
// current state. If there is none, it gives the reason.
func (r *replay) instantiate(call Call) (a action, reason string) {
	schemas := r.schemas[strings.ToLower(call.Name)]
	if len(schemas) == 0 {
		return a, "the domain has no action " + quote(call.Name) + suggest.Hint(call.Name, namesIn(r.schemas)())
	}
	a = action{call: call, args: make([]Object, len(call.Args))}
	for i, name := range call.Args {
		var ok bool
		if a.args[i], ok = r.objects[strings.ToLower(name)]; !ok {
			return a, "the problem has no object " + quote(name) + suggest.Hint(name, r.task.Objects)
		}
	}
	for _, s := range schemas {
		if len(s.Params) != len(a.args) {
			continue
		}
		a.schema = s
		why := r.try(&a)
		if why == "" {
			return a, ""
		}
		if reason == "" {
			reason = why
		}
	}
	if reason == "" {
		reason = fmt.Sprintf("action %s takes %s, not %d", quote(call.Name), count(len(schemas[0].Params), "argument"), len(a.args))
	}
	return a, reason
}

// try works out the cost and the effects of a, or says why it is not applicable.
func (r *replay) try(a *action) (reason string) {
	s := a.schema
	r.prepare(s)
	for i, param := range s.Params {
		if typ := &r.task.Types[param.Type]; !typ.has(a.args[i]) {
			return fmt.Sprintf("%s is not of type %s, as %s must be", quote(a.call.Args[i]), quote(typ.Name), param.Name)
		}
	}
	q := r.newQuery(s.types, a.args)
	if !q.holds(s.Pre) {
		return "the precondition " + q.culprit(s.Pre)
	}
	a.cost = 0
	for _, term := range s.Costs {
		value := term.Amount
		if term.Function >= 0 {
			point := resolve(nil, term.Args, q.slots)
			var defined bool
			value, defined = r.values[string(appendKey(nil, term.Function, point))]
			if !defined {
				return "its cost " + r.task.application(r.task.Functions[term.Function].Name, point) + " is undefined"
			}
		}
		a.cost += value
	}
	if !r.task.HasMetric {
		a.cost = 1
	}
	a.add, a.del = q.fire(s.Effects)
	if r.task.Numeric != nil {
		return q.compute(a)
	}
	return ""
}

// fire returns the atoms that effects add, and those that they only delete.
func (q *query) fire(effects []Effect) (add, del []atomID) {
	for i := range effects {
		effect := &effects[i]
		q.search(effect.Vars, effect.When, true, func() bool {
			for _, atom := range effect.Add {
				add = append(add, q.intern(atom, q.slots))
			}
			for _, atom := range effect.Del {
				del = append(del, q.intern(atom, q.slots))
			}
			return false
		})
	}
	slices.Sort(add)
	return add, slices.DeleteFunc(del, func(id atomID) bool {
		_, added := slices.BinarySearch(add, id)
		return added
	})
}

func (r *replay) apply(a *action) {
	for _, id := range a.del {
		r.change(id, false)
	}
	for _, id := range a.add {
		r.change(id, true)
	}
	for i := range a.updates {
		if r.err == nil {
			r.revise(a.call, &a.updates[i])
		}
	}
}

// cite names an action in a message about another one.
func (a *action) cite() string {
	if a.call.Pos.Line == 0 {
		return a.call.String()
	}
	return fmt.Sprintf("%s on line %d", a.call, a.call.Pos.Line)
}
