package grounding

import (
	"math/big"
	"slices"

	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// arithmeticWork is about what one operation on exact numbers takes.
	arithmeticWork work.Units = 150
	// expressionBytes is about what an update or a term keeps.
	expressionBytes int64 = 200
)

// table holds the points of a numeric function that have a value, or that some action changes.
type table struct {
	points  *tuple.Set[pddl.Object]
	values  []*big.Rat // nil where it is undefined at the start
	fluents []Fluent   // negative where it is constant
}

func (t *table) row(args []pddl.Object) int32 {
	row, isNew := t.points.Add(args)
	if isNew {
		t.values, t.fluents = append(t.values, nil), append(t.fluents, -1)
	}
	return row
}

// loadNumbers reads the initial values. Until findFluents, all of them count as constant.
func (g *grounder) loadNumbers() {
	numeric := g.lifted.Numeric
	if numeric == nil {
		return
	}
	g.task.Numbers = &Numbers{Rest: constant(zero)}
	for _, f := range numeric.Functions {
		t := &table{points: tuple.NewSet[pddl.Object](len(f.Params))}
		for _, v := range f.Values {
			row := t.row(v.Args)
			t.values[row] = v.Value
		}
		g.tables = append(g.tables, t)
	}
	if numeric.Metric != nil {
		numeric.Metric.Walk(func(e *pddl.Expression) { g.timed = g.timed || e.Kind == pddl.TotalTime })
	}
	if g.timed {
		g.task.Numbers.Fluents = []Variable{totalTime: {Function: -1, Init: zero, Defined: -1}}
	}
}

// totalTime is the fluent that counts the actions, if the metric reads that.
const totalTime Fluent = 0

// findFluents numbers the points that some reachable action may change.
func (in *instantiator) findFluents() {
	for _, op := range in.operators {
		slots, n := make([]pddl.Object, op.Slots), len(op.Params)
		for i := 0; i < len(op.costs) && !in.stopped(); i++ {
			copy(slots, op.bindings[i*n:(i+1)*n])
			in.eachUpdating(op, slots, func(e *effect) {
				for _, u := range e.Updates {
					in.declareFluent(u.Function, resolve(nil, u.Args, slots))
				}
			})
		}
	}
}

// eachUpdating visits an action's effects that have updates, once for each binding under which they may fire.
func (in *instantiator) eachUpdating(op *operator, slots []pddl.Object, visit func(*effect)) {
	for i := range op.effects {
		switch e := &op.effects[i]; {
		case len(e.Updates) == 0:
		case len(e.Vars) > 0:
			for _, binding := range in.bindings(e, slots) {
				for j, v := range e.Vars {
					slots[v.Slot] = binding[j]
				}
				visit(e)
			}
		case in.possible(e.when, slots):
			visit(e)
		}
	}
}

// bindings lists those of an effect's variables under which it may fire, each once and in order.
func (in *instantiator) bindings(e *effect, slots []pddl.Object) (found [][]pddl.Object) {
	terms := termsOf(e.Vars)
	in.each(e.joins, slots, func() bool {
		in.count("an effect", e.Updates[0].Pos)
		if in.possible(e.when, slots) {
			found = append(found, resolve(nil, terms, slots))
		}
		return true
	})
	slices.SortFunc(found, slices.Compare)
	return slices.CompactFunc(found, slices.Equal)
}

func (in *instantiator) declareFluent(function int, args []pddl.Object) {
	in.unspent += lookupWork
	table, numbers := in.tables[function], in.task.Numbers
	row := table.row(args)
	if table.fluents[row] >= 0 {
		return
	}
	v := Variable{Function: function, Args: args, Init: table.values[row], Defined: -1}
	if v.Init == nil {
		v.Init, v.Defined = zero, in.task.addFact(Atom{Predicate: -1})
	}
	table.fluents[row], numbers.Fluents = Fluent(len(numbers.Fluents)), append(numbers.Fluents, v)
}

func (t *Task) addFact(atom Atom) Fact {
	t.Facts = append(t.Facts, atom)
	return Fact(len(t.Facts) - 1)
}

// uses is what must have a value, and what must not be 0, for an expression to be defined.
type uses struct {
	fluents  []Fluent
	divisors []Expression
}

// expression grounds e, and notes what it uses. It reports false if e is undefined in every state.
func (g *grounder) expression(e *pddl.Expression, slots []pddl.Object, used *uses) (_ Expression, defined bool) {
	g.unspent += arithmeticWork
	switch e.Kind {
	case pddl.Number:
		return constant(e.Value), true
	case pddl.TotalTime:
		return valueOf(totalTime), true
	case pddl.Apply:
		return g.application(e, slots, used)
	}
	parts := make([]Expression, len(e.Parts))
	for i, part := range e.Parts {
		if parts[i], defined = g.expression(part, slots, used); !defined {
			return Expression{}, false
		}
	}
	result, rest := parts[0], parts[1:]
	switch {
	case e.Kind == pddl.Add:
		return sum(parts...), true
	case e.Kind == pddl.Subtract && len(rest) == 0:
		return result.negated(), true
	case e.Kind == pddl.Subtract:
		return result.minus(sum(rest...)), true
	}
	for _, part := range rest {
		if e.Kind == pddl.Multiply {
			result = result.times(part)
		} else if result, defined = used.divide(result, part); !defined {
			return Expression{}, false
		}
	}
	return result, true
}

func (u *uses) divide(dividend, divisor Expression) (_ Expression, defined bool) {
	if !divisor.IsConstant() {
		u.divisors = append(u.divisors, divisor)
	}
	return dividend.over(divisor), !divisor.isZero()
}

func (g *grounder) application(e *pddl.Expression, slots []pddl.Object, used *uses) (_ Expression, defined bool) {
	var buffer [8]pddl.Object
	table := g.tables[e.Function]
	switch row := table.points.Find(resolve(buffer[:0], e.Args, slots)); {
	case row < 0:
		return Expression{}, false
	case table.fluents[row] < 0:
		return constant(table.values[row]), true
	default:
		used.fluents = append(used.fluents, table.fluents[row])
		return valueOf(table.fluents[row]), true
	}
}
