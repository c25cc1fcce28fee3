package abstractions

import (
	"slices"

	"github.com/ipplan/ipplan/internal/support/csr"
	"github.com/ipplan/ipplan/internal/support/work"
)

// ceiling bounds costs and distances, so that no sum of two overflows. A distance that is cut down to it stays admissible.
const ceiling = int64(1) << 60

// dead is the abstract state of what lies on no plan.
const dead = -1

// transition leads from one abstract state to another, or to itself.
type transition struct{ from, to, label int32 }

// arc is a transition into a state.
type arc struct{ from, label int32 }

// system is an abstract state space. Each of its states lies on a path from the initial one to a goal.
// A label stands for operators that have the same transitions, and an operator without one loops everywhere.
type system struct {
	first     []int32 // for each state, where its arcs begin; and then their number
	arcs      []arc
	goals     []int32
	operators csr.Lists // for each label
	loops     []bool    // for each label, whether it leads from some state to itself
}

func (s *system) states() int { return len(s.first) - 1 }

func (s *system) into(state int32) []arc { return s.arcs[s.first[state]:s.first[state+1]] }

func (s *system) bytes() int64 {
	return int64(4*len(s.first) + 8*len(s.arcs) + 4*len(s.goals) + 4*s.operators.Len() + 5*len(s.loops))
}

// sketch is a state space before the states that lie on no plan are dropped.
type sketch struct {
	states      int
	transitions []transition
	start       int32
	goals       []int32
	labels      int
	operators   csr.Lists
}

// trim returns the system, and the state there for each of the sketch, which may be dead.
func (k *sketch) trim(meter work.Meter) (s *system, number []int32) {
	reached := k.flood([]int32{k.start}, false)
	k.transitions = slices.DeleteFunc(k.transitions, func(t transition) bool { return !reached[t.from] })
	goals := slices.DeleteFunc(k.goals, func(g int32) bool { return !reached[g] })
	alive, count := k.flood(goals, true), int32(0)
	number = make([]int32, k.states)
	for state := range number {
		number[state] = dead
		if alive[state] {
			number[state] = count
			count++
		}
	}
	s = &system{first: make([]int32, count+2), operators: k.operators, loops: make([]bool, k.labels)}
	for _, g := range goals {
		s.goals = append(s.goals, number[g])
	}
	for _, t := range k.transitions {
		if alive[t.to] && t.from != t.to {
			s.first[number[t.to]+2]++
		}
	}
	for i := 2; i < len(s.first); i++ {
		s.first[i] += s.first[i-1]
	}
	s.arcs = make([]arc, s.first[count+1])
	for _, t := range k.transitions {
		if alive[t.to] && t.from == t.to {
			s.loops[t.label] = true
		} else if alive[t.to] {
			next := &s.first[number[t.to]+1]
			s.arcs[*next] = arc{number[t.from], t.label}
			*next++
		}
	}
	s.first = s.first[:count+1]
	meter.Spend(work.Units(600 + 15*k.states + 22*len(k.transitions)))
	return s, number
}

// flood marks the states that some lead to, or that lead to them.
func (k *sketch) flood(from []int32, backward bool) []bool {
	// The transitions at a state are a linked list, of their indexes plus one.
	head, next := make([]int32, k.states), make([]int32, len(k.transitions))
	for i, t := range k.transitions {
		if backward {
			t.from = t.to
		}
		next[i], head[t.from] = head[t.from], int32(i+1)
	}
	marked, todo := make([]bool, k.states), slices.Clone(from)
	for _, state := range from {
		marked[state] = true
	}
	for done := 0; done < len(todo); done++ {
		for i := head[todo[done]]; i > 0; i = next[i-1] {
			state := k.transitions[i-1].to
			if backward {
				state = k.transitions[i-1].from
			}
			if !marked[state] {
				marked[state], todo = true, append(todo, state)
			}
		}
	}
	return marked
}
