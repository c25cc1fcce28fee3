package tasktest

import (
	"maps"
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// state has a bit for each atom.
type state uint64

func (s state) has(atom int) bool { return s>>atom&1 != 0 }

// Oracle evaluates a lifted task of at most 64 atoms by trying every binding.
type Oracle struct {
	task    *pddl.Task
	first   []int // for each predicate, its first atom
	names   []string
	start   state
	actions []action
	derived map[state]state
}

type action struct {
	operator *pddl.Operator
	slots    []pddl.Object
	cost     pddl.Cost
	// needsTrue and needsFalse are the atoms that its conditions mention.
	needsTrue, needsFalse state
}

// NewOracle prepares a task whose costs are constants.
func NewOracle(task *pddl.Task) *Oracle {
	o := &Oracle{task: task, derived: map[state]state{}}
	for p, predicate := range task.Predicates {
		o.first = append(o.first, len(o.names))
		vars := make([]pddl.Variable, len(predicate.Params))
		for i := range vars {
			vars[i].Slot = i
		}
		slots := make([]pddl.Object, len(vars))
		o.each(vars, slots, func() { o.names = append(o.names, task.AtomString(p, slots)) })
	}
	for _, atom := range task.Init {
		o.start |= o.bit(atom, nil)
	}
	for i := range task.Operators {
		op := &task.Operators[i]
		slots := make([]pddl.Object, op.Slots)
		o.each(op.Params, slots, func() { o.actions = append(o.actions, o.ground(op, slices.Clone(slots))) })
	}
	return o
}

func (o *Oracle) ground(op *pddl.Operator, slots []pddl.Object) action {
	a := action{operator: op, slots: slots}
	for _, term := range op.Costs {
		a.cost += term.Amount
	}
	if !o.task.HasMetric {
		a.cost = 1
	}
	o.mention(&a, op.Pre, slots, false)
	for _, e := range op.Effects {
		o.each(e.Vars, slots, func() {
			o.mention(&a, e.When, slots, false)
			o.mention(&a, e.When, slots, true)
		})
	}
	return a
}

func (o *Oracle) mention(a *action, f *pddl.Formula, slots []pddl.Object, negated bool) {
	if f.Kind != pddl.Literal {
		o.each(f.Vars, slots, func() {
			for _, part := range f.Parts {
				o.mention(a, part, slots, negated)
			}
		})
		return
	}
	negated = negated != f.Negated
	needs, bit := &a.needsTrue, o.bit(f.Atom, slots)
	if negated {
		needs = &a.needsFalse
	}
	if *needs&bit != 0 {
		return
	}
	*needs |= bit
	for _, axiom := range o.task.Axioms {
		if axiom.Predicate == f.Atom.Predicate {
			inner := make([]pddl.Object, axiom.Slots)
			for i, t := range f.Atom.Args {
				inner[i] = t.Resolve(slots)
			}
			o.mention(a, axiom.Body, inner, negated)
		}
	}
}

func (o *Oracle) each(vars []pddl.Variable, slots []pddl.Object, visit func()) {
	if len(vars) == 0 {
		visit()
		return
	}
	for _, object := range o.task.Types[vars[0].Type].Objects {
		slots[vars[0].Slot] = object
		o.each(vars[1:], slots, visit)
	}
}

func (o *Oracle) bit(atom pddl.Atom, slots []pddl.Object) state {
	offset := 0
	for _, t := range atom.Args {
		offset = offset*len(o.task.Objects) + int(t.Resolve(slots))
	}
	return 1 << (o.first[atom.Predicate] + offset)
}

func (o *Oracle) holds(f *pddl.Formula, s state, slots []pddl.Object) bool {
	switch f.Kind {
	case pddl.Literal:
		return (s&o.bit(f.Atom, slots) != 0) != f.Negated
	case pddl.Equal:
		return (f.Atom.Args[0].Resolve(slots) == f.Atom.Args[1].Resolve(slots)) != f.Negated
	}
	all, some := true, false
	o.each(f.Vars, slots, func() {
		for _, part := range f.Parts {
			value := o.holds(part, s, slots)
			all, some = all && value, some || value
		}
	})
	if f.Kind == pddl.And || f.Kind == pddl.Forall {
		return all
	}
	return some
}

// full adds the derived atoms to a state.
func (o *Oracle) full(s state) state {
	result, known := o.derived[s]
	if known {
		return result
	}
	result = s
	for stratum := range len(o.task.Axioms) + 2 {
		for before := ^result; before != result; {
			before = result
			for _, axiom := range o.task.Axioms {
				if o.task.Predicates[axiom.Predicate].Stratum == stratum {
					result |= o.conclude(axiom, result)
				}
			}
		}
	}
	o.derived[s] = result
	return result
}

func (o *Oracle) conclude(axiom pddl.Axiom, s state) (atoms state) {
	head, slots := pddl.Atom{Predicate: axiom.Predicate}, make([]pddl.Object, axiom.Slots)
	for _, v := range axiom.Params {
		head.Args = append(head.Args, pddl.VariableTerm(v.Slot))
	}
	o.each(axiom.Params, slots, func() {
		if o.holds(axiom.Body, s, slots) {
			atoms |= o.bit(head, slots)
		}
	})
	return atoms
}

// move is an applicable action with the effects that fire.
type move struct {
	*action
	add, del state
}

func (m move) apply(s state) state { return s&^m.del | m.add }

func (o *Oracle) try(a *action, s state) (m move, applicable bool) {
	m, s = move{action: a}, o.full(s)
	if !o.holds(a.operator.Pre, s, a.slots) {
		return m, false
	}
	for _, e := range a.operator.Effects {
		o.each(e.Vars, a.slots, func() {
			if !o.holds(e.When, s, a.slots) {
				return
			}
			for _, atom := range e.Add {
				m.add |= o.bit(atom, a.slots)
			}
			for _, atom := range e.Del {
				m.del |= o.bit(atom, a.slots)
			}
		})
	}
	m.del &^= m.add
	return m, true
}

func (o *Oracle) moves(s state) []move {
	var moves []move
	for i := range o.actions {
		if m, ok := o.try(&o.actions[i], s); ok && m.apply(s) != s {
			moves = append(moves, m)
		}
	}
	return moves
}

func (o *Oracle) isGoal(s state) bool {
	return o.holds(o.task.Goal, o.full(s), make([]pddl.Object, o.task.GoalSlots))
}

// reachable lists the states, nearest first.
func (o *Oracle) reachable() []state {
	states, seen := []state{o.start}, map[state]bool{o.start: true}
	for i := 0; i < len(states); i++ {
		for _, m := range o.moves(states[i]) {
			if next := m.apply(states[i]); !seen[next] {
				seen[next] = true
				states = append(states, next)
			}
		}
	}
	return states
}

// distance returns the fewest actions of a plan, or -1.
func (o *Oracle) distance() int {
	depth := map[state]int{o.start: 0}
	for todo := []state{o.start}; len(todo) > 0; todo = todo[1:] {
		if o.isGoal(todo[0]) {
			return depth[todo[0]]
		}
		for _, m := range o.moves(todo[0]) {
			if _, seen := depth[m.apply(todo[0])]; !seen {
				depth[m.apply(todo[0])] = depth[todo[0]] + 1
				todo = append(todo, m.apply(todo[0]))
			}
		}
	}
	return -1
}

// Cheapest returns the lowest cost of any plan, and whether there is one.
func (o *Oracle) Cheapest() (pddl.Cost, bool) {
	costs := map[state]pddl.Cost{o.start: 0}
	for todo := []state{o.start}; len(todo) > 0; todo = todo[1:] {
		for _, m := range o.moves(todo[0]) {
			next := m.apply(todo[0])
			if lowered := lower(costs, next, costs[todo[0]]+m.cost); lowered {
				todo = append(todo, next)
			}
		}
	}
	return o.bestGoal(costs)
}

func lower(costs map[state]pddl.Cost, s state, cost pddl.Cost) bool {
	known, seen := costs[s]
	if !seen || cost < known {
		costs[s] = cost
	}
	return !seen || cost < known
}

func (o *Oracle) bestGoal(costs map[state]pddl.Cost) (best pddl.Cost, found bool) {
	for s, cost := range costs {
		if o.isGoal(s) && (!found || cost < best) {
			best, found = cost, true
		}
	}
	return best, found
}

// Shortest returns the fewest steps of a plan and the lowest cost at that many,
// where no action of a step contradicts an effect of another, or a literal
// that another's conditions mention. The task must have a plan.
//
// For STRIPS with negation that is exactly the planner's rule. Beyond it, the
// planner may do better, as it first simplifies conditions.
func (o *Oracle) Shortest() (steps int, cost pddl.Cost) {
	costs := map[state]pddl.Cost{o.start: 0}
	for ; ; steps++ {
		if cost, found := o.bestGoal(costs); found {
			return steps, cost
		}
		next := maps.Clone(costs)
		for s, cost := range costs {
			var extend func(s state, cost pddl.Cost, moves []move)
			extend = func(s state, cost pddl.Cost, moves []move) {
				lower(next, s, cost)
				for i, m := range moves {
					extend(m.apply(s), cost+m.cost, slices.DeleteFunc(slices.Clone(moves[i+1:]), func(other move) bool {
						return m.disturbs(other) || other.disturbs(m)
					}))
				}
			}
			extend(s, cost, o.moves(s))
		}
		costs = next
	}
}

func (m move) disturbs(other move) bool {
	return m.del&(other.needsTrue|other.add) != 0 || m.add&other.needsFalse != 0
}

// Valid reports whether a plan reaches the goal in every order of every step.
func (o *Oracle) Valid(plan *pddl.Plan) bool {
	states := map[state]bool{o.start: true}
	for _, step := range plan.Steps {
		next := map[state]bool{}
		for s := range states {
			if !o.runInAnyOrder(s, step, next) {
				return false
			}
		}
		states = next
	}
	return !slices.ContainsFunc(slices.Collect(maps.Keys(states)), func(s state) bool { return !o.isGoal(s) })
}

func (o *Oracle) runInAnyOrder(s state, calls []pddl.Call, ends map[state]bool) bool {
	if len(calls) == 0 {
		ends[s] = true
	}
	for i, call := range calls {
		at := slices.IndexFunc(o.actions, func(a action) bool {
			return a.operator.Name == call.Name &&
				slices.EqualFunc(call.Args, a.slots[:len(call.Args)], func(name string, object pddl.Object) bool { return name == o.task.Objects[object] })
		})
		m, ok := o.try(&o.actions[at], s)
		if !ok || !o.runInAnyOrder(m.apply(s), slices.Delete(slices.Clone(calls), i, i+1), ends) {
			return false
		}
	}
	return true
}
