package stepwise

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
	"github.com/ipplan/ipplan/pddl"
)

// mostArcs bounds the steps that a projection tries, in all its states together.
const mostArcs = 3_000_000

// projection is a task less all variables but those of a pattern.
//
// The actions of a step of a plan can run in any order, with the same result. So none of them changes a
// variable that another has in its precondition, and no two give a variable different values.
// A projection allows all sets of operators that keep this rule, and knows no side constraints.
type projection struct {
	pattern   []int32
	sizes     []int32
	strides   []int32
	states    int32
	goal      []finite.Assignment // here and in the operators, a variable is a place in the pattern
	operators []finite.Operator

	// The state and the step at hand.
	values, next  []int32
	read, written []int32 // for each variable, by how many operators
	applicable    []*finite.Operator

	arcs  []arc
	first []int32 // for each state, where its arcs start
	place []int32 // for each state, the last arc to it
	tried int
}

type arc struct{ to, cost int32 }

// project rounds the costs down to some unit.
func project(task *finite.Task, pattern []int32, unit pddl.Cost) *projection {
	n := len(pattern)
	p := &projection{pattern: pattern, states: 1, values: make([]int32, n), next: make([]int32, n), read: make([]int32, n), written: make([]int32, n)}
	for _, v := range pattern {
		size := int32(task.Variables[v].Size())
		p.sizes, p.strides, p.states = append(p.sizes, size), append(p.strides, p.states), p.states*size
	}
	restrict := func(list []finite.Assignment) (kept []finite.Assignment) {
		for _, a := range list {
			if i := slices.Index(pattern, a.Var); i >= 0 {
				kept = append(kept, finite.Assignment{Var: int32(i), Value: a.Value})
			}
		}
		return kept
	}
	p.goal = restrict(task.Goal)
	known := map[string]int{}
	for i := range task.Operators {
		op := finite.Operator{Effects: restrict(task.Operators[i].Effects), Cost: task.Operators[i].Cost / unit}
		if op.Effects == nil {
			continue
		}
		op.Pre = restrict(task.Operators[i].Pre)
		key := keyOf(&op)
		if at, twin := known[key]; twin {
			p.operators[at].Cost = min(p.operators[at].Cost, op.Cost)
		} else {
			known[key], p.operators = len(p.operators), append(p.operators, op)
		}
	}
	return p
}

func keyOf(op *finite.Operator) string {
	key := []byte{byte(len(op.Pre))}
	for _, a := range slices.Concat(op.Pre, op.Effects) {
		key = binary.AppendUvarint(append(key, byte(a.Var)), uint64(a.Value))
	}
	return string(key)
}

func (p *projection) unrank(state int32) {
	for v, size := range p.sizes {
		p.values[v] = state / p.strides[v] % size
	}
}

func (p *projection) holds(list []finite.Assignment) bool {
	for _, a := range list {
		if p.values[a.Var] != a.Value {
			return false
		}
	}
	return true
}

// explore lists the cheapest step from each state to each other. It reports false if those are too many, or ctx ends.
func (p *projection) explore(ctx context.Context) bool {
	p.place = slices.Repeat([]int32{-1}, int(p.states))
	for state := range p.states {
		p.unrank(state)
		copy(p.next, p.values)
		p.first, p.applicable = append(p.first, int32(len(p.arcs))), p.applicable[:0]
		for i := range p.operators {
			if op := &p.operators[i]; p.holds(op.Pre) {
				p.applicable = append(p.applicable, op)
			}
		}
		before := p.tried
		p.extend(p.applicable, state, 0)
		work.Of(ctx).Spend(work.Units(100 + 4*len(p.operators) + (30+2*len(p.applicable))*(p.tried-before)))
		if p.tried > mostArcs || ctx.Err() != nil {
			return false
		}
	}
	p.first = append(p.first, int32(len(p.arcs)))
	return true
}

// extend adds each of some operators to the step at hand, which leads to a state at a cost.
func (p *projection) extend(operators []*finite.Operator, state, cost int32) {
	for i, op := range operators {
		if p.tried > mostArcs || !p.admits(op) {
			continue
		}
		to := state
		for _, e := range op.Effects {
			to += (e.Value - p.next[e.Var]) * p.strides[e.Var]
		}
		if to == state {
			continue
		}
		p.tried++
		paid := cost + int32(op.Cost)
		if at := p.place[to]; at >= p.first[len(p.first)-1] {
			p.arcs[at].cost = min(p.arcs[at].cost, paid)
		} else {
			p.place[to], p.arcs = int32(len(p.arcs)), append(p.arcs, arc{to, paid})
		}
		p.count(op, 1)
		p.extend(operators[i+1:], to, paid)
		p.count(op, -1)
	}
}

func (p *projection) admits(op *finite.Operator) bool {
	for _, a := range op.Pre {
		if p.next[a.Var] != a.Value {
			return false
		}
	}
	for _, e := range op.Effects {
		if p.next[e.Var] != e.Value && p.read[e.Var]+p.written[e.Var] > 0 {
			return false
		}
	}
	return true
}

// count adds an operator to the step at hand, or takes it back.
func (p *projection) count(op *finite.Operator, change int32) {
	for _, a := range op.Pre {
		p.read[a.Var] += change
	}
	for _, e := range op.Effects {
		p.written[e.Var] += change
		p.next[e.Var] = e.Value
		if p.written[e.Var] == 0 {
			p.next[e.Var] = p.values[e.Var]
		}
	}
}
