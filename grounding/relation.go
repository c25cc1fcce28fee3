package grounding

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/pddl"
)

// relation holds the atoms of one predicate that are known to be reachable.
type relation struct {
	rows      *tuple.Set[pddl.Object]
	predicate int // negative for a relation of the grounder's own
	arity     int
	fluent    bool   // rows arrive during exploration
	ofActions bool   // each row is a whole binding of an operator
	facts     []Fact // for each row of a fluent relation, ascending
	indexes   []*index
	triggers  []trigger
}

// arrival is a row of a fluent relation.
type arrival struct {
	relation *relation
	row      int32
}

func newRelation(predicate, arity int, fluent bool) *relation {
	return &relation{rows: tuple.NewSet[pddl.Object](arity), predicate: predicate, arity: arity, fluent: fluent}
}

// insert adds an atom, unless it is there.
func (g *grounder) insert(r *relation, args []pddl.Object) {
	g.unspent += lookupWork
	row, isNew := r.rows.Add(args)
	if !isNew {
		return
	}
	g.bytes += objectBytes * int64(len(args)+4)
	if r.fluent {
		r.facts = append(r.facts, Fact(len(g.arrivals)))
		g.arrivals = append(g.arrivals, arrival{r, row})
	}
	for _, x := range r.indexes {
		x.add(row, args)
	}
}

// find returns the row of an atom under a binding, or -1.
func (r *relation) find(terms []pddl.Term, slots []pddl.Object) int32 {
	var buffer [8]pddl.Object
	return r.rows.Find(resolve(buffer[:0], terms, slots))
}

func resolve(into []pddl.Object, terms []pddl.Term, slots []pddl.Object) []pddl.Object {
	for _, t := range terms {
		into = append(into, t.Resolve(slots))
	}
	return into
}

// index chains the rows that agree on some columns, oldest first.
type index struct {
	columns     []int
	keys        *tuple.Set[pddl.Object]
	first, last []int32 // for each key
	next        []int32 // for each row; -1 ends a chain
}

// indexOn returns the index on some columns, and builds it if it is new.
func (r *relation) indexOn(columns []int) *index {
	for _, x := range r.indexes {
		if slices.Equal(x.columns, columns) {
			return x
		}
	}
	x := &index{columns: columns, keys: tuple.NewSet[pddl.Object](len(columns))}
	for row := range int32(r.rows.Len()) {
		x.add(row, r.rows.At(row))
	}
	r.indexes = append(r.indexes, x)
	return x
}

func (x *index) add(row int32, args []pddl.Object) {
	var buffer [8]pddl.Object
	key := buffer[:0]
	for _, c := range x.columns {
		key = append(key, args[c])
	}
	x.next = append(x.next, -1)
	if k, isNew := x.keys.Add(key); isNew {
		x.first = append(x.first, row)
		x.last = append(x.last, row)
	} else {
		x.next[x.last[k]] = row
		x.last[k] = row
	}
}

// domain is the set of objects that a variable may take.
type domain struct {
	objects []pddl.Object
	has     []bool
}

func newDomain(objects []pddl.Object, universe int) *domain {
	d := &domain{objects: objects, has: make([]bool, universe)}
	for _, o := range objects {
		d.has[o] = true
	}
	return d
}

func (g *grounder) domainOf(typ int) *domain {
	if g.types[typ] == nil {
		g.types[typ] = newDomain(g.lifted.Types[typ].Objects, len(g.lifted.Objects))
	}
	return g.types[typ]
}

// narrow keeps the objects that occur in a column of a static relation.
func (d *domain) narrow(r *relation, column int) *domain {
	narrowed := &domain{has: make([]bool, len(d.has))}
	for row := range int32(r.rows.Len()) {
		if o := r.rows.At(row)[column]; d.has[o] && !narrowed.has[o] {
			narrowed.has[o] = true
			narrowed.objects = append(narrowed.objects, o)
		}
	}
	return narrowed
}

// function holds the values of a cost function.
type function struct {
	points *relation
	values []pddl.Cost
}
