package grounding

import (
	"math"
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// join is the plan of one query: each step binds more variables.
type join struct {
	steps     []joinStep
	witnesses []int
}

// joinStep ranges over the rows of a relation, or else over one variable's
// values; with neither, it only applies its filters.
type joinStep struct {
	relation *relation
	index    *index      // nil where every column is bound
	key      []pddl.Term // the bound columns
	columns  []column    // the others
	// older admits only atoms older than the trigger. Asking that of the
	// atoms to the trigger's left finds each binding exactly once.
	older bool

	variable column
	sameAs   []pddl.Term // one term that the variable must equal, or none

	filters []filter // those that become decidable here
}

// column binds a variable to an object of a domain, or, without a domain, tests a term.
type column struct {
	at     int
	term   pddl.Term
	domain *domain
}

func match(columns []column, row, slots []pddl.Object) bool {
	for _, c := range columns {
		o := row[c.at]
		switch {
		case c.domain == nil:
			if c.term.Resolve(slots) != o {
				return false
			}
		case c.domain.has[o]:
			slots[c.term.Slot()] = o
		default:
			return false
		}
	}
	return true
}

// anyAge is the age limit that admits every atom.
const anyAge = Fact(math.MaxInt32)

// search calls visit for each binding of a join over atoms up to newest. It
// returns false once visit has, or once grounding must stop.
func (g *grounder) search(j *join, slots []pddl.Object, newest Fact, visit func() bool) bool {
	if len(j.witnesses) == 0 {
		return g.run(j.steps, slots, newest, visit)
	}
	// A visit may evaluate the very quantifier whose variables the join is using.
	saved := make([]pddl.Object, len(j.witnesses))
	return g.run(j.steps, slots, newest, func() bool {
		for i, slot := range j.witnesses {
			saved[i] = slots[slot]
		}
		if !visit() {
			return false
		}
		for i, slot := range j.witnesses {
			slots[slot] = saved[i]
		}
		return true
	})
}

func (g *grounder) run(steps []joinStep, slots []pddl.Object, newest Fact, visit func() bool) bool {
	if len(steps) == 0 {
		return visit()
	}
	s := &steps[0]
	proceed := func() bool {
		for i := range s.filters {
			if !s.filters[i].passes(slots) {
				return true
			}
		}
		return g.run(steps[1:], slots, newest, visit)
	}
	r, limit := s.relation, newest
	if s.older {
		limit--
	}
	switch {
	case s.index != nil:
		var buffer [8]pddl.Object
		key := s.index.keys.Find(resolve(buffer[:0], s.key, slots))
		if key < 0 {
			return true
		}
		for row := s.index.first[key]; row >= 0 && (!r.fluent || r.facts[row] <= limit); row = s.index.next[row] {
			if g.stopped() {
				return false
			}
			if matched := match(s.columns, r.rows.At(row), slots); matched && !proceed() {
				return false
			}
		}
		return true
	case r != nil:
		row := r.find(s.key, slots)
		return row < 0 || r.fluent && r.facts[row] > limit || proceed()
	case s.sameAs != nil:
		o := s.sameAs[0].Resolve(slots)
		slots[s.variable.term.Slot()] = o
		return !s.variable.domain.has[o] || proceed()
	case s.variable.domain != nil:
		for _, o := range s.variable.domain.objects {
			slots[s.variable.term.Slot()] = o
			if g.stopped() || !proceed() {
				return false
			}
		}
		return true
	}
	return proceed()
}

// joinPlanner orders the atoms of a query, the most selective first.
type joinPlanner struct {
	unbound map[pddl.Term]*domain
	filters []filter
	steps   []joinStep
}

// domains gives each variable of q its type, narrowed by the static atoms it occurs in.
func (g *grounder) domains(q *query) map[pddl.Term]*domain {
	domains := make(map[pddl.Term]*domain, len(q.vars))
	for _, v := range q.vars {
		domains[pddl.VariableTerm(v.Slot)] = g.domainOf(v.Type)
	}
	for _, p := range q.atoms {
		for at, t := range p.terms {
			if d := domains[t]; d != nil && !p.relation.fluent {
				domains[t] = d.narrow(p.relation, at)
			}
		}
	}
	return domains
}

// plan orders a query whose variables have the given domains; it uses the map up.
// If first is not negative, that atom is matched beforehand, by the columns returned.
func plan(q *query, domains map[pddl.Term]*domain, first int) (join, []column) {
	p := joinPlanner{unbound: domains, filters: slices.Clone(q.filters)}
	var rest []int
	for i, atom := range q.atoms {
		inDomain := !atom.relation.fluent && len(atom.terms) == 1 && domains[atom.terms[0]] != nil
		if i != first && !inDomain {
			rest = append(rest, i)
		}
	}
	var opening []column
	if first >= 0 {
		for at, t := range q.atoms[first].terms {
			opening = append(opening, p.bind(at, t))
		}
	}
	p.push(joinStep{})
	for len(rest) > 0 {
		p.bindEqualities()
		best := 0
		for i := range rest {
			if p.fanOut(q.atoms[rest[i]]) < p.fanOut(q.atoms[rest[best]]) {
				best = i
			}
		}
		p.scan(q.atoms[rest[best]], rest[best] < first)
		rest = slices.Delete(rest, best, best+1)
	}
	for _, v := range q.vars {
		p.bindEqualities()
		if t := pddl.VariableTerm(v.Slot); p.free(t) {
			p.push(joinStep{variable: p.bind(0, t)})
		}
	}
	if len(p.steps[0].filters) == 0 {
		p.steps = p.steps[1:]
	}
	return join{p.steps, q.witnesses}, opening
}

func (p *joinPlanner) free(t pddl.Term) bool { return p.unbound[t] != nil }

func (p *joinPlanner) bind(at int, t pddl.Term) column {
	c := column{at, t, p.unbound[t]}
	delete(p.unbound, t)
	return c
}

func (p *joinPlanner) push(s joinStep) {
	p.filters = slices.DeleteFunc(p.filters, func(f filter) bool {
		ready := !slices.ContainsFunc(f.terms, p.free)
		if ready {
			s.filters = append(s.filters, f)
		}
		return ready
	})
	p.steps = append(p.steps, s)
}

// bindEqualities binds each variable that must equal a bound term.
func (p *joinPlanner) bindEqualities() {
	for {
		i := slices.IndexFunc(p.filters, func(f filter) bool { return f.equal && p.free(f.terms[0]) != p.free(f.terms[1]) })
		if i < 0 {
			return
		}
		variable, value := p.filters[i].terms[0], p.filters[i].terms[1]
		if p.free(value) {
			variable, value = value, variable
		}
		p.push(joinStep{variable: p.bind(0, variable), sameAs: []pddl.Term{value}})
	}
}

// fanOut estimates how many rows of an atom match one binding.
func (p *joinPlanner) fanOut(atom pattern) float64 {
	rows, free := 1.0, 0
	for _, t := range atom.terms {
		if d := p.unbound[t]; d != nil {
			rows *= float64(len(d.objects))
			free++
		}
	}
	r := atom.relation
	switch {
	case free == 0:
		return -2
	case r.ofActions:
		return -1 // supplied bindings, or an operator's own: they bind most at least cost
	case !r.fluent:
		rows = min(rows, math.Pow(float64(r.rows.Len()), float64(free)/float64(r.arity)))
	}
	if free == r.arity {
		rows *= 4 // shares nothing with the atoms so far, so nothing thins it out
	}
	return rows
}

func (p *joinPlanner) scan(atom pattern, older bool) {
	s := joinStep{relation: atom.relation, older: older}
	var bound, open []int
	for at, t := range atom.terms {
		if p.free(t) {
			open = append(open, at)
		} else {
			bound = append(bound, at)
			s.key = append(s.key, t)
		}
	}
	for _, at := range open {
		s.columns = append(s.columns, p.bind(at, atom.terms[at]))
	}
	if len(open) > 0 {
		s.index = atom.relation.indexOn(bound)
	}
	p.push(s)
}
