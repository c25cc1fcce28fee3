package sequence

import (
	"encoding/binary"
	"slices"

	"github.com/ipplan/ipplan/internal/solver/linear"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// unlimited is the budget of a class that may be used at will.
const unlimited = -1

// projection is a task with only some of its variables, which are numbered anew. A state
// has a value for each of them, and then what is left of the budget of each class.
type projection struct {
	task    *finite.Task
	number  []int32 // for each variable of the task, or -1
	init    []int32
	goal    []finite.Assignment
	classes []class
	byText  map[string]int
	text    []byte
}

// class is the operators that do the same to those variables.
type class struct {
	pre, effects []finite.Assignment
	operators    []int32
	budget       int32
}

// project has classes for the operators of a count.
func project(task *finite.Task, kept []bool, count linear.Point) *projection {
	p := &projection{task: task, number: slices.Repeat([]int32{-1}, len(kept)), byText: map[string]int{}}
	for v, keep := range kept {
		if keep {
			p.number[v], p.init = int32(len(p.init)), append(p.init, task.Init[v])
		}
	}
	p.goal = p.restrict(task.Goal)
	for _, o := range count.Support {
		if times(count, o) > 0 {
			p.include(o, times(count, o))
		}
	}
	return p
}

func (p *projection) restrict(list []finite.Assignment) (restricted []finite.Assignment) {
	for _, a := range list {
		if v := p.number[a.Var]; v >= 0 {
			restricted = append(restricted, finite.Assignment{Var: v, Value: a.Value})
		}
	}
	return restricted
}

// include puts an operator in its class, unless it changes nothing here.
func (p *projection) include(operator, times int32) {
	op := &p.task.Operators[operator]
	if !slices.ContainsFunc(op.Effects, func(e finite.Assignment) bool { return p.number[e.Var] >= 0 }) {
		return
	}
	p.text = p.text[:0]
	for _, list := range [][]finite.Assignment{op.Pre, op.Effects} {
		for _, a := range list {
			if p.number[a.Var] >= 0 {
				p.text = binary.AppendUvarint(p.text, 1+uint64(p.task.Index(a)))
			}
		}
		p.text = append(p.text, 0)
	}
	i, known := p.byText[string(p.text)]
	if !known {
		i = len(p.classes)
		p.byText[string(p.text)], p.classes = i, append(p.classes, class{pre: p.restrict(op.Pre), effects: p.restrict(op.Effects)})
	}
	c := &p.classes[i]
	c.operators, c.budget = append(c.operators, operator), c.budget+times
}

func (p *projection) start() []int32 {
	state := slices.Clone(p.init)
	for _, c := range p.classes {
		state = append(state, c.budget)
	}
	return state
}

// left returns what a state has left of the budget of a class. Classes that came after the state have none.
func (p *projection) left(state []int32, class int32) int32 {
	if at := len(p.init) + int(class); at < len(state) {
		return state[at]
	}
	return 0
}

// apply writes into next the state after a step, and takes that from its budget if there is any.
func (p *projection) apply(state []int32, class int32, next []int32) {
	copy(next, state)
	for _, e := range p.classes[class].effects {
		next[e.Var] = e.Value
	}
	if p.left(state, class) > 0 {
		next[len(p.init)+int(class)]--
	}
}

// unmet returns the index of an assignment that does not hold, or -1.
func unmet(state []int32, condition []finite.Assignment) int {
	return slices.IndexFunc(condition, func(a finite.Assignment) bool { return state[a.Var] != a.Value })
}
