package lifted

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/pddl"
)

// Action is an operator, by its index, applied to objects.
type Action struct {
	Operator int
	Args     []pddl.Object
}

type operator struct {
	*scope
	params  int
	pre     *edge
	effects []effect

	adds, deletes []grounding.Fact // scratch space
}

type effect struct {
	*pddl.Effect
	when *edge
}

func (s *Space) newOperator(lifted *pddl.Operator) *operator {
	op := &operator{scope: s.newScope(lifted.Slots), params: len(lifted.Params)}
	params, pre := op.declare(lifted.Params), op.conjunction(lifted.Pre, false)
	for _, cost := range lifted.Costs {
		if cost.Function >= 0 { // an action applies only where its cost is defined
			op.add(&pre, constraint{kind: inRelation, relation: s.relations[len(s.task.Predicates)+cost.Function], terms: cost.Args})
		}
	}
	var used []pddl.Term
	effects := slices.DeleteFunc(slices.Clone(lifted.Effects), func(e pddl.Effect) bool { return len(e.Add)+len(e.Del) == 0 })
	for i := range effects {
		e := &effects[i]
		vars, when := op.declare(e.Vars), conjunction{}
		if len(effects) == 1 && len(vars) == 0 { // without its one effect, the action is of no use
			op.conjoin(&pre, e.When, false)
		} else {
			when = op.conjunction(e.When, false)
		}
		var changed []pddl.Term
		for _, atom := range slices.Concat(e.Add, e.Del) {
			changed = append(changed, atom.Args...)
		}
		op.effects = append(op.effects, effect{e, op.newQuery(when, vars, within(vars, changed))})
		used = append(used, changed...)
		for _, part := range when.parts {
			used = append(used, part.terms...)
		}
	}
	op.pre = op.newQuery(pre, params, within(params, used))
	return op
}

// Successors calls visit with actions that apply, and the literals that each makes true and that were
// not. Every other state that an action leads to is among them, perhaps more than once. Visit must
// not keep its arguments or change the state. The result is false if it has returned false, or ctx has ended.
func (s *Space) Successors(ctx context.Context, visit func(Action, []grounding.Literal) bool) bool {
	s.begin(ctx)
	var changes []grounding.Literal
	for i, op := range s.operators {
		complete := s.tick() && op.each(op.pre, func() bool {
			changes = op.changes(changes[:0])
			return !s.stopped && (len(changes) == 0 || visit(Action{i, op.slots[:op.params]}, changes))
		})
		if !complete {
			return false
		}
	}
	return !s.stopped
}

// changes appends what the action in the slots does to the state.
func (op *operator) changes(into []grounding.Literal) []grounding.Literal {
	op.adds, op.deletes = op.adds[:0], op.deletes[:0]
	for _, e := range op.effects {
		op.each(e.when, func() bool {
			op.fire(e.Effect)
			return true
		})
	}
	// Adds claim their facts first, as they win over deletes.
	for i, facts := range [2][]grounding.Fact{op.adds, op.deletes} {
		value := i == 0
		for _, f := range facts {
			if !op.facts[f].claimed && op.holds(f) != value {
				into = append(into, f.Is(value))
			}
			op.facts[f].claimed = true
		}
	}
	for _, facts := range [2][]grounding.Fact{op.adds, op.deletes} {
		for _, f := range facts {
			op.facts[f].claimed = false
		}
	}
	return into
}

func (op *operator) fire(e *pddl.Effect) {
	op.ticks += 3 * (len(e.Add) + len(e.Del))
	for _, atom := range e.Add {
		op.adds = append(op.adds, op.intern(op.relations[atom.Predicate], atom.Args, op.slots))
	}
	for _, atom := range e.Del {
		r := op.relations[atom.Predicate]
		if row := r.find(atom.Args, op.slots); row >= 0 {
			op.deletes = append(op.deletes, r.facts[row])
		}
	}
}
