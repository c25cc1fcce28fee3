package abstractions

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/bitset"
	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/tuple"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/internal/task/finite"
)

// projection is a pattern database (Edelkamp, ECP 2001): the task as some of its variables see it.
// It lacks the states and transitions that mutexes rule out (Haslum, Bonet and Geffner, AAAI 2005).
type projection struct {
	*system
	pattern []int32 // variables, in ascending order
	// The rank of a state is the sum of its values, each times its stride.
	strides []int32
	number  []int32 // for each rank, a state of the system, or dead
}

func (p *projection) stateOf(values []int32) int32 {
	var rank int32
	for i, v := range p.pattern {
		rank += values[v] * p.strides[i]
	}
	return p.number[rank]
}

// maxTransitions keeps all indexes within 32 bits.
const maxTransitions = 1 << 26

// projector makes projections, and keeps its buffers.
type projector struct {
	task    *finite.Task
	meter   work.Meter
	moves   *moves
	writers csr.Lists // for each variable, the operators that may change it

	seen        []int32 // for each operator, the last projection that it was labelled in
	made        int32
	transitions []transition
}

func newProjector(task *finite.Task, meter work.Meter) *projector {
	writers := csr.Build(len(task.Variables), func(add func(key, item int32)) {
		for i := range task.Operators {
			eachWritten(&task.Operators[i], func(v int32) { add(v, int32(i)) })
		}
	})
	return &projector{task: task, meter: meter, moves: newMoves(task, meter), writers: writers, seen: make([]int32, len(task.Operators))}
}

func (x *projector) bytes() int64 {
	return x.moves.bytes + int64(4*x.writers.Len()+28*len(x.seen)+12*cap(x.transitions))
}

func eachWritten(op *finite.Operator, visit func(variable int32)) {
	for _, e := range op.Effects {
		visit(e.Var)
	}
	for _, e := range op.Conditional {
		visit(e.Then.Var)
	}
}

// project returns nil if the projection would have more than so many ranks or transitions.
func (x *projector) project(pattern []int32, limit int) *projection {
	p, k := &projection{pattern: slices.Clone(pattern)}, sketch{states: 1}
	for _, v := range pattern {
		p.strides = append(p.strides, int32(k.states))
		k.start += x.task.Init[v] * int32(k.states)
		if k.states *= x.task.Variables[v].Size(); k.states > limit {
			return nil
		}
	}
	possible := bitset.New(k.states)
	x.enumerate(p, make([]finite.Assignment, 0, len(pattern)), 0, true, func(rank int32, isGoal bool) {
		possible.Add(rank)
		if isGoal {
			k.goals = append(k.goals, rank)
		}
	})
	x.meter.Spend(work.Units(500 + 12*k.states))
	labels, operators := x.label(pattern)
	k.labels, k.operators, k.transitions = labels.Len(), operators, x.transitions[:0]
	for label := range int32(labels.Len()) {
		if count := x.count(pattern, labels.At(label)); count > 2*limit {
			return nil
		} else if count == 0 {
			continue
		}
		k.transitions = x.addTransitions(k.transitions, p, labels.At(label), label, possible)
		if x.transitions = k.transitions; len(k.transitions) > limit {
			return nil
		}
	}
	p.system, p.number = k.trim(x.meter)
	return p
}

// enumerate visits the ranks without a mutex that begin with some assignments.
func (x *projector) enumerate(p *projection, chosen []finite.Assignment, rank int32, isGoal bool, visit func(rank int32, isGoal bool)) {
	at := len(chosen)
	if at == len(p.pattern) {
		visit(rank, isGoal)
		return
	}
	v := p.pattern[at]
	for value := range int32(x.task.Variables[v].Size()) {
		a := finite.Assignment{Var: v, Value: value}
		if !slices.ContainsFunc(chosen, func(b finite.Assignment) bool { return x.task.Mutex(a, b) }) {
			x.enumerate(p, append(chosen, a), rank+value*p.strides[at], isGoal && x.moves.mayEnd.Has(x.task.Index(a)), visit)
		}
	}
}

// label sorts the operators that change a pattern by their class for each of its variables.
func (x *projector) label(pattern []int32) (labels *tuple.Set[int32], operators csr.Lists) {
	x.made++
	labels = tuple.NewSet[int32](len(pattern))
	classes := make([]int32, len(pattern))
	var labelled [][2]int32
	for _, written := range pattern {
		for _, op := range x.writers.Of(written) {
			if x.seen[op] == x.made {
				continue
			}
			x.seen[op] = x.made
			for i, v := range pattern {
				classes[i] = x.moves.classOf(v, op)
			}
			label, _ := labels.Add(classes)
			labelled = append(labelled, [2]int32{label, op})
		}
	}
	x.meter.Spend(work.Units(len(labelled) * (20 + 4*len(pattern))))
	return labels, csr.Build(labels.Len(), func(add func(key, item int32)) {
		for _, pair := range labelled {
			add(pair[0], pair[1])
		}
	})
}

// count returns how many transitions a label has before mutexes are heeded. Conditional effects can make them many more than the states.
func (x *projector) count(pattern, classes []int32) int {
	count := 1
	for i, v := range pattern {
		count = min(count*len(x.moves.of(v, classes[i])), 4*maxTransitions)
	}
	return count
}

// addTransitions appends those of one label: every choice of a move for each variable.
func (x *projector) addTransitions(all []transition, p *projection, classes []int32, label int32, possible bitset.Set) []transition {
	start := len(all)
	all = append(all, transition{label: label})
	for i, v := range p.pattern {
		moves, stride, end := x.moves.of(v, classes[i]), p.strides[i], len(all)
		for _, m := range moves[1:] {
			for _, t := range all[start:end] {
				all = append(all, transition{t.from + m.from*stride, t.to + m.to*stride, label})
			}
		}
		for j := start; j < end; j++ {
			all[j].from += moves[0].from * stride
			all[j].to += moves[0].to * stride
		}
	}
	x.meter.Spend(work.Units(10*len(classes) + 5*(len(all)-start)))
	kept := slices.DeleteFunc(all[start:], func(t transition) bool { return !possible.Has(t.from) || !possible.Has(t.to) })
	return all[:start+len(kept)]
}
