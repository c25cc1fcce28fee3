package grounding

import (
	"fmt"
	"slices"

	"github.com/ipplan/ipplan/pddl"
)

// waiting is a binding that passed its query while the rest of its condition
// was not yet possible.
type waiting struct {
	schema *schema
	slots  []pddl.Object
}

// explore finds every atom and action that is reachable with deletes ignored.
func (g *grounder) explore() {
	for i := range g.untriggered {
		g.fire(&g.untriggered[i], anyAge)
	}
	for next := 0; g.err == nil; {
		for ; next < len(g.arrivals) && !g.stopped(); next++ {
			r := g.arrivals[next].relation
			row := r.rows.At(g.arrivals[next].row)
			for i := range r.triggers {
				t := &r.triggers[i]
				if matched := match(t.opening, row, t.schema.slots); matched {
					g.fire(t, Fact(next))
				}
			}
		}
		g.retry()
		if next == len(g.arrivals) {
			break
		}
	}
	for _, op := range g.operators {
		if op.undefined > 0 {
			g.task.Warnings = append(g.task.Warnings, fmt.Sprintf("%s, so the action is inapplicable (%d %s actions in all)",
				op.undefinedExample, op.undefined, op.Name))
		}
	}
}

func (g *grounder) fire(t *trigger, newest Fact) {
	s := t.schema
	g.search(&t.join, s.slots, newest, func() bool {
		if s.seen != nil {
			var buffer [8]pddl.Object
			key := resolve(buffer[:0], s.identity, s.slots)
			if _, isNew := s.seen.Add(key); !isNew {
				return true
			}
			g.bytes += objectBytes * int64(len(key)+1)
		}
		g.count(s.what, s.pos)
		// Another query of the schema may be the one that holds, so the whole body is tested.
		if t.partial && !g.possible(s.body, s.slots) {
			g.waiting = append(g.waiting, waiting{s, slices.Clone(s.slots)})
			g.bytes += objectBytes * int64(len(s.slots)+4)
		} else {
			g.reach(s, s.slots)
		}
		return g.err == nil
	})
}

func (g *grounder) retry() {
	g.waiting = slices.DeleteFunc(g.waiting, func(w waiting) bool {
		ready := !g.stopped() && g.possible(w.schema.body, w.slots)
		if ready {
			g.reach(w.schema, w.slots)
		}
		return ready
	})
}

// reach records a binding whose condition is possible, and what it makes true.
func (g *grounder) reach(s *schema, slots []pddl.Object) {
	var buffer [8]pddl.Object
	if op := s.operator; op != nil {
		if admitted := g.admit(op, slots); !admitted {
			return
		}
		for i := range op.effects {
			if e := &op.effects[i]; e.immediate() && g.possible(e.when, slots) {
				for _, atom := range e.Add {
					g.insert(g.relations[atom.Predicate], resolve(buffer[:0], atom.Args, slots))
				}
			}
		}
	}
	for _, head := range s.heads {
		g.insert(head.relation, resolve(buffer[:0], head.terms, slots))
	}
}

// admit records an action, unless it is pruned, has no cost or does nothing.
func (g *grounder) admit(op *operator, slots []pddl.Object) bool {
	args := slots[:len(op.Params):len(op.Params)]
	if op.keep != nil && !op.keep(args) {
		g.task.Removed.FilteredActions++
		g.found--
		return false
	}
	cost, missing := g.costOf(op, slots)
	if missing != nil {
		op.undefined++
		if op.undefined == 1 {
			op.undefinedExample = fmt.Sprintf("%s: the cost %s of %s is undefined", missing.Pos,
				g.show(g.lifted.Functions[missing.Function].Name, missing.Args, slots, nil), g.show(op.Name, termsOf(op.Params), slots, nil))
		}
		return false
	}
	if g.options.Cost != nil {
		cost = g.options.Cost(op.index, args)
		if cost < 0 || cost > maxCost {
			g.fail(fmt.Errorf("%w: the cost of %s is negative or above 2^60", ErrHook, g.show(op.Name, termsOf(op.Params), slots, nil)))
		}
	}
	if g.idle(op, slots) && !g.timed {
		g.task.Removed.ImpossibleActions++
		return false
	}
	op.bindings = append(op.bindings, args...)
	op.costs = append(op.costs, cost)
	g.bytes += actionBytes + objectBytes*int64(len(args))
	return true
}

// idle reports whether static conditions rule out every effect of an action.
func (g *grounder) idle(op *operator, slots []pddl.Object) bool {
	for i := range op.effects {
		if e := &op.effects[i]; len(e.Add)+len(e.Del)+len(e.Updates) > 0 && (!e.immediate() || g.possible(e.when, slots)) {
			return false
		}
	}
	return true
}

// costOf returns an action's cost, or the term that has no value.
func (g *grounder) costOf(op *operator, slots []pddl.Object) (pddl.Cost, *pddl.CostTerm) {
	var cost pddl.Cost
	for i := range op.Costs {
		term := &op.Costs[i]
		if term.Function < 0 {
			cost += term.Amount
			continue
		}
		f := g.functions[term.Function]
		row := f.points.find(term.Args, slots)
		if row < 0 {
			return 0, term
		}
		cost += f.values[row]
	}
	if !g.lifted.HasMetric {
		cost = 1
	}
	return cost, nil
}
