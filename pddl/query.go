package pddl

import (
	"math"
	"slices"
)

// unbound is what the slot of a variable without a value holds.
const unbound Object = -1

// query evaluates the formulas of one operator, axiom or goal in the current state.
//
// The search for the bindings of a quantifier may bind the variables of an
// existential inside it too. That existential is then asked only about this
// witness. No answer is lost, because the search comes by every witness.
type query struct {
	*replay
	slots []Object
	types []int // of each slot
}

// slotTypes returns the type of each slot that the variables and formulas use.
func slotTypes(slots int, vars []Variable, formulas ...*Formula) []int {
	types := make([]int, slots)
	note := func(f *Formula) {
		for _, v := range f.Vars {
			types[v.Slot] = v.Type
		}
	}
	note(&Formula{Vars: vars})
	for _, f := range formulas {
		f.walk(note)
	}
	return types
}

// newQuery returns a query whose first slots hold args.
func (r *replay) newQuery(types []int, args []Object) *query {
	slots := slices.Repeat([]Object{unbound}, len(types))
	copy(slots, args)
	return &query{replay: r, slots: slots, types: types}
}

// holds evaluates a formula whose free variables are all bound.
func (q *query) holds(f *Formula) bool {
	switch f.Kind {
	case Literal:
		q.refresh(f.Atom.Predicate)
		id, known := q.find(f.Atom, q.slots)
		return (known && q.atoms[id].holds) != f.Negated
	case Equal:
		return (f.Atom.Args[0].Resolve(q.slots) == f.Atom.Args[1].Resolve(q.slots)) != f.Negated
	case Compare:
		return q.compare(f.Comparison, q.slots) != f.Negated
	case Exists, Forall:
		if split := q.split(f); split != f {
			return q.holds(split)
		}
		want := f.Kind == Exists // a witness, or a counterexample
		return q.search(f.Vars, f.Parts[0], want, func() bool { return true }) == want
	default:
		decisive := f.Kind == Or
		for _, part := range f.Parts {
			if q.holds(part) == decisive {
				return decisive
			}
		}
		return !decisive
	}
}

// split remembers [Formula.Split].
func (r *replay) split(f *Formula) *Formula {
	if r.splits[f] == nil {
		split := f.Split()
		split.walk(func(part *Formula) { r.splits[part] = part })
		r.splits[f] = split
	}
	return r.splits[f]
}

// search calls found for the bindings of vars under which f has the wanted truth
// value, perhaps more than once each. It stops and returns true as soon as found
// does, or the context ends.
func (q *query) search(vars []Variable, f *Formula, want bool, found func() bool) bool {
	if q.cancelled() {
		return true
	}
	open, slot := 0, -1 // how many variables are unbound, and the one with the fewest values
	for _, v := range vars {
		if q.slots[v.Slot] == unbound {
			open++
			if slot < 0 || len(q.domain(v.Slot)) < len(q.domain(slot)) {
				slot = v.Slot
			}
		}
	}
	if open == 0 {
		return q.holds(f) == want && found()
	}
	next := func() bool { return q.search(vars, f, want, found) }
	if guards, size := q.guards(vars, f, want); size < unguarded && (open > 1 || size <= len(q.domain(slot))) {
		return slices.ContainsFunc(guards, func(guard *Formula) bool { return q.match(guard, next) })
	}
	defer func() { q.slots[slot] = unbound }()
	return slices.ContainsFunc(q.domain(slot), func(o Object) bool {
		q.slots[slot] = o
		return next()
	})
}

func (q *query) domain(slot int) []Object { return q.task.Types[q.types[slot]].Objects }

// unguarded is the size that guards gives a formula without any.
const unguarded = math.MaxInt

// guards returns atoms with unbound variables, of which one at least must be true
// for f to have the wanted value, and how many true instances they may have. Of
// the choices that a conjunction offers, it takes the smallest.
func (q *query) guards(vars []Variable, f *Formula, want bool) ([]*Formula, int) {
	switch f.Kind.under(!want) {
	case Literal, Equal:
		return q.literalGuard(f, want)
	case And:
		var best []*Formula
		least := unguarded
		for _, part := range f.Parts {
			if guards, size := q.guards(vars, part, want); size < least {
				best, least = guards, size
				if size == 0 {
					break
				}
			}
		}
		return best, least
	case Or:
		var all []*Formula
		total := 0
		for _, part := range f.Parts {
			guards, size := q.guards(vars, part, want)
			if size == unguarded {
				return nil, unguarded
			}
			all, total = append(all, guards...), total+size
		}
		return all, total
	case Exists:
		if q.mentionsOpen(vars, f) {
			return q.guards(vars, f.Parts[0], want)
		}
	case Forall, Compare:
	}
	return nil, unguarded
}

func (q *query) literalGuard(f *Formula, want bool) ([]*Formula, int) {
	open := 0
	for _, arg := range f.Atom.Args {
		if arg.Resolve(q.slots) == unbound {
			open++
		}
	}
	switch {
	case open == 0 && q.holds(f) != want:
		return nil, 0
	case open == 0 || f.Negated == want:
	case f.Kind == Literal:
		return []*Formula{f}, len(q.candidates(f.Atom))
	case open == 1:
		return []*Formula{f}, 1
	}
	return nil, unguarded
}

// mentionsOpen reports whether f uses one of vars that is still unbound.
func (q *query) mentionsOpen(vars []Variable, f *Formula) bool {
	for _, v := range vars {
		if q.slots[v.Slot] == unbound && slices.Contains(f.Atom.Args, VariableTerm(v.Slot)) {
			return true
		}
	}
	return slices.ContainsFunc(f.Parts, func(part *Formula) bool { return q.mentionsOpen(vars, part) })
}

// candidates returns the shortest list at hand that has every true instance of an atom.
func (q *query) candidates(atom Atom) []atomID {
	q.refresh(atom.Predicate)
	list := q.relations[atom.Predicate].all
	for i, arg := range atom.Args {
		if o := arg.Resolve(q.slots); o != unbound && len(list) > 1 {
			if narrower := q.withArgument(atom.Predicate, i, o); len(narrower) < len(list) {
				list = narrower
			}
		}
	}
	return list
}

// match calls next for each true instance of a guard's atom, until it returns true.
func (q *query) match(guard *Formula, next func() bool) bool {
	terms := guard.Atom.Args
	if guard.Kind == Equal {
		o := max(terms[0].Resolve(q.slots), terms[1].Resolve(q.slots)) // the one that is bound
		return q.unify(terms, []Object{o, o}, next)
	}
	return slices.ContainsFunc(q.candidates(guard.Atom), func(id atomID) bool {
		return q.unify(terms, q.atoms[id].args, next)
	})
}

// unify calls next with the variables bound so that terms equal objects, if they can be.
func (q *query) unify(terms []Term, objects []Object, next func() bool) bool {
	for i, term := range terms {
		switch o := term.Resolve(q.slots); {
		case o == objects[i]:
		case o != unbound || !q.task.Types[q.types[term.Slot()]].has(objects[i]):
			return false
		default:
			q.slots[term.Slot()] = objects[i]
			stop := q.unify(terms[i+1:], objects[i+1:], next)
			q.slots[term.Slot()] = unbound
			return stop
		}
	}
	return next()
}
