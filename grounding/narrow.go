package grounding

import (
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// maxNarrowed bounds the partial atoms into which one is narrowed.
const maxNarrowed = 10_000

// choice is all the objects that some terms can take.
type choice struct {
	terms []pddl.Term
	rows  [][]pddl.Object
}

// narrow wants a literal under a partial binding. Where that stands for many
// atoms, and guards or types allow few of them, it wants only those, as up to room cases.
func (d *demand) narrow(atom pddl.Atom, negated bool, slots []pddl.Object, s scope, room int) {
	w := wish{atom.Predicate, negated, resolve(nil, atom.Args, slots)}
	if len(d.achievers[w.predicate][sign(negated)]) == 0 || d.wanted[w.predicate][sign(negated)].covers(w.args) {
		return
	}
	d.work--
	c, found := d.narrowest(atom, slots, s, room)
	if !found {
		d.want(w)
		return
	}
	for _, row := range c.rows {
		next := slices.Clone(slots)
		if unified := d.unify(c.terms, row, next, s.vars); unified {
			d.narrow(atom, negated, next, s, room/len(c.rows))
		}
	}
}

// narrowest returns the guard or the type that leaves the fewest cases, among those that are worth listing.
func (d *demand) narrowest(atom pddl.Atom, slots []pddl.Object, s scope, room int) (best choice, found bool) {
	if d.spread(atom, atom.Args, slots) <= d.limits.atoms {
		room = 1
	}
	// worthwhile is the most cases that some terms may have: they must rule out half of what they bind.
	worthwhile := func(terms []pddl.Term) int {
		if found {
			return len(best.rows) - 1
		}
		return int(max(min(d.spread(atom, terms, slots)/2, float64(room)), 1))
	}
	for i := 0; i < len(s.guards) && d.work >= 0; i++ {
		guard := s.guards[i]
		r, args, most := d.relations[guard.Predicate], resolve(nil, guard.Args, slots), worthwhile(guard.Args)
		rows := r.matching(args, most+1)
		d.work -= 1 + len(rows)/8
		if len(rows) == 0 {
			return choice{}, true
		}
		if len(rows) <= most && slices.Contains(args, unbound) {
			best, found = choice{terms: guard.Args}, true
			for _, row := range rows {
				best.rows = append(best.rows, r.rows.At(row))
			}
		}
	}
	for _, t := range atom.Args {
		if t.Resolve(slots) != unbound || d.work < 0 {
			continue
		}
		terms, objects := []pddl.Term{t}, d.domainOf(variableOf(t, s.vars).Type).objects
		if len(objects) <= worthwhile(terms) {
			best, found = choice{terms, slices.Collect(slices.Chunk(objects, 1))}, true
		}
	}
	return best, found
}

// spread is how many atoms a partial one stands for, counting only the unbound variables among terms.
func (d *demand) spread(atom pddl.Atom, terms []pddl.Term, slots []pddl.Object) float64 {
	product := 1.0
	for at, t := range atom.Args {
		if t.Resolve(slots) == unbound && slices.Contains(terms, t) {
			product *= float64(len(d.lifted.Types[d.lifted.Predicates[atom.Predicate].Params[at]].Objects))
		}
	}
	return product
}
