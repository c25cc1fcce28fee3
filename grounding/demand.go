package grounding

import (
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// demandLimits steer the analysis of demand. They change how much is grounded
// in vain, and never what is kept.
type demandLimits struct {
	// bindings is how many a schema must be able to have for its demand to be asked.
	bindings float64
	// atoms is how many a partial atom may stand for without a try at narrowing it.
	atoms float64
	// work bounds the analysis. Past it, each predicate that is met is wanted whole.
	work int
	// coverage is how often the wanted bindings may overlap before it is cheaper to make all, once each.
	coverage float64
}

var defaultDemand = demandLimits{bindings: 250_000, atoms: 1_000, work: 200_000, coverage: 2}

// demand works back from the goal on the lifted task, before anything is
// grounded, in the manner of magic sets (Bancilhon, Maier, Sagiv and Ullman 1986).
// It finds partial atoms that the goal may need, and partial bindings of the
// schemas that may achieve them. These cover all that removeIrrelevant would keep,
// so the other bindings need never be made.
type demand struct {
	*grounder
	achievers [][2][]achiever // for each predicate, of its positive and its negative literals
	wanted    [][2]partialSet // likewise
	queue     []wish
	work      int

	operatorBindings, axiomBindings []partialSet
}

// achiever is an effect's atom, or an axiom's head.
type achiever struct {
	terms    []pddl.Term
	vars     []pddl.Variable
	operator int // or -1
	axiom    int
}

// wish is a partial literal that is wanted.
type wish struct {
	predicate int
	negated   bool
	args      []pddl.Object
}

// scope is what is known at a place in a condition.
type scope struct {
	vars []pddl.Variable
	// guards are atoms that nothing adds. The place matters only where they hold at the start.
	guards []pddl.Atom
	// same and opposite say whether its literals are wanted as they stand, and negated.
	same, opposite bool
}

func sign(negated bool) int {
	if negated {
		return 1
	}
	return 0
}

// wantedQueries returns the queries from which the bindings of a schema are found.
// A small one gets all its bindings, which lets [Removed] count the irrelevant.
func (g *grounder) wantedQueries(params []pddl.Variable, body *pddl.Formula, bindings func(*demand) *partialSet) []query {
	all := query{vars: params}
	if g.mostBindings(all, body) <= g.limits.bindings || g.demand == nil && !g.goalsAloneMatter() {
		return []query{all}
	}
	if g.demand == nil {
		g.demand = findDemand(g)
	}
	wanted := bindings(g.demand).queries(params)
	if len(wanted) > 1 && g.coverage(wanted) >= g.limits.coverage {
		return []query{all}
	}
	return wanted
}

// coverage estimates how many of some queries find a binding, on average over all bindings of their types.
func (g *grounder) coverage(wanted []query) (sum float64) {
	for _, q := range wanted {
		share := float64(q.atoms[0].relation.rows.Len())
		for _, t := range q.atoms[0].terms {
			share /= float64(len(g.lifted.Types[variableOf(t, q.vars).Type].Objects))
		}
		sum += share
	}
	return sum
}

// mostBindings is the product of the parameters' domains.
func (g *grounder) mostBindings(q query, body *pddl.Formula) float64 {
	g.conjoin(&q, body, new([]*pddl.Formula))
	product := 1.0
	domains := g.domains(&q)
	for _, t := range termsOf(q.vars) {
		product *= float64(len(domains[t].objects))
	}
	return product
}

func findDemand(g *grounder) *demand {
	t := g.lifted
	d := &demand{
		grounder: g, achievers: make([][2][]achiever, len(t.Predicates)), wanted: make([][2]partialSet, len(t.Predicates)),
		operatorBindings: make([]partialSet, len(t.Operators)), axiomBindings: make([]partialSet, len(t.Axioms)),
		work: g.limits.work + 10*len(t.Goal.Parts),
	}
	d.listAchievers()
	if g.options.Side.Atom != nil { // deleting any atom may make room under a limit
		for p, predicate := range t.Predicates {
			if !predicate.Derived {
				d.want(wish{p, true, unboundSlots(len(predicate.Params))})
			}
		}
	}
	d.walk(t.Goal, unboundSlots(t.GoalSlots), scope{same: true})
	for next := 0; next < len(d.queue) && !g.stopped(); next++ {
		w := d.queue[next]
		if d.wanted[w.predicate][sign(w.negated)].generalises(w.args) {
			continue
		}
		for _, a := range d.achievers[w.predicate][sign(w.negated)] {
			if a.operator >= 0 {
				d.wantAction(a, w)
			} else {
				d.wantAxiom(a, w)
			}
		}
	}
	return d
}

func (d *demand) listAchievers() {
	list := func(predicate int, negated bool, a achiever) {
		d.achievers[predicate][sign(negated)] = append(d.achievers[predicate][sign(negated)], a)
	}
	for i, op := range d.lifted.Operators {
		for _, e := range op.Effects {
			vars := slices.Concat(op.Params, e.Vars)
			for _, atom := range e.Add {
				list(atom.Predicate, false, achiever{terms: atom.Args, vars: vars, operator: i})
			}
			for _, atom := range e.Del {
				list(atom.Predicate, true, achiever{terms: atom.Args, vars: vars, operator: i})
			}
		}
	}
	for i, axiom := range d.lifted.Axioms {
		head := achiever{terms: termsOf(axiom.Params), vars: axiom.Params, operator: -1, axiom: i}
		list(axiom.Predicate, false, head)
		list(axiom.Predicate, true, head)
	}
}

func (d *demand) want(w wish) {
	if d.work < 0 {
		w.args = unboundSlots(len(w.args))
	}
	if isNew := d.wanted[w.predicate][sign(w.negated)].add(w.args); isNew {
		d.queue = append(d.queue, w)
	}
}

// explored reports whether exploration reaches every instance of a partial atom that can hold.
func (d *demand) explored(predicate int, args []pddl.Object) bool {
	return len(d.achievers[predicate][sign(false)]) == 0 || d.wanted[predicate][sign(false)].covers(args)
}

// wantAction wants the precondition of the actions that achieve a wish. The
// condition of each effect is wanted both ways, since the effect may be unwanted.
func (d *demand) wantAction(a achiever, w wish) {
	op := &d.lifted.Operators[a.operator]
	slots := unboundSlots(op.Slots)
	if unified := d.unify(a.terms, w.args, slots, a.vars); !unified {
		return
	}
	if isNew := d.operatorBindings[a.operator].add(slots[:len(op.Params)]); !isNew {
		return
	}
	copy(slots[len(op.Params):], unboundSlots(op.Slots)) // the action's other effects fire too
	d.walk(op.Pre, slots, scope{vars: op.Params, same: true})
	for _, e := range op.Effects {
		d.walk(e.When, slots, scope{vars: slices.Concat(op.Params, e.Vars), guards: d.guardsIn(op.Pre), same: true, opposite: true})
	}
}

func (d *demand) wantAxiom(a achiever, w wish) {
	axiom := &d.lifted.Axioms[a.axiom]
	slots := unboundSlots(axiom.Slots)
	if unified := d.unify(a.terms, w.args, slots, a.vars); unified {
		d.axiomBindings[a.axiom].add(slots[:len(axiom.Params)])
		d.walk(axiom.Body, slots, scope{vars: axiom.Params, same: !w.negated, opposite: w.negated})
	}
}

// walk wants the literals of a condition.
func (d *demand) walk(f *pddl.Formula, slots []pddl.Object, s scope) {
	if f.Kind == pddl.Literal {
		if s.same {
			d.narrow(f.Atom, f.Negated, slots, s, maxNarrowed)
		}
		if s.opposite {
			d.narrow(f.Atom, !f.Negated, slots, s, maxNarrowed)
		}
		return
	}
	s.vars = slices.Concat(s.vars, f.Vars)
	switch f.Kind {
	case pddl.And:
		s.guards = slices.Concat(s.guards, d.guardsIn(f))
	case pddl.Or: // where a guard of its negation fails, a disjunction always holds
		s.guards = slices.Concat(s.guards, d.guardsIn(negate(f)))
	}
	for _, part := range f.Parts {
		d.walk(part, slots, s)
	}
}

// guardsIn lists the atoms that nothing adds, and without which a conjunction never holds.
func (d *demand) guardsIn(f *pddl.Formula) (guards []pddl.Atom) {
	parts := []*pddl.Formula{f}
	if f.Kind == pddl.And {
		parts = f.Parts
	}
	for _, part := range parts {
		if part.Kind == pddl.Literal && !part.Negated && len(d.achievers[part.Atom.Predicate][sign(false)]) == 0 {
			guards = append(guards, part.Atom)
		}
	}
	return guards
}
