package lifted

import (
	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/pddl"
)

// relation has a row for each atom of a predicate that has been met, and lists those that hold.
type relation struct {
	rows    *tuple.Set[pddl.Object]
	objects int  // how many the task has
	basic   bool // actions change it
	denied  bool // some condition wants an atom of it to be false

	facts   []grounding.Fact // for each row, if it is basic
	holding []int32          // the true rows
	places  []int32          // of each row in holding, or -1
	indexes []*index         // for each column; nil until asked for
}

// index lists the true rows by their object in one column.
type index struct {
	lists  [][]int32
	places []int32 // of each true row in its list
}

func newRelation(arity, objects int) *relation {
	return &relation{rows: tuple.NewSet[pddl.Object](arity), objects: objects, indexes: make([]*index, arity)}
}

// intern returns the row of an atom. A new one is false.
func (r *relation) intern(args []pddl.Object) int32 {
	row, isNew := r.rows.Add(args)
	if isNew {
		r.places = append(r.places, -1)
	}
	return row
}

// find returns the row of an atom under a binding, or -1.
func (r *relation) find(terms []pddl.Term, slots []pddl.Object) int32 {
	var buffer [8]pddl.Object
	return r.rows.Find(resolve(buffer[:0], terms, slots))
}

func (r *relation) holds(row int32) bool { return row >= 0 && r.places[row] >= 0 }

// set makes a row true or false, and reports whether that is a change.
func (r *relation) set(row int32, value bool) bool {
	if r.holds(row) == value {
		return false
	}
	r.holding = update(r.holding, r.places, row, value)
	for column, x := range r.indexes {
		if x != nil {
			x.set(r.rows.At(row)[column], row, value)
		}
	}
	return true
}

func (x *index) set(o pddl.Object, row int32, value bool) {
	for int(row) >= len(x.places) {
		x.places = append(x.places, -1)
	}
	x.lists[o] = update(x.lists[o], x.places, row, value)
}

// update adds a row to a list or removes it, in constant time.
func update(list, places []int32, row int32, add bool) []int32 {
	if add {
		places[row] = int32(len(list))
		return append(list, row)
	}
	last := list[len(list)-1]
	list[places[row]], places[last] = last, places[row]
	places[row] = -1
	return list[:len(list)-1]
}

// indexOn returns the index on a column, and builds it if it is new.
func (r *relation) indexOn(column int) *index {
	if r.indexes[column] == nil {
		x := &index{lists: make([][]int32, r.objects)}
		for _, row := range r.holding {
			x.set(r.rows.At(row)[column], row, true)
		}
		r.indexes[column] = x
	}
	return r.indexes[column]
}

func (r *relation) bytes() int64 { return r.rows.Bytes() + int64(cap(r.places)*(12+4*len(r.indexes))) }

func resolve(into []pddl.Object, terms []pddl.Term, slots []pddl.Object) []pddl.Object {
	for _, t := range terms {
		into = append(into, t.Resolve(slots))
	}
	return into
}
