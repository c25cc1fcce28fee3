package abstractions

import (
	"slices"
	"unsafe"

	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// move is a pair of values that a variable may have before and after an operator.
type move struct{ from, to int32 }

// moves knows what each operator may do to each variable, in a plan. Operators with the same moves are of one class.
// A conditional effect may happen or not, and conditions on derived facts are left out.
type moves struct {
	task  *finite.Task
	meter work.Meter
	// mayEnd has the indexes of the values that a goal state may have.
	mayEnd bitset.Set
	// excluded has, for each operator, the values that are mutex with its precondition or with its effects.
	excluded  []bitset.Set
	variables []classes
	bytes     int64
	buffer    []move
}

// classes are those of one variable. They are found on first use.
type classes struct {
	of     []int32 // for each operator, its class plus one
	moves  [][]move
	byHash map[uint64][]int32
}

func newMoves(task *finite.Task, meter work.Meter) *moves {
	m := &moves{
		task: task, meter: meter, mayEnd: bitset.New(task.Values()),
		excluded: make([]bitset.Set, len(task.Operators)), variables: make([]classes, len(task.Variables)),
	}
	task.Excluded(m.mayEnd, task.Goal)
	for i, word := range m.mayEnd {
		m.mayEnd[i] = ^word
	}
	return m
}

func (m *moves) of(v, class int32) []move { return m.variables[v].moves[class] }

func (m *moves) classOf(v, op int32) int32 {
	if known := m.variables[v].of; known != nil && known[op] > 0 {
		return known[op] - 1
	}
	return m.classify(v, op)
}

func (m *moves) classify(v, op int32) int32 {
	c := &m.variables[v]
	if c.of == nil {
		c.of, c.byHash = make([]int32, len(m.task.Operators)), map[uint64][]int32{}
		m.bytes += 4 * int64(len(c.of))
	}
	moves := m.list(v, op)
	var hash uint64
	for _, move := range moves {
		hash = (hash + uint64(move.from)<<32 + uint64(move.to) + 1) * 0x9e3779b97f4a7c15
		hash ^= hash >> 29
	}
	m.meter.Spend(work.Units(60 + 4*m.task.Variables[v].Size()))
	for _, class := range c.byHash[hash] {
		if slices.Equal(c.moves[class], moves) {
			c.of[op] = class + 1
			return class
		}
	}
	class := int32(len(c.moves))
	c.moves, c.byHash[hash], c.of[op] = append(c.moves, slices.Clone(moves)), append(c.byHash[hash], class), class+1
	m.bytes += 80 + int64(len(moves))*int64(unsafe.Sizeof(move{}))
	return class
}

// list returns the moves of an operator, until the next call.
func (m *moves) list(v, index int32) []move {
	op, moves := &m.task.Operators[index], m.buffer[:0]
	before, after := finite.ValueIn(op.Pre, v), finite.ValueIn(op.Effects, v)
	written := false
	eachWritten(op, func(other int32) { written = written || other == v })
	for value := range int32(m.task.Variables[v].Size()) {
		a := finite.Assignment{Var: v, Value: value}
		switch {
		case before >= 0 && value != before:
			continue
		case before < 0 && written && slices.ContainsFunc(op.Pre, func(p finite.Assignment) bool { return m.task.Mutex(p, a) }):
			continue
		case before < 0 && !written && m.excludedBy(index).Has(m.task.Index(a)):
			continue
		case after >= 0:
			moves = append(moves, move{value, after})
			continue
		}
		moves = append(moves, move{value, value})
		if written && slices.ContainsFunc(op.Conditional, func(e finite.Effect) bool { return e.Then == finite.Assignment{Var: v, Value: 1 - value} }) {
			moves = append(moves, move{value, 1 - value})
		}
	}
	m.buffer = moves
	return moves
}

func (m *moves) excludedBy(index int32) bitset.Set {
	if m.excluded[index] == nil {
		op, excluded := &m.task.Operators[index], bitset.New(m.task.Values())
		for _, a := range slices.Concat(op.Pre, op.Effects) {
			if apart := m.task.Apart(a); apart != nil {
				excluded.Or(apart)
			}
		}
		m.excluded[index] = excluded
		m.bytes += 8 * int64(len(excluded))
		m.meter.Spend(work.Units(100 + len(excluded)*(len(op.Pre)+len(op.Effects))))
	}
	return m.excluded[index]
}
