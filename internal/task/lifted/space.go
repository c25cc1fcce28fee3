// Package lifted walks the states of a task without grounding it. The actions
// that apply in a state are the answers to a query on that state (Corrêa,
// Pommerening, Helmert and Francès, ICAPS 2020), so only those are ever made.
//
// The grounder's joins serve relations that only grow, and must give every
// binding. These follow a state back and forth, choose their order by what it
// holds, and give one witness for the parameters that no effect uses.
package lifted

import (
	"context"
	"slices"

	"github.com/ipplan/ipplan/grounding"
	"github.com/ipplan/ipplan/internal/support/work"
	"github.com/ipplan/ipplan/pddl"
)

const (
	// tickWork is about what it takes to try one row, or to look up one atom.
	tickWork work.Units = 12
	// pollTicks is how many ticks pass between looks at the context.
	pollTicks = 4096
)

// Space is a task in one of its states, at first the initial one. The atoms
// that actions change are numbered as facts, in the order in which they are met.
type Space struct {
	task      *pddl.Task
	relations []*relation // one for each predicate, then one for each function
	members   [][]bool    // of each type, filled on demand
	operators []*operator
	strata    [][]*axiom
	goal      goal

	facts []fact
	state []uint64 // a bit for each fact
	// flipped lists the facts in which the relations may lag behind the state.
	flipped []grounding.Fact
	derived bool // the derived relations fit the others

	ctx       context.Context // of the call at hand
	ticks     int
	stopped   bool
	planBytes int64
}

// fact is an atom that actions may change.
type fact struct {
	relation *relation
	row      int32
	// wanted is how many parts of the goal say that it holds, less those that deny it.
	wanted int32
	// claimed says that the successor at hand has an effect on it.
	claimed bool
}

// NewSpace returns a task in its initial state.
func NewSpace(task *pddl.Task) *Space {
	s := &Space{task: task, members: make([][]bool, len(task.Types))}
	fluent := fluentPredicates(task)
	for p, predicate := range task.Predicates {
		r := newRelation(len(predicate.Params), len(task.Objects))
		r.basic = fluent[p] && !predicate.Derived
		s.relations = append(s.relations, r)
	}
	for _, atom := range task.Init {
		if r := s.relations[atom.Predicate]; r.basic {
			s.Flip(s.intern(r, atom.Args, nil))
		} else {
			r.set(r.intern(resolve(nil, atom.Args, nil)), true)
		}
	}
	for _, f := range task.Functions {
		r := newRelation(len(f.Params), len(task.Objects))
		for _, value := range f.Values {
			r.set(r.intern(value.Args), true)
		}
		s.relations = append(s.relations, r)
	}
	for i := range task.Operators {
		s.operators = append(s.operators, s.newOperator(&task.Operators[i]))
	}
	s.stratify()
	s.splitGoal(task.Goal)
	s.noteDenials()
	return s
}

// fluentPredicates tells for each predicate whether it may differ between states.
func fluentPredicates(task *pddl.Task) []bool {
	fluent := make([]bool, len(task.Predicates))
	for p, predicate := range task.Predicates {
		fluent[p] = predicate.Derived
	}
	for _, op := range task.Operators {
		for _, e := range op.Effects {
			for _, atom := range slices.Concat(e.Add, e.Del) {
				fluent[atom.Predicate] = true
			}
		}
	}
	return fluent
}

// noteDenials marks the relations of which some precondition, or the goal, wants an atom to be false.
func (s *Space) noteDenials() {
	var walk func(f *pddl.Formula)
	walk = func(f *pddl.Formula) {
		if f.Kind == pddl.Literal && f.Negated {
			s.relations[f.Atom.Predicate].denied = true
		}
		for _, part := range f.Parts {
			walk(part)
		}
	}
	for _, op := range s.task.Operators {
		walk(op.Pre)
	}
	walk(s.task.Goal)
}

// Helps reports whether a literal is of a kind that conditions ask for: positive, or of a predicate that they negate.
func (s *Space) Helps(l grounding.Literal) bool {
	return l.Positive() || s.facts[l.Fact()].relation.denied
}

// intern returns the fact of an atom under a binding.
func (s *Space) intern(r *relation, terms []pddl.Term, slots []pddl.Object) grounding.Fact {
	var buffer [8]pddl.Object
	row := r.intern(resolve(buffer[:0], terms, slots))
	if int(row) == len(r.facts) {
		if len(s.facts) == 64*len(s.state) {
			s.state = append(s.state, 0)
		}
		r.facts = append(r.facts, grounding.Fact(len(s.facts)))
		s.facts = append(s.facts, fact{relation: r, row: row})
	}
	return r.facts[row]
}

// State has a bit for each fact met so far. The caller must not change or keep it.
func (s *Space) State() []uint64 { return s.state }

func (s *Space) holds(f grounding.Fact) bool { return s.state[f>>6]>>(f&63)&1 != 0 }

// Flip gives a fact the other value. The relations follow only when they are
// next read, so a long way between two states costs little more than their difference.
func (s *Space) Flip(f grounding.Fact) {
	s.state[f>>6] ^= 1 << (f & 63)
	s.flipped = append(s.flipped, f)
}

// FlipAll makes some changes, or takes them back.
func (s *Space) FlipAll(changes []grounding.Literal) {
	for _, l := range changes {
		s.Flip(l.Fact())
	}
}

// begin brings the relations up to date, for queries under ctx.
func (s *Space) begin(ctx context.Context) {
	s.ctx, s.stopped = ctx, false
	for _, f := range s.flipped {
		if changed := s.facts[f].relation.set(s.facts[f].row, s.holds(f)); changed {
			s.derived = false
			s.ticks += 2
		}
	}
	s.ticks += len(s.flipped) / 2
	s.flipped = s.flipped[:0]
	if !s.derived {
		s.derive()
	}
}

// tick counts a little work, and reports whether the query may go on.
func (s *Space) tick() bool {
	s.ticks++
	if s.ticks >= pollTicks {
		s.poll()
	}
	return !s.stopped
}

func (s *Space) poll() {
	work.Of(s.ctx).Spend(work.Units(s.ticks) * tickWork)
	s.ticks, s.stopped = 0, s.ctx.Err() != nil
}

// Bytes returns about the memory that the space holds.
func (s *Space) Bytes() int64 {
	bytes := s.planBytes + 24*int64(cap(s.facts))
	for _, r := range s.relations {
		bytes += r.bytes()
	}
	return bytes
}

// membersOf tells for each object whether it is of a type.
func (s *Space) membersOf(typ int) []bool {
	if s.members[typ] == nil {
		s.members[typ] = make([]bool, len(s.task.Objects))
		for _, o := range s.task.Types[typ].Objects {
			s.members[typ][o] = true
		}
	}
	return s.members[typ]
}
