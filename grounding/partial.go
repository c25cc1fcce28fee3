package grounding

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/pddl"
)

// unbound fills a slot that has no object. In a partial tuple it stands for any.
const unbound = pddl.Object(-1)

func unboundSlots(n int) []pddl.Object { return slices.Repeat([]pddl.Object{unbound}, n) }

// unify binds the variables among terms to args, within their types, and reports
// whether they can agree. Where an argument is unbound, any term agrees.
func (g *grounder) unify(terms []pddl.Term, args, slots []pddl.Object, vars []pddl.Variable) bool {
	for i, t := range terms {
		if args[i] == unbound {
			continue
		}
		if t.Resolve(slots) == unbound && g.domainOf(variableOf(t, vars).Type).has[args[i]] {
			slots[t.Slot()] = args[i]
		}
		if t.Resolve(slots) != args[i] {
			return false
		}
	}
	return true
}

func variableOf(t pddl.Term, vars []pddl.Variable) pddl.Variable {
	return vars[slices.IndexFunc(vars, func(v pddl.Variable) bool { return v.Slot == t.Slot() })]
}

// boundColumns returns where a partial tuple has objects, and those objects.
func boundColumns(args []pddl.Object) (columns []int, objects []pddl.Object) {
	for at, o := range args {
		if o != unbound {
			columns, objects = append(columns, at), append(objects, o)
		}
	}
	return columns, objects
}

// matching returns the rows that agree with a partial tuple, but no more than most.
func (r *relation) matching(args []pddl.Object, most int) (rows []int32) {
	columns, key := boundColumns(args)
	if len(columns) == r.arity {
		if row := r.rows.Find(args); row >= 0 {
			return []int32{row}
		}
		return nil
	}
	x := r.indexOn(columns)
	if k := x.keys.Find(key); k >= 0 {
		for row := x.first[k]; row >= 0 && len(rows) < most; row = x.next[row] {
			rows = append(rows, row)
		}
	}
	return rows
}

// partialSet is a set of partial tuples. Its zero value is empty.
type partialSet struct {
	rows   *tuple.Set[pddl.Object]
	shapes [][]int // the columns that some row binds
}

// add reports whether a tuple stands for anything new, and keeps it if so.
func (p *partialSet) add(args []pddl.Object) bool {
	if p.rows == nil {
		p.rows = tuple.NewSet[pddl.Object](len(args))
	}
	if p.covers(args) {
		return false
	}
	p.rows.Add(args)
	if columns, _ := boundColumns(args); p.shapeOf(columns) < 0 {
		p.shapes = append(p.shapes, columns)
	}
	return true
}

func (p *partialSet) shapeOf(columns []int) int {
	return slices.IndexFunc(p.shapes, func(shape []int) bool { return slices.Equal(shape, columns) })
}

// covers reports whether the set has a tuple, or a more general one.
func (p *partialSet) covers(args []pddl.Object) bool {
	return p.rows != nil && (p.rows.Find(args) >= 0 || p.generalises(args))
}

// generalises reports whether the set has a tuple that is more general than args.
func (p *partialSet) generalises(args []pddl.Object) bool {
	general := make([]pddl.Object, len(args))
	for _, shape := range p.shapes {
		for at := range general {
			general[at] = unbound
		}
		for _, at := range shape {
			general[at] = args[at]
		}
		if !slices.Equal(general, args) && p.rows.Find(general) >= 0 {
			return true
		}
	}
	return false
}

// queries returns a query for each shape, which binds vars to the tuples of that shape only.
func (p *partialSet) queries(vars []pddl.Variable) []query {
	if p.covers(unboundSlots(len(vars))) {
		return []query{{vars: vars}}
	}
	queries := make([]query, len(p.shapes))
	for i, shape := range p.shapes {
		atom := pattern{relation: newRelation(-1, len(shape), false)}
		for _, at := range shape {
			atom.terms = append(atom.terms, pddl.VariableTerm(vars[at].Slot))
		}
		queries[i] = query{vars: vars, atoms: []pattern{atom}}
	}
	for row := int32(0); p.rows != nil && int(row) < p.rows.Len(); row++ {
		if args := p.rows.At(row); !p.generalises(args) {
			columns, objects := boundColumns(args)
			queries[p.shapeOf(columns)].atoms[0].relation.rows.Add(objects)
		}
	}
	return slices.DeleteFunc(queries, func(q query) bool { return q.atoms[0].relation.rows.Len() == 0 })
}
