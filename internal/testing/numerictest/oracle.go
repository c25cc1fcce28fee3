package numerictest

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// Oracle runs a random task as it is written, and shares no code with the validator or the grounder.
type Oracle struct{ *pddl.Task }

// World is a state: the true atoms and the defined values, by their names.
type World struct {
	Atoms   map[string]bool
	Values  map[string]*big.Rat
	Actions int64
}

// Key tells apart the worlds that differ in more than what has been spent.
func (w World) Key() string {
	values := maps.Clone(w.Values)
	delete(values, "spent[]")
	delete(values, "toll[]")
	return fmt.Sprint(w.Atoms, values)
}

func name(symbol string, terms []pddl.Term, slots []pddl.Object) string {
	var objects []pddl.Object
	for _, term := range terms {
		objects = append(objects, term.Resolve(slots))
	}
	return fmt.Sprint(symbol, objects)
}

// Start returns the initial state.
func (o Oracle) Start() World {
	w := World{Atoms: map[string]bool{}, Values: map[string]*big.Rat{}}
	for _, atom := range o.Init {
		w.Atoms[name(o.Predicates[atom.Predicate].Name, atom.Args, nil)] = true
	}
	for _, f := range o.Numeric.Functions {
		for _, v := range f.Values {
			w.Values[fmt.Sprint(f.Name, v.Args)] = v.Value
		}
	}
	return w
}

// calculate returns nil where the result is undefined.
func calculate(operation pddl.Operation, a, b *big.Rat) *big.Rat {
	switch {
	case a == nil || b == nil || operation == pddl.Divide && b.Sign() == 0:
		return nil
	case operation == pddl.Add:
		return new(big.Rat).Add(a, b)
	case operation == pddl.Subtract:
		return new(big.Rat).Sub(a, b)
	case operation == pddl.Multiply:
		return new(big.Rat).Mul(a, b)
	}
	return new(big.Rat).Quo(a, b)
}

func (o Oracle) value(e *pddl.Expression, w World, slots []pddl.Object) *big.Rat {
	switch e.Kind {
	case pddl.Number:
		return e.Value
	case pddl.TotalTime:
		return big.NewRat(w.Actions, 1)
	case pddl.Apply:
		return w.Values[name(o.Numeric.Functions[e.Function].Name, e.Args, slots)]
	}
	value := o.value(e.Parts[0], w, slots)
	for _, part := range e.Parts[1:] {
		value = calculate(e.Kind, value, o.value(part, w, slots))
	}
	return value
}

func (o Oracle) each(vars []pddl.Variable, slots []pddl.Object, visit func()) {
	if len(vars) == 0 {
		visit()
		return
	}
	for object := range o.Objects {
		slots[vars[0].Slot] = pddl.Object(object)
		o.each(vars[1:], slots, visit)
	}
}

func (o Oracle) holds(f *pddl.Formula, w World, slots []pddl.Object) bool {
	switch {
	case f.Kind == pddl.Literal && o.Predicates[f.Atom.Predicate].Derived:
		return o.holds(o.Axioms[0].Body, w, make([]pddl.Object, o.Axioms[0].Slots)) != f.Negated
	case f.Kind == pddl.Literal:
		return w.Atoms[name(o.Predicates[f.Atom.Predicate].Name, f.Atom.Args, slots)] != f.Negated
	case f.Kind == pddl.Compare:
		left, right := o.value(f.Comparison.Left, w, slots), o.value(f.Comparison.Right, w, slots)
		return left != nil && right != nil && f.Comparison.Relation.Admits(left.Cmp(right))
	}
	some, all := false, true
	o.each(f.Vars, slots, func() {
		for _, part := range f.Parts {
			holds := o.holds(part, w, slots)
			some, all = some || holds, all && holds
		}
	})
	if f.Kind == pddl.And || f.Kind == pddl.Forall {
		return all
	}
	return some
}

// IsGoal reports whether the goal holds.
func (o Oracle) IsGoal(w World) bool { return o.holds(o.Goal, w, make([]pddl.Object, o.GoalSlots)) }

// Metric returns its value, which is the number of actions if the task has none.
func (o Oracle) Metric(w World) *big.Rat {
	return o.value(cmp.Or(o.Numeric.Metric, &pddl.Expression{Kind: pddl.TotalTime}), w, nil)
}

// Move is a call, and the world after it. That has no atoms if the call does not apply.
type Move struct {
	Call pddl.Call
	World
}

// Moves tries every call.
func (o Oracle) Moves(w World) (moves []Move) {
	for i := range o.Operators {
		op := &o.Operators[i]
		slots := make([]pddl.Object, op.Slots)
		o.each(op.Params, slots, func() {
			move := Move{Call: pddl.Call{Name: op.Name}}
			for _, object := range slots[:len(op.Params)] {
				move.Call.Args = append(move.Call.Args, o.Objects[object])
			}
			if o.holds(op.Pre, w, slots) {
				move.World = o.apply(op, w, slots)
			}
			moves = append(moves, move)
		})
	}
	return moves
}

func (o Oracle) apply(op *pddl.Operator, w World, slots []pddl.Object) World {
	type change struct {
		pddl.Update
		fluent string
		amount *big.Rat
	}
	next := World{maps.Clone(w.Atoms), maps.Clone(w.Values), w.Actions + 1}
	var changes []change
	added := map[string]bool{}
	for _, e := range op.Effects {
		o.each(e.Vars, slots, func() {
			if !o.holds(e.When, w, slots) {
				return
			}
			for _, atom := range e.Add {
				added[name(o.Predicates[atom.Predicate].Name, atom.Args, slots)] = true
			}
			for _, atom := range e.Del {
				delete(next.Atoms, name(o.Predicates[atom.Predicate].Name, atom.Args, slots))
			}
			for _, u := range e.Updates {
				changes = append(changes, change{u, name(o.Numeric.Functions[u.Function].Name, u.Args, slots), o.value(u.By, w, slots)})
			}
		})
	}
	maps.Copy(next.Atoms, added)
	slices.SortStableFunc(changes, func(x, y change) int { return cmp.Or(x.Pos.Line-y.Pos.Line, x.Pos.Col-y.Pos.Col) })
	operations := map[pddl.Change]pddl.Operation{
		pddl.Increase: pddl.Add, pddl.Decrease: pddl.Subtract, pddl.ScaleUp: pddl.Multiply, pddl.ScaleDown: pddl.Divide,
	}
	for _, c := range changes {
		if c.Kind != pddl.Assign {
			c.amount = calculate(operations[c.Kind], next.Values[c.fluent], c.amount)
		}
		if c.amount == nil {
			return World{}
		}
		next.Values[c.fluent] = c.amount
	}
	return next
}
